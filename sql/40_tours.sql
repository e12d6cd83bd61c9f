-- Tours, alternatives and directions, on a town that can be checked by eye.
--
--   7 --- North --- 8                      The ring runs 2, 3, 4, 5, anticlockwise.
--   |               |
--   |               5
--   1 --- High -- 2   4 --- East --- 6
--                   3
--                   9
CREATE SCHEMA tours;
SET search_path = tours, public;
SET client_min_messages = warning;
CREATE TABLE roads (id, source, target, cost, reverse_cost, name, roundabout, geom) AS VALUES
  (1, 1, 2, 90, 90, 'High', false, 'LINESTRING(0 0,900 0)'::geometry),
  (2, 2, 3, 10, -1, NULL, true, 'LINESTRING(900 0,1000 -100)'), (3, 3, 4, 10, -1, NULL, true, 'LINESTRING(1000 -100,1100 0)'),
  (4, 4, 5, 10, -1, NULL, true, 'LINESTRING(1100 0,1000 100)'), (5, 5, 2, 10, -1, NULL, true, 'LINESTRING(1000 100,900 0)'),
  (6, 4, 6, 90, 90, 'East', false, 'LINESTRING(1100 0,2000 0)'), (7, 1, 7, 50, 50, 'West', false, 'LINESTRING(0 0,0 500)'),
  (8, 7, 8, 100, 100, 'North', false, 'LINESTRING(0 500,1000 500)'), (9, 5, 8, 40, 40, 'Hill', false, 'LINESTRING(1000 100,1000 500)'),
  (10, 3, 9, 40, -1, 'Quay', false, 'LINESTRING(1000 -100,1000 -500)');
SELECT roadnet.create_network('plain', 'roads'), roadnet.create_network('legal', 'roads', u_turn_cost => 30);

-- Each shape of a tour.
SELECT round_trip, fixed_end, array_agg(point_index ORDER BY seq), max(agg_cost)
FROM unnest('{t,f}'::boolean[]) round_trip, unnest('{f,t}'::boolean[]) fixed_end,
  roadnet.shortest_tour('{{0,9,9,1},{1,0,9,9},{9,1,0,5},{20,9,1,0}}', round_trip, fixed_end) GROUP BY 1, 2 ORDER BY 1, 2;
SELECT * FROM roadnet.shortest_tour('{{NULL}}');
SELECT (SELECT count(*) FROM roadnet.shortest_tour('{}')) AS empty, (SELECT count(*) FROM roadnet.shortest_tour(NULL)) AS "null";
SELECT * FROM roadnet.shortest_tour('{{0,1,NULL},{1,0,-1},{1,1,0}}');
SELECT * FROM roadnet.shortest_tour('{{0,1,1},{1,0,NULL},{1,NULL,0}}');
CALL test.refused('2202E', $$SELECT roadnet.shortest_tour('{{0,1,2},{1,0,2}}')$$);
CALL test.refused('22023', $$SELECT roadnet.shortest_tour('{{0,NaN},{1,0}}')$$);
CALL test.refused('22023', $$SELECT roadnet.shortest_tour('{{0,1e308},{1e308,0}}')$$);
CALL test.refused('54000', $$SELECT roadnet.shortest_tour(array_fill(1, '{2001,2001}'))$$);

-- With turns, a trip goes on to the end of East before it turns round.
SELECT n, seq, point_index, cost, agg_cost, ST_Length(geom)::int AS length FROM unnest('{plain,legal}'::text[]) n,
  roadnet.trip(n, ARRAY[ST_Point(450, 0), ST_Point(500, 500), ST_Point(1550, 0)]);
SELECT point_index, agg_cost FROM roadnet.trip('legal', ARRAY[ST_Point(450, 0), ST_Point(1000, -300), ST_Point(1550, 0)], false);
SELECT * FROM roadnet.trip('legal', ARRAY[ST_Point(450, 0), ST_Point(1000, -300), ST_Point(1550, 0)]);
SELECT * FROM roadnet.trip('plain', ARRAY[ST_Point(450, 0), NULL]);
SELECT seq, point_index, cost, ST_AsText(geom) FROM roadnet.trip('legal', ARRAY[ST_Point(450, 0)]);
CALL test.refused('54000', $$SELECT roadnet.trip('plain', array_fill(ST_Point(0, 0), '{2001}'))$$);

-- Alternatives, also along one parallel edge.
SELECT n, path_id, array_agg(edge ORDER BY seq), max(agg_cost)
FROM unnest('{plain,legal}'::text[]) n, roadnet.path_alternatives(n, 1, 8) GROUP BY 1, 2 ORDER BY 1, 2;
SELECT count(DISTINCT path_id) FROM roadnet.path_alternatives('plain', 1, 8, max_stretch => 1.05);
SELECT seq, cost, length_m::int, overlap, ST_AsText(geom) FROM roadnet.route_alternatives('legal', ST_Point(0, 50), ST_Point(1000, 450));
BEGIN;
INSERT INTO roads VALUES (11, 4, 6, 95, 95, 'Bypass', false, 'LINESTRING(1100 0,1500 50,2000 0)');
SELECT n, path_id, array_agg(edge ORDER BY seq), max(agg_cost)
FROM unnest('{plain,legal}'::text[]) n, roadnet.path_alternatives(n, 1, 6) GROUP BY 1, 2 ORDER BY 1, 2;
ROLLBACK;
-- However much stretch is allowed, none goes up a dead end and back, or past its end and back.
CREATE TABLE spur (id, source, target, cost, reverse_cost, geom) AS VALUES
  (1, 1, 2, 60, 60, 'LINESTRING(0 0,600 0)'::geometry), (2, 2, 3, 40, 40, 'LINESTRING(600 0,600 400)'),
  (3, 1, 4, 40, 40, 'LINESTRING(0 0,0 400)'), (4, 4, 3, 70, -1, 'LINESTRING(0 400,600 400)'),
  (5, 2, 5, 30, 30, 'LINESTRING(600 0,900 0)');
SELECT roadnet.create_network('spur', 'spur', u_turn_cost => 5), roadnet.create_network('free', 'spur');
SELECT path_id, array_agg(node ORDER BY seq) FROM roadnet.path_alternatives('spur', 1, 3, 5, 9) GROUP BY 1 ORDER BY 1;
SELECT n, cost, ST_AsText(geom)
FROM unnest('{spur,free}'::text[]) n, roadnet.route_alternatives(n, ST_Point(100, 0), ST_Point(600, 300), 5, 9);
SELECT count(*) FROM (VALUES (1, 1), (9, 1), (NULL, 1)) v (a, b), roadnet.path_alternatives('legal', a, b);
CALL test.refused('54000', $$SELECT roadnet.path_alternatives('plain', 1, 8, 21)$$);
CALL test.refused('22023', $$SELECT roadnet.path_alternatives('plain', 1, 8, 0)$$);
CALL test.refused('22023', $$SELECT roadnet.path_alternatives('plain', 1, 8, max_stretch => 0.25)$$);
CALL test.refused('22023', $$SELECT roadnet.path_alternatives('plain', 1, 8, max_overlap => 'NaN')$$);

SELECT roadnet.distance('legal', 1, 6, avoid_edges => '{157167287}');

-- Directions.
SELECT seq, leg, maneuver, exit, name, cost, length_m::int
FROM roadnet.directions('legal', ARRAY[ST_Point(450, 0), ST_Point(1550, 0), ST_Point(500, 500)]);
SELECT maneuver, name FROM roadnet.directions('plain', ARRAY[ST_Point(0, 100), ST_Point(450, 0)], 'id');
SELECT maneuver, cost, ST_AsText(geom) FROM roadnet.directions('plain', ARRAY[ST_Point(450, 0), ST_Point(450, 0)]);
CALL test.refused('42703', $$SELECT roadnet.directions('plain', ARRAY[ST_Point(0, 0), ST_Point(9, 0)], 'nome')$$);
CALL test.refused('22023', $$SELECT roadnet.directions('plain', ARRAY[ST_Point(0, 0)])$$);
-- A road without a name goes by its number.
BEGIN;
ALTER TABLE roads ADD tags jsonb DEFAULT '{"ref": "B 85"}';
UPDATE roads SET name = NULL WHERE name = 'High';
SELECT maneuver, name FROM roadnet.directions('plain', ARRAY[ST_Point(0, 100), ST_Point(450, 0)]);
ROLLBACK;
SELECT maneuver FROM roadnet.directions('plain', ARRAY[ST_Point(0, 100), NULL, ST_Point(450, 0)]);

-- Names are read with the caller's rights.
CREATE ROLE regress_driver;
GRANT USAGE ON SCHEMA tours TO regress_driver;
GRANT SELECT (id, source, target, cost, reverse_cost, geom) ON roads TO regress_driver;
SET ROLE regress_driver;
SELECT maneuver, name FROM roadnet.directions('plain', ARRAY[ST_Point(0, 100), ST_Point(450, 0)]);
\set VERBOSITY terse
SELECT maneuver, name FROM roadnet.directions('plain', ARRAY[ST_Point(0, 100), ST_Point(450, 0)], 'name');
RESET ROLE;
DROP SCHEMA tours CASCADE;
DROP ROLE regress_driver;
