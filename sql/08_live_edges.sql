-- After each kind of write the next query is exact.
CREATE SCHEMA live_edges;
SET search_path = live_edges, public;
CALL test.create_town('town');
ALTER TABLE town ADD PRIMARY KEY (id), ADD label text;
CREATE VIEW state AS SELECT test.route('town', 1, 5) AS there, test.route('town', 5, 1) AS back, test.audit('town');
\pset tuples_only on
TABLE state;

-- Dearer, cheaper, closed and reopened.
UPDATE town SET cost = 20 WHERE id = 2;
TABLE state;
UPDATE town SET cost = 1, reverse_cost = 1 WHERE id = 6;
TABLE state;
UPDATE town SET cost = -1, reverse_cost = 'Infinity' WHERE id = 3;
TABLE state;
UPDATE town SET cost = NULL WHERE id = 1;
TABLE state;
UPDATE town SET (cost, reverse_cost) = (was.cost, was.reverse_cost) FROM test.town() AS was WHERE was.id = town.id;
TABLE state;

-- New edges: between old vertices, to an island, through new vertices, in parallel, and a loop.
INSERT INTO town VALUES (10, 1, 6, 4, -1);
TABLE state;
INSERT INTO town VALUES (11, 5, 7, 1, 1), (12, 8, 1, 1, -1);
TABLE state;
INSERT INTO town VALUES (13, 1, 20, 1, 1), (14, 20, 21, 1, 1), (15, 21, 5, 1, -1);
TABLE state;
INSERT INTO town VALUES (16, 20, 1, 3, 0.5), (17, 20, 20, 1, 1);
TABLE state;

-- Moved ends, a reversed edge, and changed ids.
UPDATE town SET target = 5 WHERE id = 14;
TABLE state;
UPDATE town SET source = target, target = source WHERE id = 16;
TABLE state;
UPDATE town SET id = id + 100 WHERE id >= 13;
TABLE state;

-- A vertex goes with its last edge, and can come back.
DELETE FROM town WHERE id >= 10;
TABLE state;
SELECT roadnet.distance('town', 20, 20);
INSERT INTO town VALUES (13, 20, 9, 1, 1);
SELECT test.route('town', 1, 20), test.audit('town');

-- Statements that write in several ways at once.
INSERT INTO town VALUES (1, 1, 2, 2, 2), (10, 4, 6, 0.5, -1) ON CONFLICT (id) DO UPDATE SET cost = excluded.cost;
TABLE state;
MERGE INTO town USING (VALUES (10, NULL), (4, 3), (11, 8)) AS change (id, cost) ON town.id = change.id
WHEN MATCHED AND change.cost IS NULL THEN DELETE
WHEN MATCHED THEN UPDATE SET cost = change.cost
WHEN NOT MATCHED THEN INSERT VALUES (change.id, 5, 1, change.cost, -1);
TABLE state;
WITH removed AS (DELETE FROM town WHERE id = 11 RETURNING *)
INSERT INTO town SELECT id, target, source, 4, -1 FROM removed;
TABLE state;
WITH renumbered AS (UPDATE town SET id = 12 WHERE id = 11 RETURNING *)
INSERT INTO town SELECT 11, 5, 1, 2, -1 FROM renumbered;
TABLE state;

TRUNCATE town;
SELECT vertex_count, edge_count, is_current FROM roadnet.networks;
SELECT roadnet.distance('town', 1, 5);
COPY town (id, source, target, cost, reverse_cost) FROM stdin;
1	1	2	1	1
2	2	5	2	3
\.
TABLE state;

-- Writes through a view, and by a foreign key's action.
CREATE VIEW cheap AS SELECT * FROM town WHERE cost < 2;
UPDATE cheap SET cost = 1.25;
TABLE state;
CREATE TABLE junctions (id bigint PRIMARY KEY);
INSERT INTO junctions VALUES (1), (2), (5);
INSERT INTO town VALUES (3, 1, 5, 50, 50);
ALTER TABLE town ADD FOREIGN KEY (source) REFERENCES junctions ON UPDATE CASCADE ON DELETE CASCADE,
  ADD FOREIGN KEY (target) REFERENCES junctions ON UPDATE CASCADE ON DELETE CASCADE;
UPDATE junctions SET id = 3 WHERE id = 2;
SELECT test.route('town', 1, 3), test.audit('town');
DELETE FROM junctions WHERE id = 3;
TABLE state;

-- The triggers fire for a session that replays changes, too.
SET session_replication_role = replica;
UPDATE town SET cost = 40;
RESET session_replication_role;
TABLE state;

-- A bad row fails its statement.
ALTER TABLE town DROP CONSTRAINT town_pkey, ALTER id DROP NOT NULL;
CALL test.refused('22023', $$ UPDATE town SET cost = 'NaN' $$);
CALL test.refused('22023', $$ INSERT INTO town VALUES (4, 1, 5, 1, 1), (5, 1, 5, 1, 'NaN') $$);
CALL test.refused('22004', $$ UPDATE town SET target = NULL $$);
CALL test.refused('22004', $$ INSERT INTO town VALUES (NULL, 1, 5, 1, 1) $$);
CALL test.refused('23505', $$ INSERT INTO town VALUES (3, 1, 5, 1, 1) $$);
CALL test.refused('23505', $$ INSERT INTO town VALUES (4, 1, 5, 1, 1), (4, 1, 1, 1, 1) $$);
TABLE state;

-- A write that changes no column in use stores nothing, and one cost rewrites a small share of the chunks.
CREATE TABLE grid AS SELECT *, '' AS label FROM test.grid(60);
CALL test.quietly($$ SELECT roadnet.create_network('grid', 'grid') $$);
CREATE VIEW chunks AS
  SELECT tableoid, key, xmin::text AS writer FROM roadnet_data.grid_graph
  UNION ALL SELECT tableoid, key, xmin::text FROM roadnet_data.grid_hierarchy;
CREATE TABLE built (store, key, writer) AS TABLE chunks;
CREATE VIEW rewritten AS TABLE chunks EXCEPT TABLE built;
UPDATE grid SET label = 'Main Street';
UPDATE grid SET cost = cost;
DELETE FROM grid WHERE false;
SELECT count(*) FROM rewritten;
UPDATE grid SET cost = 0.5 WHERE id = 1000;
SELECT count(*) BETWEEN 1 AND (SELECT count(*) / 5 FROM built), test.audit('grid') FROM rewritten;

-- A change to every cost keeps the order of the vertices, and so the same pairs have arcs.
CREATE TABLE joined AS SELECT source, target FROM roadnet.shortcuts('grid');
UPDATE grid SET cost = 200 - cost;
SELECT count(*), test.audit('grid') FROM (SELECT source, target FROM roadnet.shortcuts('grid') EXCEPT TABLE joined) AS new;

-- Networks that share a table each follow it, and so does one on a generated cost.
CREATE TABLE streets AS SELECT id, source, target, cost AS metres, 10 AS speed FROM test.town();
ALTER TABLE streets ADD seconds float8 GENERATED ALWAYS AS (metres / speed) STORED;
CALL test.quietly($$ SELECT roadnet.create_network('car', 'streets', cost_column => 'seconds'),
  roadnet.create_network('foot', 'streets', cost_column => 'metres') $$);
UPDATE streets SET speed = 2, metres = metres + 0.5 WHERE id IN (1, 4);
SELECT test.route('car', 1, 5), test.route('foot', 1, 5);
SELECT roadnet.drop_network('car');
DELETE FROM streets WHERE id = 4;
SELECT test.route('foot', 1, 5);

CALL test.quietly('DROP SCHEMA live_edges CASCADE');
