CREATE SCHEMA varied;
SET search_path = varied, public;
\pset tuples_only on
CREATE TABLE streets AS SELECT *, id = 5 AS toll, 10 AS width FROM test.town();
ALTER TABLE streets ADD PRIMARY KEY (id);
SELECT roadnet.create_network('town', 'streets');
SELECT roadnet.create_variant('no_tolls', 'town', condition => 'NOT toll');
SELECT roadnet.create_variant('hops', 'town', cost_expression => '10 / e.width');
SELECT roadnet.create_variant('wary', 'town', reluctance_expression => 'CASE WHEN toll THEN 3.5 END');
SELECT roadnet.create_variant('wary_hops', 'wary', cost_expression => '1', reverse_cost_expression => '2');
SELECT name, network, condition, cost_expression, reverse_cost_expression, reluctance_expression, is_current, bytes > 0
FROM roadnet.variants ORDER BY 1;
CREATE VIEW routes AS
SELECT name, test.route(name, 1, 5) AS there, test.route(name, 5, 3) AS back, test.route(name, 1, 9) AS trapped
FROM roadnet.networks WHERE edges = 'streets'::regclass ORDER BY 1;
TABLE routes;

-- They follow any column that they read, and the shape, in the same transaction.
BEGIN;
UPDATE streets SET toll = id = 1;
TABLE routes;
INSERT INTO streets VALUES (10, 1, 9, 1, 1, false, 2);
DELETE FROM streets WHERE id = 4;
TABLE routes;
SELECT * FROM routes, roadnet.verify(name);
ROLLBACK;
TABLE routes;

-- An expression that is refused, or that fails on a row, loses nothing.
CALL test.refused('42P17', $$ SELECT roadnet.create_variant('bad', 'town', cost_expression => 'random()') $$);
CALL test.refused('42P17', $$ SELECT roadnet.create_variant('bad', 'town', 'now() > ''2020-01-01''') $$);
CALL test.refused('42703', $$ SELECT roadnet.create_variant('bad', 'town', 'tol') $$);
CALL test.refused('42601', $$ SELECT roadnet.create_variant('bad', 'town', 'true) FROM streets; SELECT (1') $$);
CALL test.refused('42P17', $$ SELECT roadnet.create_variant('bad', 'town', 'id IN (SELECT 1)') $$);
CALL test.refused('22023', $$ SELECT roadnet.create_variant('bad', 'town', reluctance_expression => '-1') $$);
CALL test.refused('22023', $$ SELECT roadnet.create_variant('bad', 'town', cost_expression => '''NaN''') $$);
CALL test.refused('22023', $$ SELECT roadnet.create_variant('bad', 'town', cost_step => 0.1) $$);
CALL test.refused('54000', $$ SELECT roadnet.create_variant('bad', 'town', reluctance_expression => '1e30') $$);
CALL test.refused('42704', $$ SELECT roadnet.create_variant('bad', 'nowhere') $$);
CALL test.refused('42710', $$ SELECT roadnet.create_variant('hops', 'town') $$);
CALL test.refused('22012', $$ SELECT roadnet.create_variant('hops', 'town', cost_expression => '1 / (id - 3)', replace => true) $$);
UPDATE streets SET width = 0 WHERE id = 2;
CALL test.refused('22023', $$ SELECT roadnet.create_variant('wary', 'wary_hops', replace => true) $$);
SELECT count(*) FROM test.traces WHERE name LIKE '%bad%';
TABLE routes;

-- They go with their table and their base.
ALTER TABLE streets RENAME toll TO "Has a toll";
ALTER TABLE streets RENAME TO roads;
ALTER TABLE roads RENAME TO streets;
SELECT name, condition, reluctance_expression FROM roadnet.variants WHERE name IN ('no_tolls', 'wary') ORDER BY 1;
CALL test.refused('2BP01', $$ ALTER TABLE streets DROP "Has a toll" $$);
SELECT roadnet.create_network('town', 'streets', hierarchy => 'none', replace => true);
TABLE routes;
SELECT roadnet.build_hierarchy('no_tolls');
SELECT network, index, is_current FROM roadnet.indexes WHERE network IN (SELECT name FROM routes) ORDER BY 1, 2;
SELECT roadnet.create_variant('wary', 'town', reluctance_expression => 'CASE WHEN id = 1 THEN 100 END', replace => true);
TABLE routes;
TRUNCATE streets;
INSERT INTO streets SELECT *, id = 5, 10 FROM test.town();
SELECT roadnet.refresh('wary_hops');
SELECT * FROM routes, roadnet.verify(name);
TABLE routes;

-- Every function takes one.
SELECT * FROM test.outcomes('no_tolls') EXCEPT SELECT * FROM test.outcomes('town');
SELECT * FROM test.outcomes('wary') EXCEPT SELECT * FROM test.outcomes('town');
SELECT roadnet.build_fragments('wary', 4);
CALL test.refused('0A000', $$ SELECT * FROM roadnet.bsdm('wary') $$);

-- The rights are the table's.
CREATE ROLE regress_reader;
GRANT USAGE ON SCHEMA varied TO regress_reader;
SET ROLE regress_reader;
CALL test.refused('42501', $$ SELECT roadnet.distance('no_tolls', 1, 5) $$);
SELECT count(*) FROM roadnet.variants;
RESET ROLE;
GRANT SELECT (id, source, target, cost, reverse_cost) ON streets TO regress_reader;
SET ROLE regress_reader;
SELECT roadnet.distance('town', 1, 5);
CALL test.refused('42501', $$ SELECT roadnet.distance('no_tolls', 1, 5) $$);
RESET ROLE;
GRANT SELECT, UPDATE ON streets TO regress_reader;
SET ROLE regress_reader;
UPDATE streets SET cost = 8 WHERE id = 4;
SELECT roadnet.distance('no_tolls', 1, 5);
CALL test.refused('42501', $$ SELECT roadnet.create_variant('mine', 'town', 'true') $$);
CALL test.refused('42501', $$ SELECT roadnet.drop_network('no_tolls') $$);
RESET ROLE;
DROP OWNED BY regress_reader;
DROP ROLE regress_reader;

SELECT roadnet.drop_network('hops');
SELECT roadnet.drop_network('town');
SELECT count(*) FROM test.traces WHERE name ~ 'hops|wary|no_tolls';

-- A network's own reluctance and steps.
ALTER TABLE streets ADD dread float8;
UPDATE streets SET dread = 4, cost = 3.03 WHERE id = 5;
SELECT roadnet.create_network('own', 'streets', '{"reluctance_column": "dread", "cost_step": 0.0625}'::jsonb);
SELECT * FROM roadnet.network_options WHERE network = 'own';
SELECT test.route('own', 1, 5), test.route('own', 1, 9);
SELECT node, agg_cost FROM roadnet.distances_from('own', 1, 6.5) ORDER BY 1;
UPDATE streets SET dread = NULL;
SELECT test.route('own', 1, 5);
UPDATE streets SET dread = 'Infinity' WHERE id = 5;
SELECT test.route('own', 1, 9);
CALL test.refused('22023', $$ UPDATE streets SET dread = -1 $$);
CALL test.refused('22023', $$ SELECT roadnet.create_network('bad', 'streets', options => '{"reluctance": "dread"}') $$);
CALL test.refused('22023', $$ SELECT roadnet.create_network('bad', 'streets', options => '[]') $$);
CALL test.refused('42804', $$ SELECT roadnet.create_network('bad', 'streets', options => '{"cost_step": "1"}') $$);
CALL test.refused('42703', $$ SELECT roadnet.create_network('bad', 'streets', options => '{"reluctance_column": "x"}') $$);

-- A road that a variant closes makes a dead end to turn round in, also when a write closes it.
CREATE TABLE lanes (id, source, target, cost, reverse_cost, is_open) AS VALUES
  (12, 1, 2, 10, 10, true), (25, 2, 5, 10, 10, true), (23, 2, 3, 10, 10, true), (34, 3, 4, 10, 10, false);
CREATE TABLE bans (from_edge, to_edge) AS VALUES (12, 25);
CALL test.quietly($$ SELECT roadnet.create_network('lanes', 'lanes', turns => 'bans'), roadnet.create_variant('open', 'lanes', 'is_open') $$);
SELECT test.route('lanes', 1, 5), test.route('open', 1, 5);
UPDATE lanes SET is_open = true;
SELECT test.route('lanes', 1, 5), test.route('open', 1, 5);
UPDATE lanes SET is_open = id <> 34;
SELECT test.route('lanes', 1, 5), test.route('open', 1, 5);

-- The far part of an origin's own edge is reached the long way round, and so lies outside the area.
CREATE TABLE corner (id, source, target, cost, reverse_cost, dread, geom) AS VALUES
  (1, 1, 2, 10, 10, 90, 'LINESTRING(0 0, 100 0)'::geometry), (2, 1, 3, 20, 20, 0, 'LINESTRING(0 0, 50 50)'),
  (3, 3, 2, 20, 20, 0, 'LINESTRING(50 50, 100 0)');
CALL test.quietly($$ SELECT roadnet.create_network('corner', 'corner', options => '{"reluctance_column": "dread"}') $$);
SELECT x, max_cost, round(agg_cost::numeric, 1), ST_AsText(geom, 1)
FROM (VALUES (0, 15), (10, 15), (10, 8), (10, 42), (10, 99)) AS trial (x, max_cost),
  roadnet.service_area('corner', ST_Point(x, 0), max_cost)
WHERE edge = 1 ORDER BY 1, 2, 3;
SELECT x, ST_Intersects(geom, ST_Point(x, 0))
FROM roadnet.isochrone('corner', ST_Point(0, 0), ARRAY[15], margin => 2), unnest('{65,90}'::int[]) AS x;
CALL test.quietly('DROP SCHEMA varied CASCADE');
