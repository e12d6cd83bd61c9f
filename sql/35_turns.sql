CREATE SCHEMA turning;
SET search_path = turning, public;
\pset tuples_only on
--        5
--        |
--   1 -- 2 -- 3
--        |    |
--        6 -> 7
CREATE TABLE streets (id, source, target, cost, reverse_cost, geom) AS VALUES
  (12, 1, 2, 10, 10, 'LINESTRING(-10 0, 0 0)'::geometry), (23, 2, 3, 10, 10, 'LINESTRING(0 0, 10 0)'),
  (25, 2, 5, 10, 10, 'LINESTRING(0 10, 0 0)'), (26, 2, 6, 10, 10, 'LINESTRING(0 0, 0 -10)'),
  (37, 3, 7, 10, 10, 'LINESTRING(10 0, 10 -10)'), (67, 6, 7, 10, -1, 'LINESTRING(0 -10, 10 -10)');
CREATE INDEX ON streets (id);
CREATE INDEX ON streets USING gist (geom);
CREATE TABLE rules (path int[], cost numeric);
INSERT INTO rules VALUES ('{12,99}', NULL), ('{12,37}', NULL), ('{12}', NULL), (NULL, 1);
SELECT roadnet.create_network('town', 'streets', turns => 'rules');
TABLE roadnet.network_turns;
SELECT problem, edge FROM roadnet.diagnose('town');
TRUNCATE rules;
INSERT INTO rules VALUES ('{{12,25}}', NULL), ('{12,NULL}', NULL);
TRUNCATE rules;
SELECT * FROM roadnet.junction_turns('town') WHERE from_edge IN (12, 25) ORDER BY 1, 2, 3;

-- A ban holds in its own transaction, and goes with it. Costs add up, on the edge that is turned into.
BEGIN;
INSERT INTO rules VALUES ('{12,25}', NULL);
SELECT test.route('town', 1, 5), test.route('town', 5, 1);
SELECT route_agg_cost FROM roadnet.shortest_path_via('town', '{1,2,5}') WHERE edge = -2;
INSERT INTO rules VALUES ('{26,67,37,23,25}', -1), ('{23,25}', 'Infinity'), ('{26,25}', NULL);
SELECT problem, edge FROM roadnet.diagnose('town');
ROLLBACK;
INSERT INTO rules VALUES ('{12,25}', 3), ('{12,25}', 0.5);
SELECT edge, cost FROM roadnet.shortest_path('town', 1, 5);
SELECT edge, cost FROM roadnet.route_steps('town', 'POINT(-5 0)'::geometry, 'POINT(0 5)'::geometry);
CALL test.refused('22023', $$ INSERT INTO rules VALUES ('{12,25}', 'NaN') $$);
CALL test.refused('54000', $$ INSERT INTO rules VALUES (array_fill(12, '{101}'), 1) $$);

-- The other form, in a view, whose writes are noticed while those of the edges are still followed.
CREATE TABLE bans ("From_Edge" int, to_edge float8, via_vertex int);
INSERT INTO bans VALUES (12, 25, 2);
CREATE VIEW seen AS TABLE bans;
SELECT roadnet.create_network('back', 'streets', turns => 'seen', u_turn_cost => 1);
UPDATE streets SET reverse_cost = 5 WHERE id = 23;
SELECT test.route('back', 1, 5);
DELETE FROM bans;
SELECT test.route('back', 1, 5);
SELECT * FROM roadnet.verify('back');
SELECT roadnet.refresh('back');
SELECT test.route('back', 1, 5);
CALL test.quietly($$ SELECT roadnet.create_network('back', 'streets', replace => true) $$);
SELECT network FROM roadnet.network_turns;
SELECT roadnet.drop_network('back');

-- What has no meaning says so.
CALL test.refused('0A000', $$ SELECT roadnet.shortcuts('town') $$);
SELECT count(*) FROM roadnet.vertices('town');
CALL test.refused('42703', $$ SELECT roadnet.create_network('bad', 'streets', turns => 'streets') $$);
CALL test.refused('22023', $$ SELECT roadnet.create_network('bad', 'streets', u_turn_cost => -1) $$);
CREATE TABLE star AS SELECT id, 0 AS source, id AS target, 1 AS cost FROM generate_series(1, 1025) AS id;
CALL test.refused('54000', $$ CALL test.quietly('SELECT roadnet.create_network(''bad'', ''star'', u_turn_cost => 1)') $$);
CALL test.refused('2BP01', 'DROP TABLE rules');

-- A reader needs all of the rules, and the second declaration no more than the first allows.
CREATE ROLE regress_driver;
GRANT USAGE ON SCHEMA turning TO regress_driver;
GRANT SELECT ON streets TO regress_driver;
SET ROLE regress_driver;
CALL test.refused('42501', $$ SELECT roadnet.distance('town', 1, 5) $$);
CALL test.refused('42501', $$ SELECT roadnet.constrained_path('town', 1, 5) $$);
RESET ROLE;
GRANT SELECT ON rules TO regress_driver;
SET ROLE regress_driver;
SELECT roadnet.distance('town', 1, 5);
RESET ROLE;
BEGIN;
ALTER TABLE rules ENABLE ROW LEVEL SECURITY;
SELECT bool_and(relrowsecurity) FROM pg_class WHERE relname IN ('town_turns', 'town_states', 'town_hierarchy');
REVOKE EXECUTE ON FUNCTION roadnet.create_network(
  text, regclass, text, text, text, text, text, text, boolean, float8, text, text) FROM PUBLIC;
SET LOCAL ROLE regress_driver;
CALL test.refused('42501', $$ SELECT roadnet.distance('town', 1, 5) $$);
CALL test.refused('42501', $$ SELECT roadnet.create_network('own', 'streets', u_turn_cost => 1) $$);
ROLLBACK;

-- Damage is found and mended.
DELETE FROM roadnet_data.town_turns WHERE key >> 56 = 3;
SELECT * FROM roadnet.verify('town');
SELECT roadnet.refresh('town');
SELECT roadnet.distance('town', 1, 5), (SELECT count(*) FROM roadnet.verify('town'));

SET client_min_messages = warning;
DROP SCHEMA turning CASCADE;
DROP ROLE regress_driver;
SELECT count(*) FROM test.traces WHERE name LIKE '%town%';
