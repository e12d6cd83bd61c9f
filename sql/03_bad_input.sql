-- What the functions that manage networks refuse. A refusal leaves nothing behind.
CREATE SCHEMA bad_input;
SET search_path = bad_input, public;
SET client_min_messages = warning;
CREATE TABLE town AS SELECT *, 'a street' AS label FROM test.town();

-- Arguments.
CALL test.refused('22004', $$ SELECT roadnet.create_network(NULL, 'town') $$);
CALL test.refused('22004', $$ SELECT roadnet.create_network('town', NULL) $$);
CALL test.refused('42602', $$ SELECT roadnet.create_network('', 'town') $$);
CALL test.refused('42602', $$ SELECT roadnet.create_network(repeat('ß', 128), 'town') $$);
CALL test.refused('22023', $$ SELECT roadnet.create_network('town', 'town', maintenance => 'lazy') $$);
CALL test.refused('22023', $$ SELECT roadnet.create_network('town', 'town', hierarchy => 'tall') $$);
CALL test.refused('22023', $$ SELECT roadnet.create_network('town', 'town', closed_from => 'NaN') $$);

-- Relations that cannot hold edges.
CREATE SEQUENCE numbers;
CREATE TEMP TABLE fleeting AS TABLE town;
CREATE FOREIGN DATA WRAPPER nothing;
CREATE SERVER nowhere FOREIGN DATA WRAPPER nothing;
CREATE FOREIGN TABLE remote (id int, source int, target int, cost float8) SERVER nowhere;
CALL test.refused('42809', $$ SELECT roadnet.create_network('town', 'numbers') $$);
CALL test.refused('42809', $$ SELECT roadnet.create_network('town', 'pg_class') $$);
CALL test.refused('42809', $$ SELECT roadnet.create_network('town', 'remote') $$);
CALL test.refused('42P01', $$ SELECT roadnet.create_network('town', 0::regclass) $$);
CREATE TABLE spread (LIKE remote) PARTITION BY LIST (id);
ALTER TABLE spread ATTACH PARTITION remote DEFAULT;
CALL test.refused('0A000', $$ SELECT roadnet.create_network('town', 'spread') $$);
DROP FOREIGN DATA WRAPPER nothing CASCADE;

-- The message names the temporary schema, whose number varies.
\set VERBOSITY sqlstate
SELECT roadnet.create_network('town', 'fleeting');
\set VERBOSITY default

-- Columns.
CREATE TABLE no_ends (id int, a int, b int, cost float8);
CREATE TABLE no_cost (id int, source int, target int);
CREATE TABLE text_cost (id int, source int, target int, cost text);
CREATE TABLE two_shapes (id int, source int, target int, cost float8, fine geometry, coarse geography);
CALL test.refused('42703', $$ SELECT roadnet.create_network('town', 'no_ends') $$);
CALL test.refused('42703', $$ SELECT roadnet.create_network('town', 'no_cost') $$);
CALL test.refused('42703', $$ SELECT roadnet.create_network('town', 'town', cost_column => 'minutes') $$);
CALL test.refused('42703', $$ SELECT roadnet.create_network('town', 'town', id_column => 'ctid') $$);
CALL test.refused('42804', $$ SELECT roadnet.create_network('town', 'text_cost') $$);
CALL test.refused('42804', $$ SELECT roadnet.create_network('town', 'town', source_column => 'label') $$);
CALL test.refused('42804', $$ SELECT roadnet.create_network('town', 'town', geom_column => 'label') $$);
CALL test.refused('42702', $$ SELECT roadnet.create_network('town', 'two_shapes') $$);

-- Rows. Each error names one.
CREATE TABLE numerics (id numeric, source numeric, target float8, cost numeric, reverse_cost real);
INSERT INTO numerics SELECT * FROM test.town();
CREATE FUNCTION create_with(bad numerics) RETURNS void LANGUAGE sql AS $$
  INSERT INTO numerics SELECT (bad).*;
  SELECT roadnet.create_network('numerics', 'numerics');
$$;
CALL test.refused('22023', $$ SELECT create_with((77, 1, 2, 'NaN', 1)) $$);
CALL test.refused('22023', $$ SELECT create_with((77, 1, 2, 1, 'NaN')) $$);
CALL test.refused('22004', $$ SELECT create_with((NULL, 1, 2, 1, 1)) $$);
CALL test.refused('22004', $$ SELECT create_with((77, NULL, 2, 1, 1)) $$);
CALL test.refused('22004', $$ SELECT create_with((77, 1, NULL, 1, 1)) $$);
CALL test.refused('22023', $$ SELECT create_with((77.5, 1, 2, 1, 1)) $$);
CALL test.refused('22023', $$ SELECT create_with((77, 1.5, 2, 1, 1)) $$);
CALL test.refused('22023', $$ SELECT create_with((77, 1, 2.5, 1, 1)) $$);
CALL test.refused('22023', $$ SELECT create_with((77, 'NaN', 2, 1, 1)) $$);
CALL test.refused('22023', $$ SELECT create_with((9223372036854775808, 1, 2, 1, 1)) $$);
CALL test.refused('22023', $$ SELECT create_with((77, 1, 'Infinity', 1, 1)) $$);
CALL test.refused('23505', $$ SELECT create_with((4, 7, 9, 1, 1)) $$);

BEGIN READ ONLY;
CALL test.refused('25006', $$ SELECT roadnet.create_network('town', 'town') $$);
ROLLBACK;

SELECT (SELECT count(*) FROM roadnet.networks) AS networks, (SELECT count(*) FROM test.traces) AS traces;

-- What the hints ask for does mend it, and option words have no case.
SELECT roadnet.create_network('shapes', 'two_shapes', geom_column => 'coarse');
ALTER TABLE text_cost ALTER COLUMN cost TYPE float8 USING cost::float8;
SELECT roadnet.create_network('cast', 'text_cost');
SELECT roadnet.create_network('town', 'town', maintenance => 'IMMEDIATE', hierarchy => 'Separator');

-- Networks that exist, and that do not.
CALL test.refused('42710', $$ SELECT roadnet.create_network('town', 'numerics') $$);
CALL test.refused('42704', $$ SELECT roadnet.refresh('Town') $$);
CALL test.refused('42704', $$ SELECT roadnet.drop_network('nowhere') $$);
CALL test.refused('42704', $$ SELECT roadnet.build_hierarchy('nowhere') $$);
CALL test.refused('42704', $$ SELECT roadnet.drop_index('nowhere', 'hierarchy') $$);
CALL test.refused('42704', $$ SELECT * FROM roadnet.verify('nowhere') $$);
CALL test.refused('22004', $$ SELECT roadnet.refresh(NULL) $$);
CALL test.refused('22004', $$ SELECT roadnet.drop_network(NULL) $$);
CALL test.refused('22023', $$ SELECT roadnet.build_hierarchy('town', 'alphabetical') $$);
CALL test.refused('22023', $$ SELECT roadnet.drop_index('town', 'graph') $$);
RESET client_min_messages;
SELECT roadnet.drop_network('nowhere', if_exists => true);
CALL test.create_town('map_car');
CALL test.refused('42704', $$ SELECT roadnet.distance('map', 1, 2) $$);

BEGIN READ ONLY;
CALL test.refused('25006', $$ SELECT roadnet.refresh('town') $$);
CALL test.refused('25006', $$ SELECT roadnet.build_hierarchy('town') $$);
CALL test.refused('25006', $$ SELECT roadnet.drop_index('town', 'hierarchy') $$);
CALL test.refused('25006', $$ SELECT roadnet.drop_network('town') $$);
ROLLBACK;
SELECT test.audit('town');

CALL test.quietly('DROP SCHEMA bad_input CASCADE');
