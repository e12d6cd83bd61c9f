-- Tables that create_edges could take for something else, and what a shapefile does to a map.
CREATE SCHEMA lookalikes;
SET search_path = lookalikes, public;
CREATE FUNCTION shown(edges regclass) RETURNS TABLE (source bigint, target bigint, cost numeric, reverse_cost numeric)
LANGUAGE plpgsql AS $$
BEGIN
  RETURN QUERY EXECUTE format('SELECT source, target, round(cost::numeric), round(reverse_cost::numeric) FROM %s ORDER BY id', edges);
  EXECUTE format('DROP TABLE %s', edges);
END $$;
CREATE FUNCTION line(wkt text) RETURNS geometry RETURN ST_Translate(ST_SetSRID(ST_CurveToLine(wkt::geometry, 4), 32631), 500000, 0);
CREATE FUNCTION street(n bigint) RETURNS geometry RETURN line(format('LINESTRING(%s 0, %s 0)', n * 100, n * 100 + 100));

-- Columns with the names of OpenStreetMap's and Overture's, and other values. The ring stays two-way.
CREATE TABLE tiger AS SELECT fclass, highway, tags::jsonb, 'A' AS class, 2 AS connectors, line(wkt) AS geom FROM (VALUES
  ('S1400', 'I-80', '["paved"]', 'CIRCULARSTRING(0 0,20 -20,40 0)'), ('S1200', NULL, '{"surveyed": 2020}', 'LINESTRING(40 0,140 0)'),
  ('residential', 'US 6', NULL, 'CIRCULARSTRING(0 0,20 20,40 0)')) v (fclass, highway, tags, wkt);
SELECT * FROM shown(roadnet.create_edges('tiger', 'e'));
CALL test.refused('42703', $$SELECT roadnet.create_edges('tiger', 'e', profile => 'car')$$);

-- No lines left.
CREATE TABLE stairs AS SELECT 'steps' AS fclass, 'B' AS oneway, street(1) AS geom;
CALL test.refused('22023', $$SELECT roadnet.create_edges('stairs', 'e', profile => 'car')$$);
UPDATE stairs SET geom = ST_Buffer(geom, 1);
CALL test.refused('22023', $$SELECT roadnet.create_edges('stairs', 'e')$$);
TRUNCATE stairs;
CALL test.refused('22023', $$SELECT roadnet.create_edges('stairs', 'e')$$);

-- A row for each direction, drawn beside the middle of the road, with text ids and metres a second.
CREATE TABLE links AS
SELECT 'J' || n + back AS "from", 'J' || n + 1 - back AS "to", CASE back WHEN 0 THEN 13.89 ELSE 8.33 END AS speed,
  CASE back WHEN 0 THEN street(n) ELSE ST_Translate(ST_Reverse(street(n)), 0, 3) END AS geom
FROM generate_series(0, 2) AS n, generate_series(0, 1) AS back ORDER BY n, back;
SELECT count(*) FROM shown(roadnet.create_edges('links', 'e', speed_column => 'speed'));
SELECT * FROM shown(roadnet.create_edges_with('links', 'e', speed_column => 'speed', speed_unit => 'm/s', row_per_direction => true));
CALL test.refused('22023', $$SELECT roadnet.create_edges_with('links', 'e', speed_unit => 'm/s')$$);
CALL test.refused('22023', $$SELECT roadnet.create_edges_with('links', 'e', speed_column => 'speed', speed_unit => 'furlongs')$$);
CALL test.refused('22023', $$SELECT roadnet.create_edges_with('links', 'e', oneway_column => 'to', row_per_direction => true)$$);

-- A unit in the value wins, and a profile gets the unit too.
CREATE TABLE limits AS SELECT 'primary' AS highway, false AS oneway, speed_mph, street(n) AS geom
FROM unnest('{25,25;45,12,30,55,36 km/h,10 m/s}'::text[]) WITH ORDINALITY AS u (speed_mph, n);
SET client_min_messages = warning;
SELECT cost FROM shown(roadnet.create_edges('limits', 'e', speed_column => 'speed_mph'));
SELECT cost FROM shown(roadnet.create_edges_with('limits', 'e', speed_column => 'speed_mph', speed_unit => 'mph'));
SELECT roadnet.create_edges_with('limits', 'by_profile', speed_column => 'speed_mph', speed_unit => 'mph', profile => 'car');
SELECT tags ->> 'maxspeed' AS maxspeed FROM by_profile ORDER BY id;

-- The new name does not get round a REVOKE.
BEGIN;
CREATE ROLE regress_mapper IN ROLE pg_read_all_data;
REVOKE EXECUTE ON FUNCTION roadnet.create_edges(regclass, text, float8, text, text, text, text, text, float8) FROM PUBLIC;
SET LOCAL ROLE regress_mapper;
CALL test.refused('42501', $$SELECT roadnet.create_edges_with('links', 'e')$$);
ROLLBACK;

-- Here "from" and "to" are house numbers, and would join nothing.
RESET client_min_messages;
CREATE TABLE addressed AS SELECT n * 100 + 1 AS "from", n * 100 + 99 AS "to", street(n) AS geom FROM generate_series(1, 3) AS n;
SELECT * FROM shown(roadnet.create_edges('addressed', 'e', oneway_column => ''));

-- A shapefile cuts names to 10 characters, and values to 254.
SET client_min_messages = warning;
CREATE TABLE overture AS SELECT 'a' AS id, 'residential' AS class, street(0) AS geom,
  '[{"connector_id": "w", "at": 0}, {"connector_id": "e", "at": 1}]' AS connectors,
  '[{"access_type": "denied", "when": {"heading": "backward"}}]' AS access_res, '[{"max_speed": {"value": 9, "unit": "km/h"}}]' AS speed_limi;
SELECT roadnet.create_edges('overture', 'whole', profile => 'car');
SELECT tags, reverse_cost FROM whole;
UPDATE overture SET access_res = left(access_res, 40);
CALL test.refused('22023', $$SELECT roadnet.create_edges('overture', 'e', profile => 'car')$$);
UPDATE overture SET connectors = left(connectors, 40);
CALL test.refused('22023', $$SELECT roadnet.create_edges('overture', 'e')$$);

CREATE TABLE osm AS SELECT 'residential' AS highway, motor_vehi, NULL::text AS other_tags, street(n) AS geom
FROM unnest('{no,NULL}'::text[]) WITH ORDINALITY AS u (motor_vehi, n);
SELECT count(*) FROM shown(roadnet.create_edges('osm', 'e', profile => 'car'));
UPDATE osm SET other_tags = '"lit"=>"yes",';
CALL test.refused('22023', $$SELECT roadnet.create_edges('osm', 'e', profile => 'car')$$);
UPDATE osm SET other_tags = '{"lit": "yes", "onew';
CALL test.refused('22023', $$SELECT roadnet.create_edges('osm', 'e', profile => 'car')$$);

CREATE TABLE costed AS SELECT 70 AS from_node_, 80 AS to_node_id, 5 AS cost, -1 AS reverse_co, street(0) AS geom;
SELECT * FROM shown(roadnet.create_edges('costed', 'e', cost_column => 'cost'));

DROP SCHEMA lookalikes CASCADE;
