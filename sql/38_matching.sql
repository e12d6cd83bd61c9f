-- Matching GPS tracks. Streets in plain units; edge 2 is drawn backwards, edge 5 is one-way, and edge 8 is a loop:
--
--   4 <--5--- 5 ---6--- 6 (8)
--   |         |
--   3         4
--   |         |
--   1 ---1--- 2 ---2--- 3          7 ---7--- 8
CREATE SCHEMA matching;
SET search_path = matching, public;
SET client_min_messages = warning;
CREATE TABLE streets (id int PRIMARY KEY, source int, target int, cost float8, reverse_cost float8, geom geometry);
INSERT INTO streets VALUES
  (1, 1, 2, 40, 40, 'LINESTRING(0 0, 400 0)'), (2, 2, 3, 40, 40, 'LINESTRING(800 0, 400 0)'),
  (3, 1, 4, 40, 40, 'LINESTRING(0 0, 0 400)'), (4, 2, 5, 40, 40, 'LINESTRING(400 0, 400 400)'),
  (5, 5, 4, 40, -1, 'LINESTRING(400 400, 0 400)'), (6, 5, 6, 40, 40, 'LINESTRING(400 400, 800 400)'),
  (7, 7, 8, 40, 40, 'LINESTRING(1200 0, 1600 0)'),
  (8, 6, 6, 80, 80, 'LINESTRING(800 400, 1000 400, 1000 600, 800 600, 800 400)');
CREATE INDEX ON streets USING gist (geom);
CREATE TABLE bans AS SELECT ARRAY[1, 4]::bigint[] AS path;
SELECT roadnet.create_network('streets', 'streets'), roadnet.create_network('legal', 'streets', turns => 'bans');
CREATE FUNCTION show(track geometry, network text DEFAULT 'streets')
RETURNS TABLE (part int, edge bigint, forward boolean, line text) LANGUAGE sql AS $$
  SELECT part, edge, forward, ST_AsText(geom, 1) FROM roadnet.match_track(network, track) ORDER BY seq
$$;

-- Edges with no point on them are filled in, and the ends are trimmed.
SELECT * FROM show('LINESTRING(700 4, 500 -6, 300 395, 100 404)');
SELECT seq, part, edge, fraction, distance, ST_AsText(geom)
FROM roadnet.match_points('streets', 'LINESTRING(700 4, 500 -6, 300 395, 100 404)');
-- The same in two segments, as a GPX file has them.
SELECT * FROM show('MULTILINESTRING((700 4, 500 -6), EMPTY, (300 395, 100 404))');
-- Round the loop, against its line.
SELECT * FROM show('LINESTRING(700 400, 800 500, 900 600, 1000 500, 900 400, 700 400)');
-- Standing by a junction, with repeated points; a single point; turning round in the street.
SELECT * FROM show('LINESTRING(300 0, 395 8, 395 8, 404 15, 390 -9, 402 22, 398 3, 398 3, 500 0)');
SELECT * FROM show('POINT(100 3)');
SELECT * FROM show('MULTIPOINT(20 0, 80 0, 140 0, 200 0, 140 0, 80 0, 20 0)');
-- Outliers: on another road, far from any, and empty.
SELECT seq, part, edge FROM roadnet.match_points('streets',
  'MULTIPOINT(20 0, 50 0, 80 0, 100 400, 140 0, 170 0, 200 -200, EMPTY, 260 0, 290 0)');
-- Off the map, and on again.
SELECT * FROM show('LINESTRING(500 0, 600 0, 700 0, 800 0, 900 0, 1000 0, 1100 0, 1200 0, 1300 0, 1400 0, 1500 0)');
-- A forbidden turn ends the part, until its rule goes.
\set turning '''LINESTRING(100 0, 170 0, 240 0, 310 0, 380 0, 400 60, 400 130, 400 200, 400 270)'''
SELECT * FROM show(:turning, 'legal');
DELETE FROM bans;
SELECT * FROM show(:turning, 'legal');
-- Seconds rule out what there was no time for.
SELECT * FROM show('LINESTRING M (100 0 0, 170 0 5, 240 0 10, 310 0 15, 500 400 55, 570 400 60, 640 400 65, 710 400 70)');
SELECT * FROM show('LINESTRING M (100 0 0, 170 0 5, 240 0 10, 310 0 15, 500 400 16, 570 400 17, 640 400 18, 710 400 19)');

-- The track and the network may each have any SRID.
CREATE TABLE projected AS
SELECT id, source, target, cost, reverse_cost, ST_SetSRID(ST_Translate(geom, 500000, 4500000), 32629) AS geom FROM streets;
SELECT roadnet.create_network('projected', 'projected');
SELECT edge, round(fraction::numeric, 3) AS fraction, round(distance) AS distance, ST_SRID(geom)
FROM roadnet.match_points('projected',
  ST_Transform('SRID=32629;LINESTRING(500700 4500004, 500500 4499994, 500300 4500395)'::geometry, 4326));

-- A long track is decided piece by piece, and stays whole.
SELECT count(*), max(part), sum(ST_Length(geom)) FROM roadnet.match_track('streets', (
  SELECT ST_Segmentize(ST_MakeLine('LINESTRING(200 0, 400 0, 400 400, 0 400, 0 0, 200 0)'::geometry), 50)
  FROM generate_series(1, 200)));

SELECT count(*) FROM roadnet.match_track('streets', NULL);
SELECT count(*) FROM roadnet.match_points('streets', 'LINESTRING EMPTY');
SELECT count(*), count(edge) FROM roadnet.match_points('streets', 'LINESTRING(5000 0, 6000 0)');
CALL test.refused('42804', $$SELECT roadnet.match_track('streets', 'POLYGON((0 0, 1 0, 1 1, 0 0))')$$);
CALL test.refused('22023', $$SELECT roadnet.match_track('streets', 'POINT(0 0)', 0)$$);
CALL test.refused('22023', $$SELECT roadnet.match_track('streets', 'POINT(0 0)', 'NaN')$$);
CALL test.refused('54000', $$SELECT roadnet.match_track('streets', ST_Segmentize('LINESTRING(0 0, 1000001 0)'::geometry, 1))$$);
DROP SCHEMA matching CASCADE;
