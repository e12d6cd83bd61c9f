CREATE SCHEMA areas;
SET search_path = areas, public;

-- A town of 100 m blocks, 6 km wide, with a lake. A river runs down it, with one bridge in the far north.
CREATE TABLE town_plan AS
  SELECT id, source, target, 100.0::float8 AS cost, CASE WHEN id % 7 = 0 THEN -1 ELSE 100.0 END::float8 AS reverse_cost,
    CASE WHEN id % 3 = 0 THEN ST_Reverse(line) ELSE line END AS geom
  FROM test.grid(60), ST_MakeLine(ST_Point(source % 60 * 100, source / 60 * 100),
    ST_Point(target % 60 * 100, target / 60 * 100)) AS line
  WHERE NOT ST_DWithin(line, ST_Point(1500, 1500), 600) AND NOT ST_Intersects(line, 'LINESTRING(3050 -1, 3050 5850)');

-- The same town in several systems. Two of them have the 180th meridian in its west.
CREATE FUNCTION placed(shape geometry, map text) RETURNS geometry LANGUAGE sql RETURN CASE
  WHEN map = 'plain' THEN shape
  WHEN map = 'feet' THEN ST_SetSRID(ST_Translate(ST_Scale(shape, 3.28, 3.28), 1e6, 2e5), 2263)
  WHEN map = 'degrees' THEN ST_Transform(ST_SetSRID(ST_Translate(shape, 5e5, 7e6), 32633), 4326)
  ELSE ST_Transform(ST_SetSRID(ST_Translate(shape, 817000, 8140000), 32760), 4326) END;
CREATE TABLE maps (map) AS VALUES ('plain'), ('feet'), ('degrees'), ('seam'), ('globe');
SET client_min_messages = warning;
DO $$
DECLARE map text;
BEGIN
  FOR map IN TABLE maps LOOP
    EXECUTE format('CREATE TABLE %I AS SELECT id, source, target, cost, reverse_cost, placed(geom, %1$L)::%s AS geom FROM town_plan',
      map, CASE map WHEN 'globe' THEN 'geography' ELSE 'geometry' END);
    EXECUTE format('ALTER TABLE %I ADD PRIMARY KEY (id); CREATE INDEX ON %1$I USING gist (geom)', map);
    PERFORM roadnet.create_network(map, map::regclass);
  END LOOP;
END $$;

-- Each area is drawn by a call of its own. It covers the one before, and is the same among other costs.
CREATE TABLE areas AS
  SELECT map, direction, margin, origin, max_cost, geom,
    lag(geom) OVER (PARTITION BY map, direction, margin ORDER BY max_cost) AS smaller
  FROM maps, placed(ST_Point(2730, 1000), map) AS origin,
    (VALUES ('from', NULL), ('to', NULL), ('from', 30)) AS kinds (direction, margin),
    unnest('{0, 400, 401, 2500, 6000, 9000, Infinity}'::float8[]) AS asked,
    roadnet.isochrone(map, origin, ARRAY[asked], direction, margin => margin);
SELECT map, count(*), bool_and(GeometryType(geom) = 'MULTIPOLYGON' AND ST_IsValid(geom)) AS valid,
  bool_and(ST_Covers(geom, smaller)) AS nested, bool_and(ST_Covers(geom, origin)) AS has_origin
FROM areas GROUP BY 1 ORDER BY 1;
SELECT count(*), bool_and(ST_AsEWKB(together.geom) = ST_AsEWKB(alone.geom)) AS same
FROM (SELECT map, direction, margin, origin, array_agg(max_cost) AS costs FROM areas GROUP BY 1, 2, 3, 4) calls
  CROSS JOIN roadnet.isochrone(map, origin, costs, direction, margin => margin) AS together
  JOIN areas alone USING (map, direction, margin, max_cost);

-- It covers the roads reached and the blocks between them, but neither the lake nor the far bank.
SELECT map, direction, margin,
  (SELECT bool_and(ST_Covers(areas.geom, ST_Points(road.geom)))
   FROM roadnet.service_area(map, origin, max_cost, direction) road) AS roads,
  ST_Covers(geom, placed(ST_Point(2550, 1050), map)) AS block,
  ST_Covers(geom, placed(ST_Point(1500, 1500), map)) AS lake,
  ST_Covers(geom, placed(ST_Point(3100, 1000), map)) AS far_bank
FROM areas WHERE max_cost = 6000 ORDER BY 1, 2, 3;

-- It ends where the cost runs out, whichever way the lines are drawn.
SELECT map, max(ST_Distance(corner.geom, roads)) < 50 AS close
FROM areas, ST_DumpPoints(geom) AS corner,
  LATERAL (SELECT ST_Collect(geom) AS roads FROM roadnet.service_area(map, origin, max_cost, direction)) reached
WHERE map = 'plain' AND max_cost = 400 AND margin = 30 GROUP BY 1;

-- It is split at the 180th meridian.
SELECT map, ST_XMin(geom), ST_XMax(geom), ST_NumGeometries(geom) AS parts,
  round(ST_Area(geom::geography) / 1e6) AS square_km
FROM areas WHERE map IN ('seam', 'globe') AND max_cost = 'Infinity' AND direction = 'from' AND margin IS NULL ORDER BY 1;

-- The margin is the reach beyond a road, in metres.
SELECT map, margin, ST_Covers(geom, placed(ST_Point(2700, -0.8 * margin), map)) AS within,
  ST_Covers(geom, placed(ST_Point(2700, -1.2 * margin), map)) AS beyond
FROM maps, unnest('{10, 200, 5000}'::float8[]) AS margin,
  roadnet.isochrone(map, placed(ST_Point(2730, 0), map), ARRAY[CASE margin WHEN 10 THEN 300 ELSE 1e5 END], margin => margin)
WHERE map <> 'globe' ORDER BY 1, 2;
SELECT map, margin, bool_and(ST_IsValid(geom) AND ST_Covers(geom, origin)) AS valid
FROM unnest('{plain, seam}'::text[]) AS map, placed(ST_Point(2730, 1000), map) AS origin,
  unnest('{1e-9, 1e6}'::float8[]) AS margin, roadnet.isochrone(map, origin, '{0, 500}', margin => margin)
GROUP BY 1, 2 ORDER BY 1, 2;

-- Several origins, and none.
SELECT max_cost, ST_NumGeometries(geom) AS parts
FROM roadnet.isochrone('plain', 'MULTIPOINT(250 200, 2730 1000, 5000 5050)', '{300, NULL, Infinity, 300}');
SELECT count(*) FROM roadnet.isochrone('plain', NULL, '{300}');
SELECT count(*) FROM roadnet.isochrone('plain', 'POINT(0 0)', '{}');

-- Roads round the world and to both poles.
CREATE TABLE world AS
  SELECT i AS id, i AS source, (i + 1) % 36 AS target, 1 AS cost,
    ST_MakeLine(ST_Point(i * 10 - 180, 0, 4326), ST_Point(i * 10 - 170, 0, 4326)) AS geom
  FROM generate_series(0, 35) AS i
  UNION ALL VALUES (40, 18, 40, 9, 'SRID=4326;LINESTRING(0 0, 0 90)'::geometry), (41, 18, 41, 9, 'SRID=4326;LINESTRING(0 0, 0 -90)');
SELECT roadnet.create_network('world', 'world', directed => false);
SELECT margin, bool_and(ST_IsValid(geom)) AS valid, bool_and(ST_Covers(geom, smaller)) AS nested,
  bool_and(ST_Covers(ST_MakeEnvelope(-180, -90, 180, 90, 4326), geom)) AS on_globe,
  bool_or(ST_Covers(geom, 'SRID=4326;LINESTRING(-180 0, 180 0)')) AS equator
FROM (SELECT *, lag(geom) OVER (PARTITION BY margin ORDER BY seq) AS smaller
      FROM unnest('{NULL, 1e6}'::float8[]) AS margin,
        roadnet.isochrone('world', ST_Point(175, 0, 4326), '{0.01, 1, 10, 20, Infinity}', margin => margin)) bands
GROUP BY 1 ORDER BY 1;

-- Cells are not quite square, which must not move the place where a cost runs out on a road that bends.
CREATE TABLE bend (id, source, target, cost, geom) AS VALUES
  (1, 1, 2, 1000, 'SRID=4326;LINESTRING(1.5 42.5, 1.55 42.5, 1.55 42.54)'::geometry),
  (2, 1, 3, 1000, 'SRID=4326;LINESTRING(1.5 42.5, 1.5 42.46, 1.45 42.46)');
SELECT roadnet.create_network('bend', 'bend');
SELECT count(*) AS pieces, count(*) FILTER (WHERE NOT ST_Covers(i.geom, s.geom)) AS outside
FROM roadnet.isochrone('bend', ST_Point(1.5, 42.5), '{300, 400, 450, 500, 550, 600, 700}', connected => false) i,
  roadnet.service_area('bend', ST_Point(1.5, 42.5), i.max_cost, connected => false) s;

-- A forbidden turn leaves a street out.
CREATE TABLE fork (id, source, target, cost, geom) AS VALUES
  (1, 1, 2, 1000, 'LINESTRING(0 0, 1000 0)'::geometry), (2, 2, 3, 1000, 'LINESTRING(1000 0, 1000 1000)'),
  (3, 2, 4, 1000, 'LINESTRING(1000 0, 2000 0)');
CREATE TABLE fork_turns (path) AS VALUES ('{1, 2}'::bigint[]);
SELECT roadnet.create_network('fork', 'fork', turns => 'fork_turns');
SELECT ST_Covers(geom, ST_Point(1000, 500)) AS left_street, ST_Covers(geom, ST_Point(1500, 0)) AS straight_on
FROM roadnet.isochrone('fork', ST_Point(100, 0), '{2000}', connected => false);

CALL test.refused('22023', $$SELECT roadnet.isochrone('plain', ST_Point(0, 0), '{NaN}')$$);
CALL test.refused('22023', $$SELECT roadnet.isochrone('plain', ST_Point(0, 0), '{1}', margin => 0)$$);
CALL test.refused('22023', $$SELECT roadnet.isochrone('plain', ST_Point(0, 0), '{1}', 'round')$$);

DROP SCHEMA areas CASCADE;
