-- A bad point or shape costs about as much as a good one. Work is counted in rows read.
CREATE SCHEMA bad_points;
SET search_path = bad_points, public;
SET client_min_messages = error;
CREATE TABLE degrees AS
SELECT id, source, target, cost, reverse_cost, ST_SetSRID(ST_MakeLine(
  ST_Point(-93 + source % 71 * 0.001, 45 + source / 71 * 0.001), ST_Point(-93 + target % 71 * 0.001, 45 + target / 71 * 0.001)), 4326) AS geom
FROM test.grid(71);
CREATE TABLE utm AS SELECT id, source, target, cost, reverse_cost, ST_Transform(geom, 32615) AS geom FROM degrees;
CREATE TABLE globe AS SELECT id, source, target, cost, reverse_cost, geom::geography FROM degrees;
CREATE TABLE viewed AS TABLE degrees;
CREATE VIEW seen AS TABLE viewed;
CREATE TABLE maps (network, edges) AS VALUES ('degrees', 'degrees'::regclass), ('utm', 'utm'), ('globe', 'globe'), ('seen', 'viewed');
DO $$ DECLARE map record; BEGIN
  FOR map IN TABLE maps LOOP
    EXECUTE format('ALTER TABLE %s ADD PRIMARY KEY (id); CREATE INDEX %1$s_lines ON %1$s USING gist (geom); ANALYZE %1$s', map.edges);
    PERFORM roadnet.create_network(map.network, map.network::regclass);
  END LOOP;
END $$;

CREATE FUNCTION rows_read(edges regclass) RETURNS bigint LANGUAGE sql AS $$
  SELECT pg_stat_get_xact_tuples_returned(edges) + sum(pg_stat_get_xact_tuples_fetched(indexrelid)) FROM pg_index WHERE indrelid = edges
$$;
-- For each map, the query's value, and a mark if it read more rows than that.
CREATE FUNCTION on_each(query text, most_rows int) RETURNS text LANGUAGE plpgsql AS $$
DECLARE map record; before bigint; answer text; answers text[];
BEGIN
  FOR map IN TABLE maps LOOP
    before := rows_read(map.edges);
    EXECUTE 'SELECT ' || query INTO answer USING map.network;
    answers := answers || concat(answer, CASE WHEN rows_read(map.edges) - before > most_rows THEN ' after ' || rows_read(map.edges) - before || ' rows' END);
  END LOOP;
  RETURN array_to_string(answers, ', ');
END $$;

-- PostgreSQL counts roadnet's own scans, so the index does not look unused.
BEGIN;
SELECT pg_stat_get_xact_numscans('degrees_lines'::regclass) AS scans, rows_read('degrees') AS rows \gset
SELECT count(*) FROM roadnet.snap('degrees', ST_Point(-92.9705, 45.03, 4326));
SELECT pg_stat_get_xact_numscans('degrees_lines'::regclass) > :scans AS scanned, rows_read('degrees') > :rows AS fetched;
COMMIT;

SELECT x, y, on_each(format('count(*) FROM roadnet.snap($1, ST_Point(%L, %L, 4326))', x, y), 1000)
FROM (VALUES (0::float8, 0::float8), (45.03, -92.97), (45.03, -89.99), (0, 90), (87, -45), (-93.5, 45.03), (1e15, 45),
  (1e300, 1e300), ('NaN', 45)) p (x, y);
SELECT on_each($$count(*) FROM roadnet.snap($1, ST_Point(1e30, -1e30))$$, 300) AS in_its_own_units;
SELECT on_each($$count(agg_cost) FROM roadnet.route_matrix($1, ARRAY[ST_Point(0, 0, 4326), ST_Point(-92.99, 45.01, 4326)],
  ARRAY[ST_Point(-92.98, 45.02, 4326)])$$, 300) AS beside_good_points;
-- Without a limit, it still finds the very nearest road.
SELECT x, y, on_each(format($$abs(distance / %s - 1) < 1e-6 FROM roadnet.snap($1, ST_Point(%s, %s, 4326), 'Infinity')$$, least_distance, x, y), 5000)
FROM (VALUES (-30, 0), (-93.5, 44), (-100, 89.9), (-91, -60), (-95, 46)) p (x, y),
  LATERAL (SELECT min(ST_DistanceSphere(ST_Point(x, y, 4326), geom)) AS least_distance FROM degrees) d;
SELECT on_each($$edge FROM roadnet.snap($1, ST_Point(360 - 92.9705, 45.03, 4326))$$, 300) AS from_0_to_360;
-- The warning of each statement costs little too.
BEGIN;
CREATE TABLE counts AS SELECT network, edges, rows_read(edges) AS before FROM maps;
SELECT count(*) FROM roadnet.snap('degrees', ST_Point(0, 0, 4326));
SELECT count(*) FROM roadnet.snap('utm', ST_Point(0, 0));
SELECT count(*) FROM roadnet.snap('globe', ST_Point(0, 0, 4326));
SELECT count(*) FROM roadnet.snap('seen', ST_Point(0, 0, 4326));
SELECT network, rows_read(edges) - before < 5000 AS read_few FROM counts;
SET LOCAL client_min_messages = warning;
SELECT count(*) FROM roadnet.snap('utm', ST_Point(0, 0, 4326));
COMMIT;

-- Tracks with failed fixes at the start, in the middle and at the end.
SELECT bad, on_each(format($$count(*) FROM roadnet.match_track($1, %L)$$, track), 1500)
FROM (VALUES ('{}'::int[]), ('{1}'), ('{2}'), ('{10}'), ('{8,9,10,11,12}'), ('{19}'), ('{20}')) v (bad),
  LATERAL (SELECT ST_MakeLine(CASE WHEN i = ANY (bad) THEN ST_Point(0, 0, 4326) ELSE ST_Point(-92.9895 + i * 0.001, 45.03, 4326) END ORDER BY i) AS track
           FROM generate_series(1, 20) i) t;

-- Shapes that cross themselves a hundred million times, and one with a corner at 0, 0.
CREATE TABLE shapes AS
SELECT 'scribble' AS name, ST_MakeLine(ST_Point(-92.9655 + 0.002 * cos(i * 2.4), 45.0305 + 0.002 * sin(i * 2.4), 4326) ORDER BY i) AS shape
FROM generate_series(1, 30000) i;
INSERT INTO shapes SELECT 'scribbled area', ST_MakePolygon(ST_AddPoint(shape, ST_StartPoint(shape))) FROM shapes;
INSERT INTO shapes VALUES ('stray corner', 'SRID=4326;POLYGON((-92.9665 45.0302,-92.9665 45.0298,-60 0,-92.9665 45.0302))');
DELETE FROM maps WHERE network = 'globe';
SET statement_timeout = '3min';
SELECT name, on_each(format($$round(cost) FROM roadnet.route($1, ST_Point(-92.9678, 45.03, 4326), ST_Point(-92.96, 45.031, 4326), avoid => %L)$$, shape), 5000)
FROM shapes;
RESET statement_timeout;

-- A shape closes just the lines that PostGIS says it meets. On a coarse grid, many only touch.
CREATE TABLE lone AS SELECT 1 AS id, 1 AS source, 2 AS target, 1 AS cost, 1 AS reverse_cost, 'LINESTRING(0 0,1 0)'::geometry AS geom;
SELECT FROM roadnet.create_network('lone', 'lone');
CREATE FUNCTION is_closed(line geometry, shape geometry) RETURNS boolean LANGUAGE sql AS $$
  UPDATE lone SET geom = line;
  SELECT NOT EXISTS (SELECT FROM roadnet.route('lone', ST_StartPoint(line), ST_EndPoint(line), avoid => shape))
$$;
WITH lines AS (SELECT ST_MakeLine(ARRAY[ST_Point(i % 9, i % 11), ST_Point(i % 9 + i % 2, i % 11 + 1 - i % 2), ST_Point(i % 9 + 2, i % 11 + i % 5)]) AS line
               FROM generate_series(1, 150) i),
trials AS MATERIALIZED (SELECT shape, EXISTS (SELECT FROM ST_Dump(ST_CurveToLine(shape)) part WHERE ST_Intersects(line, part.geom)) AS meets, is_closed(line, shape) AS closed
  FROM lines, unnest(ARRAY['POINT(4 4)', 'MULTIPOINT(1 1,EMPTY,5.5 7)', 'LINESTRING(0 0,3 9,3 2,8 2)', 'TRIANGLE((0 0,9 3,3 9,0 0))',
    'POLYGON Z((1 1 0,9 1 0,9 10 0,1 10 0,1 1 0),(2 2 0,8 2 0,8 9 0,2 9 0,2 2 0))', 'CURVEPOLYGON(CIRCULARSTRING(1.1 5,8.3 5,1.1 5))',
    'MULTIPOLYGON(((0 0,5 0,0 5,0 0)),((5 5,9 5,9 12,5 12,5 5)))']::geometry[]) shape)
SELECT GeometryType(shape), count(*) FILTER (WHERE meets) AS met, count(*) FILTER (WHERE meets <> closed) AS wrong FROM trials GROUP BY 1 ORDER BY 1;
SELECT is_closed('LINESTRING(4 4,5 5)', 'GEOMETRYCOLLECTION(POLYGON((0 0,9 0,9 9,0 9,0 0)),POLYGON((1 1,8 1,8 8,1 8,1 1)))') AS under_two,
  is_closed('LINESTRING(4 4,5 5)', ST_MakeEnvelope(-1e300, -1e300, 1e300, 1e300)) AS under_a_vast_one,
  is_closed('LINESTRING(4 4,5 5)', 'POLYGON EMPTY') AS under_none;

-- Only a two-dimensional GiST index finds the nearest lines.
CREATE TABLE odd AS SELECT * FROM degrees WHERE id <= 3;
CREATE INDEX ON odd USING gist (geom gist_geometry_ops_nd);
CREATE INDEX ON odd USING spgist (geom);
CREATE INDEX ON odd (geom);
CREATE INDEX ON odd USING brin (id);
SET client_min_messages = notice;
SELECT FROM roadnet.create_network('odd', 'odd');
SELECT FROM roadnet.create_network('globe_again', 'globe');
SET client_min_messages = error;

-- Angles in grads from Paris, in degrees from Rome, and in radians.
INSERT INTO spatial_ref_sys VALUES (990001, NULL, NULL,
  'GEOGCS["radians",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["radian",1]]', '+proj=longlat +datum=WGS84');
CREATE FUNCTION in_srid(srid int, OUT length_m numeric, OUT of_edges numeric, OUT snap_m numeric, OUT hectares numeric) LANGUAGE plpgsql AS $$
DECLARE lines text := 'lines_' || srid; edges text := 'edges_' || srid;
BEGIN
  EXECUTE format($q$CREATE TABLE %I AS SELECT ST_Transform(ST_SetSRID(line::geometry, 4326), %s) AS geom
    FROM unnest('{"LINESTRING(7 45,7.01 45)","LINESTRING(7.01 45,7.01 45.01)"}'::text[]) line$q$, lines, srid);
  PERFORM roadnet.create_network(edges, roadnet.create_edges(lines::regclass, edges));
  SELECT round(r.length_m), round(r.cost) INTO length_m, of_edges FROM roadnet.route(edges, ST_Point(7, 45, 4326), ST_Point(7.01, 45.01, 4326)) r;
  SELECT round(distance) INTO snap_m FROM roadnet.snap(edges, ST_Point(7.005, 44.999, 4326));
  SELECT round(ST_Area(ST_Transform(geom, 4326)::geography) / 1e4) INTO hectares FROM roadnet.isochrone(edges, ST_Point(7, 45, 4326), '{5000}', margin => 100);
END $$;
SELECT srid, i.* FROM unnest('{4326,4807,4806,990001}'::int[]) srid, in_srid(srid) i;
DELETE FROM spatial_ref_sys WHERE srid = 990001;

DROP SCHEMA bad_points CASCADE;
