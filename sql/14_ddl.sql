-- A rename is followed. A drop or a new type is refused, or takes the network along, as for a view.
CREATE SCHEMA ddl;
CREATE SCHEMA elsewhere;
SET search_path = ddl, public;
CALL test.create_town('town');
\pset tuples_only on

ALTER TABLE town RENAME TO streets;
ALTER TABLE streets RENAME cost TO minutes;
ALTER TABLE streets RENAME id TO link;
ALTER TABLE streets SET SCHEMA elsewhere;
ALTER SCHEMA elsewhere RENAME TO moved;
SELECT edges, id_column, cost_column, is_current FROM roadnet.networks;

-- The old names now belong to strangers.
CREATE TABLE town OF test.edge;
ALTER TABLE moved.streets ADD cost float8 DEFAULT 1000;
UPDATE moved.streets SET minutes = 2 WHERE link = 1;
SELECT test.route('town', 1, 5);
SELECT roadnet.refresh('town');
SELECT test.route('town', 1, 5), (SELECT count(*) FROM roadnet.verify('town'));

-- Columns that swap names keep their meaning.
ALTER TABLE moved.streets RENAME source TO swapped;
ALTER TABLE moved.streets RENAME target TO source;
ALTER TABLE moved.streets RENAME swapped TO target;
UPDATE moved.streets SET minutes = 4 WHERE link = 5;
SELECT test.route('town', 1, 5), source_column, target_column FROM roadnet.networks;

-- Columns that are not in use are free, even when the table is rewritten.
ALTER TABLE moved.streets ALTER cost TYPE int;
ALTER TABLE moved.streets DROP cost;
UPDATE moved.streets SET minutes = 3 WHERE link = 5;
SELECT test.route('town', 1, 5), is_current FROM roadnet.networks;

CALL test.refused('0A000', 'ALTER TABLE moved.streets ALTER minutes TYPE int');
CALL test.refused('0A000', 'ALTER TABLE moved.streets ALTER minutes TYPE float8 USING minutes * 60');
CALL test.refused('2BP01', 'ALTER TABLE moved.streets DROP reverse_cost');
CALL test.refused('2BP01', 'DROP TABLE moved.streets');

-- Whatever takes a network along leaves nothing of it, and a table that survives is writable.
CREATE VIEW remains AS SELECT name FROM roadnet.networks UNION ALL TABLE test.traces;
CALL test.quietly('ALTER TABLE moved.streets DROP reverse_cost CASCADE');
TABLE remains;
DELETE FROM moved.streets WHERE link = 1;
CALL test.refused('42704', $$ SELECT roadnet.distance('town', 1, 5) $$);

CALL test.create_town('dropped');
CALL test.quietly('DROP TABLE dropped CASCADE');
TABLE remains;

CALL test.create_town('kept');
SELECT roadnet.drop_network('kept');
TABLE remains;
SELECT count(*) FROM (TABLE kept INTERSECT SELECT * FROM test.town()) AS untouched;
ALTER TABLE kept ALTER cost TYPE int;

-- What is left of a network whose definition was dropped by name does no harm, and drop_network removes it.
CALL test.create_town('undefined');
DROP VIEW roadnet_data.undefined_edges;
DELETE FROM undefined;
SELECT roadnet.drop_network('undefined');
TABLE remains;

-- A copy of the table is not followed.
CALL test.create_town('original');
CREATE TABLE copied (LIKE original INCLUDING ALL);
INSERT INTO copied VALUES (10, 1, 5, 1, 1);
SELECT test.route('original', 1, 5);

-- Storage is logged when the edges are, so that a crash empties both or neither.
CREATE UNLOGGED TABLE scratch AS SELECT * FROM test.town();
CALL test.quietly($$ SELECT roadnet.create_network('scratch', 'scratch') $$);
CREATE VIEW persistence AS
  SELECT relname, relpersistence FROM pg_class WHERE relname IN ('scratch_graph', 'scratch_hierarchy') ORDER BY 1;
TABLE persistence;
ALTER TABLE scratch SET LOGGED;
TABLE persistence;
ALTER TABLE scratch SET UNLOGGED;
TABLE persistence;
DELETE FROM scratch WHERE id = 5;
SELECT test.route('scratch', 1, 5), test.audit('scratch');

CALL test.quietly('DROP SCHEMA ddl, moved CASCADE');
SELECT count(*) FROM test.traces;
