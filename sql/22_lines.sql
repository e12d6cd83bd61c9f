CREATE SCHEMA lines;
SET search_path = lines, public;
CREATE FUNCTION shown(edges regclass) RETURNS TABLE (source bigint, target bigint, cost numeric, reverse_cost numeric, line text)
LANGUAGE plpgsql AS $$
BEGIN
  RETURN QUERY EXECUTE format('SELECT source, target, round(cost::numeric, 1), round(reverse_cost::numeric, 1), ST_AsText(geom, 3) FROM %s ORDER BY id', edges);
END $$;

CREATE TABLE roads (id int, name text, "Layer" int, geom geometry);
INSERT INTO roads VALUES
  (1, 'main', NULL, 'LINESTRING(0 0, 10 0, 20 0, 30 0, 40 0)'), (2, 'side', 0, 'LINESTRING M (10 10 1, 10 0 2)'),
  (3, 'loop', 0, 'MULTILINESTRING Z ((20 0 5, 25 5 5, 30 0 5), (50 0 5, 60 0 5))'), (4, 'bridge', 1, 'LINESTRING(5 -5, 5 5)'),
  (5, 'crossing', 0, 'LINESTRING(35 -5, 36 5)'), (6, 'null', 0, NULL), (7, 'empty', 0, 'LINESTRING EMPTY'),
  (8, 'dot', 0, 'LINESTRING(1 1, 1 1)');
SELECT * FROM shown(roadnet.create_edges('roads', 'shared'));
SELECT DISTINCT line_id, name FROM shared ORDER BY 1;
SET client_min_messages = error;
SELECT count(*) FROM shown(roadnet.create_edges('roads', '"Just Ends"', split => 'ENDS'));
RESET client_min_messages;
SELECT * FROM shown(roadnet.create_edges('roads', 'lines.crossed', split => 'crossings')) WHERE line ~ '35|\(5 ';
SELECT count(*) AS input_rows FROM roads;

-- Every one-way code, and speeds that are missing.
CREATE TABLE coded AS
  SELECT code AS "OneWay", (ARRAY['36', '0', NULL, '10 mph'])[least(i, 4)] AS speed, ST_MakeLine(ST_Point(0, i), ST_Point(100, i)) AS geom
  FROM unnest('{yes,NO,-1,True,false,1,0,b,F,T,ft,TF,NULL}'::text[]) WITH ORDINALITY AS c (code, i);
SELECT roadnet.create_edges('coded', 'coded_edges', speed_column => 'speed');
SELECT "OneWay", speed, round(cost) AS cost, round(reverse_cost) AS reverse_cost FROM coded_edges ORDER BY id;
UPDATE coded SET "OneWay" = 'sometimes' WHERE "OneWay" = 'b';
CALL test.refused('22023', $$SELECT roadnet.create_edges('coded', 'never')$$);
CALL test.refused('42P07', $$SELECT roadnet.create_edges('roads', 'shared')$$);
CALL test.refused('22023', $$SELECT roadnet.create_edges('roads', 'never', split => 'x')$$);
CALL test.refused('42703', $$SELECT roadnet.create_edges('roads', 'never', speed_column => 'x"; DROP')$$);

-- Lengths are metres in feet, in geography and along curves.
CREATE TABLE feet AS SELECT 'SRID=2263;CIRCULARSTRING(1000000 200000, 1000100 200100, 1000200 200000)'::geometry AS geom;
SELECT cost FROM shown(roadnet.create_edges('feet', 'feet_edges'));

-- Ends 20 cm apart, a duplicate and a trap.
CREATE TABLE gappy (oneway boolean, shape geography);
INSERT INTO gappy VALUES
  (false, 'LINESTRING(9.998 60, 9.999 60)'), (false, 'LINESTRING(9.999 60, 10 60)'), (false, 'LINESTRING(10.0000036 60, 10.001 60)'),
  (false, 'LINESTRING(9.999 60, 9.998 60)'), (true, 'LINESTRING(9.999 60, 9.999 60.001)');
CALL test.quietly($$SELECT roadnet.create_network('apart', roadnet.create_edges('gappy', 'apart'))$$);
SELECT seq, problem, edge, ST_AsEWKT(geom) FROM roadnet.diagnose('apart');
CALL test.quietly($$SELECT roadnet.create_network('joined', roadnet.create_edges('gappy', 'joined', tolerance => 0.5))$$);
SET search_path = '';
SELECT problem, edge FROM roadnet.diagnose('joined');
SELECT round(cost) AS cost FROM roadnet.route('joined', public.ST_Point(9.998, 60, 4326), public.ST_Point(10.001, 60, 4326));
SET search_path = lines, public;
CALL test.create_town('bare');
SELECT * FROM roadnet.diagnose('bare');
CALL test.refused('42704', $$SELECT roadnet.diagnose('nowhere')$$);

SET client_min_messages = warning;
DROP SCHEMA lines CASCADE;
