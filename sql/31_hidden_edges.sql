-- A role learns nothing from roadnet that a plain SELECT would not show it, in rows, errors or warnings.
CREATE ROLE regress_keeper;
CREATE ROLE regress_outsider;
CREATE SCHEMA hidden AUTHORIZATION regress_keeper;
SET search_path = hidden, public;
\pset tuples_only on
\pset format unaligned

-- SELECT on the table is not enough without USAGE on its schema.
SET ROLE regress_keeper;
CREATE TABLE town AS SELECT *, ST_MakeLine(ST_Point(source, 0), ST_Point(target, 0)) AS geom FROM test.town();
CALL test.quietly($$ SELECT roadnet.create_network('town', 'town'), roadnet.build_labels('town'),
  roadnet.build_fragments('town') $$);
GRANT SELECT ON town TO regress_outsider;
SET ROLE regress_outsider;
SELECT * FROM test.outcomes('town');
\set VERBOSITY sqlstate
SELECT format('SELECT count(*) FROM roadnet.%s', call)
FROM unnest(ARRAY[$$route('town', ST_Point(1, 0), ST_Point(2, 0))$$, $$snap('town', ST_Point(1, 0))$$,
  $$service_area('town', ST_Point(1, 0), 5)$$, $$constrained_path('town', 1, 5)$$, $$constrained_distances_from('town', 1)$$,
  $$diagnose('town')$$, $$layout_report('town')$$, $$labels('town', 1)$$, $$fragments('town')$$,
  $$boundary_distances('town')$$]) AS call \gexec
\set VERBOSITY default
CALL test.refused('42501', $$ SELECT * FROM roadnet.shortcuts('town') $$);
SELECT (SELECT count(*) FROM roadnet.networks), (SELECT count(*) FROM roadnet.indexes);
SET ROLE regress_keeper;
GRANT USAGE ON SCHEMA hidden TO regress_outsider;
SET ROLE regress_outsider;
SELECT * FROM test.outcomes('town');

-- Each region sees its own rows. The hidden edge's ends, 7001 and 7002, must appear in no message to the other.
SET ROLE regress_keeper;
CREATE TABLE ways (region text, id int, source int, target int, cost float8, PRIMARY KEY (region, id));
INSERT INTO ways VALUES ('north', 1, 1, 2, 1), ('south', 2, 7001, 7002, 1), ('south', 7003, 7002, 7001, NULL);
ALTER TABLE ways ENABLE ROW LEVEL SECURITY;
CREATE POLICY north ON ways USING (region = 'north');
GRANT ALL ON ways TO regress_outsider;
SELECT roadnet.create_network('ways', 'ways');
\set SHOW_CONTEXT never
SET ROLE regress_outsider;
INSERT INTO ways VALUES ('north', 2, 2, 3, 1);
INSERT INTO ways SELECT 'north', id, id, id + 1, 1 FROM generate_series(2, 2000) AS id;
UPDATE ways SET id = 2;
-- So many rows make roadnet read the whole table, with the NULL cost of edge 7003.
INSERT INTO ways SELECT 'north', id, id, id + 1, 1 FROM generate_series(3, 2000) AS id;

-- Nor does a role that may write but not read see the rows that it changes.
SET ROLE regress_keeper;
ALTER TABLE ways DISABLE ROW LEVEL SECURITY;
DELETE FROM ways WHERE region = 'north';
REVOKE SELECT ON ways FROM regress_outsider;
SET ROLE regress_outsider;
UPDATE ways SET source = NULL;
UPDATE ways SET cost = 'NaN';
UPDATE ways SET cost = NULL;
INSERT INTO ways VALUES ('north', 2, 2, 3, 1);

-- The owner is told.
SET ROLE regress_keeper;
INSERT INTO ways VALUES ('north', 2, 2, 3, 1);

RESET ROLE;
CALL test.quietly('DROP SCHEMA hidden CASCADE');
DROP ROLE regress_keeper, regress_outsider;
