-- Routes between points. A block of side 100 in plain units, and beside it a trap and a tiny island:
--
--   4 <--3--- 3 --6--> 7
--   |         |
--   4         2          5 -5- 6
--   |         |
--   1 ---1--- 2          edge 2 is drawn from 3 to 2, against its source and target
CREATE SCHEMA points;
SET search_path = points, public;
CREATE TABLE block (id int, source int, target int, cost float8, reverse_cost float8, geom geometry);
INSERT INTO block VALUES
  (1, 1, 2, 10, 10, 'LINESTRING(0 0, 50 0, 100 0)'), (2, 2, 3, 20, 20, 'LINESTRING(100 100, 100 0)'),
  (3, 3, 4, 10, -1, 'MULTILINESTRING((100 100, 0 100))'), (4, 4, 1, 30, 30, 'LINESTRING Z (0 100 7, 0 0 7)'),
  (5, 5, 6, 1, 1, 'LINESTRING(120 50, 130 50)'), (6, 3, 7, 1, -1, 'LINESTRING(100 100, 150 100)');
SELECT roadnet.create_network('block', 'block');
CREATE FUNCTION show_route(VARIADIC xy float8[]) RETURNS TABLE (cost numeric, length_m float8, line text) LANGUAGE sql AS $$
  SELECT round(cost::numeric, 9)::float8::numeric, length_m, ST_AsText(geom, 6) FROM roadnet.route('block',
    ARRAY(SELECT ST_Point(xy[i], xy[i + 1]) FROM generate_series(1, cardinality(xy), 2) AS i))
$$;

-- The fraction is along the line as drawn.
SELECT seq, edge, fraction, distance, ST_AsText(geom) FROM roadnet.snap('block', ST_Point(103, 25));
-- On one two-way edge, then with a cheaper way round.
SELECT * FROM show_route(20, -1, 70, 1);
BEGIN;
UPDATE block SET cost = 1000 WHERE id = 1;
UPDATE block SET reverse_cost = 10 WHERE id = 3;
SELECT * FROM show_route(5, 0, 95, 0);
ROLLBACK;
-- On one one-way edge: ahead, and behind.
SELECT * FROM show_route(80, 100, 30, 100);
SELECT * FROM show_route(30, 100, 80, 100);
SELECT seq, edge, round(cost) AS cost, round(agg_cost) AS agg_cost, ST_AsText(geom, 6)
FROM roadnet.route_steps('block', ST_Point(30, 100), ST_Point(80, 100));
-- On vertices, at equal points, from the edge that is drawn backwards, and by way of a stop.
SELECT * FROM show_route(100, 100, 100, 0);
SELECT * FROM show_route(0, 100, 0, 0);
SELECT * FROM show_route(30, 100, 30, 100);
SELECT * FROM show_route(100, 25, 50, 0);
SELECT * FROM show_route(20, 0, 60, 0, 40, 0);

-- Islands and traps are passed over, unless asked for or out of reach of anything better.
SELECT x, y, (roadnet.snap('block', p)).edge, (roadnet.snap('block', p, connected => false)).edge AS nearest,
  (roadnet.snap('block', p, 5)).edge AS within_5
FROM (VALUES (125, 51), (140, 99)) AS v (x, y), ST_Point(x, y) AS p;
SELECT count(*) FROM roadnet.route('block', ST_Point(0, 0), ST_Point(125, 50), connected => false);

-- A far point has no route, and in a matrix spoils only its own cells.
SELECT * FROM show_route(0, 0, 0, -50000);
SELECT seq, start_index, end_index, round(agg_cost) FROM roadnet.route_matrix('block',
  ARRAY[ST_Point(30, 100), ST_Point(80, 100), ST_Point(0, -50000)], ARRAY[ST_Point(30, 100), ST_Point(80, 100), NULL]);
SELECT count(*) FROM roadnet.route('block', NULL, ST_Point(0, 0));
SELECT count(*) FROM roadnet.snap('block', 'POINT EMPTY');
CALL test.refused('42804', $$SELECT roadnet.snap('block', 'LINESTRING(0 0, 1 1)')$$);
CALL test.refused('42804', $$SELECT roadnet.snap('block', ST_MakeEnvelope(0, 0, 1, 1))$$);
CALL test.refused('22023', $$SELECT roadnet.snap('block', ST_Point(0, 0), -1)$$);
CALL test.refused('22023', $$SELECT roadnet.route('block', ARRAY[ST_Point(0, 0)])$$);
CALL test.create_town('no_lines');
CALL test.refused('55000', $$SELECT roadnet.snap('no_lines', ST_Point(0, 0))$$);

-- Service areas end part-way, and enter edge 4 from both its ends.
SELECT seq, edge, round(agg_cost::numeric, 3) AS agg_cost, ST_AsText(geom, 6) FROM roadnet.service_area('block', ST_Point(100, 50), 26);
SELECT seq, edge, round(agg_cost::numeric, 3) AS agg_cost, ST_AsText(geom, 6) FROM roadnet.service_area('block', ST_Point(100, 50), 15, 'to');
CALL test.refused('22023', $$SELECT roadnet.service_area('block', ST_Point(0, 0), 1, 'sideways')$$);

-- At latitude 70 the edge that is nearer in degrees is further in metres; the other lies across longitude 180.
CREATE TABLE arctic (id int PRIMARY KEY, source int, target int, geom geometry(LineString, 4326));
INSERT INTO arctic VALUES
  (1, 1, 2, 'SRID=4326;LINESTRING(19.99 70.002, 20.01 70.002)'), (2, 3, 4, 'SRID=4326;LINESTRING(20.004 69.99, 20.004 70.001)'),
  (3, 5, 6, 'SRID=4326;LINESTRING(179.995 -17, 179.995 -16.99)'), (4, 7, 8, 'SRID=4326;LINESTRING(-179.999 -17, -179.999 -16.99)');
INSERT INTO arctic SELECT 10 + i, 10 + i, 110 + i, ST_Translate(geom, -i / 1e4, i % 2 / 1e4) FROM arctic, generate_series(1, 20) AS i WHERE id = 3;
CREATE INDEX ON arctic USING gist (geom);
CREATE VIEW arctic_3857 AS SELECT id, source, target, ST_Transform(geom, 3857) AS geom FROM arctic;
CREATE VIEW arctic_geography AS SELECT id, source, target, geom::geography AS geom FROM arctic;
SET client_min_messages = warning;
SELECT count(roadnet.create_network(name, name::regclass, directed => false)) FROM unnest('{arctic,arctic_3857,arctic_geography}'::text[]) AS name;
SELECT name, edge, ST_SRID(geom), abs(distance / ST_Distance(p::geography, ST_Transform(geom, 4326)::geography) - 1) < 1e-6 AS in_metres
FROM unnest('{arctic,arctic_3857,arctic_geography}'::text[]) AS name,
  (VALUES (ST_Point(20, 70, 4326)), (ST_Point(179.9995, -16.995, 4326))) AS v (p), roadnet.snap(name, p);
-- Each of the equal islands can be routed in.
SELECT round(cost) AS cost, round(length_m) AS length_m FROM roadnet.route('arctic_3857', ST_Point(19.992, 70.002, 4326), ST_Point(19.998, 70.002, 4326));
-- Latitude and longitude swapped.
SELECT count(*) FROM roadnet.snap('arctic', ST_Point(70, 20, 4326));
SELECT count(*) FROM roadnet.snap('arctic_3857', ST_Point(-17, 179.9, 4326));

-- Isochrones on a grid of 100 m blocks with a lake in it.
CREATE TABLE lakeside AS
  SELECT id, source, target, cost, reverse_cost, ST_Transform(line, 4326) AS geom
  FROM test.grid(30), ST_SetSRID(ST_MakeLine(ST_Point(500000 + source % 30 * 100, 4500000 + source / 30 * 100),
    ST_Point(500000 + target % 30 * 100, 4500000 + target / 30 * 100)), 32629) AS line
  WHERE NOT ST_DWithin(line, ST_Point(501500, 4501500, 32629), 450);
SELECT roadnet.create_network('lakeside', 'lakeside');
WITH bands AS (
  SELECT *, lag(geom) OVER (PARTITION BY direction ORDER BY seq) AS smaller
  FROM unnest('{from,to}'::text[]) AS direction, ST_Point(500850, 4501510, 32629) AS origin,
    roadnet.isochrone('lakeside', origin, '{900, 0, 150, 400, 150}', direction))
SELECT direction, seq, max_cost, GeometryType(geom), ST_IsValid(geom) AS valid, ST_Covers(geom, smaller) AS nested,
  (SELECT bool_and(ST_Covers(bands.geom, a.geom)) FROM roadnet.service_area('lakeside', origin, max_cost, direction) a) AS covers_roads,
  ST_Intersects(geom, ST_Transform(ST_Point(501500, 4501500, 32629), 4326)) AS swallows_lake
FROM bands ORDER BY 1, 2;
CALL test.refused('22023', $$SELECT roadnet.isochrone('block', ST_Point(0, 0), '{NaN}')$$);

-- Vertices within a cost, and the nearest of some.
SELECT * FROM roadnet.distances_from('no_lines', 1, 6) ORDER BY node;
SELECT * FROM roadnet.distances_to('no_lines', 9) ORDER BY node;
SELECT * FROM roadnet.nearest('no_lines', '{1,6,7}', '{4,5,6,9}', 2);
SELECT * FROM roadnet.nearest('no_lines', '{1,6,7}', '{4,5,6,9}', 3, 5);
CALL test.refused('22023', $$SELECT roadnet.nearest('no_lines', '{1}', '{2}', 0)$$);

DROP SCHEMA points CASCADE;
