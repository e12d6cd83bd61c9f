-- Follows tour.sql: writes a route between points and the isochrones of its start as GeoJSON and as SVG.
\echo
\echo '== The same trip between points, and what its start reaches'
SELECT geom_column FROM roadnet.networks \gset
CREATE TEMP TABLE ends AS SELECT id = :start AS is_start, geom FROM roadnet.vertices('demo') WHERE id IN (:start, :finish);
CREATE TEMP TABLE shapes AS
WITH trip AS (
  SELECT cost, trip.geom, a.geom AS origin
  FROM ends a, ends b, roadnet.route('demo', a.geom, b.geom) AS trip WHERE a.is_start AND NOT b.is_start)
SELECT 'route' AS kind, round(cost) AS seconds, geom FROM trip
UNION ALL
SELECT 'isochrone', max_cost, area.geom
FROM trip, roadnet.isochrone('demo', origin, ARRAY[round(cost / 5), round(cost * 2 / 5), round(cost * 3 / 5)]) AS area;
SELECT kind, seconds, ST_NPoints(geom) AS points FROM shapes;

\pset format unaligned
\pset tuples_only on
SELECT json_build_object('type', 'FeatureCollection', 'features',
  json_agg(ST_AsGeoJSON(shapes, 'geom', 6)::json ORDER BY kind, seconds DESC))
FROM shapes \g route.geojson

WITH drawn (layer, style, geom) AS (
  SELECT 1, 'fill="#1a9ab0" fill-opacity=".3" fill-rule="evenodd"', geom FROM shapes WHERE kind = 'isochrone'
  UNION ALL SELECT 2, 'fill="none" stroke="#8a8f98" stroke-width=".4"', ST_Collect(:"geom_column") FROM :edges
  UNION ALL SELECT 3, 'fill="none" stroke="#c2185b" stroke-width="4"', geom FROM shapes WHERE kind = 'route'),
projected AS (SELECT layer, style, ST_Transform(geom, 3857) AS geom FROM drawn),
frame AS (
  SELECT ST_XMin(box) AS west, ST_YMax(box) AS north, scale, ceil((ST_YMax(box) - ST_YMin(box)) * scale) AS height
  FROM (SELECT ST_Extent(geom) AS box FROM projected) AS whole,
    LATERAL (SELECT 1000 / greatest(ST_XMax(box) - ST_XMin(box), 1) AS scale) AS fitted)
SELECT format('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1000 %s" style="background: white">%s'
              '<text x="5" y="%s" font-size="14">%s</text></svg>', height + 24,
  string_agg(format('<path %s d="%s"/>', style, ST_AsSVG(ST_TransScale(geom, -west, -north, scale, scale), 0, 1)),
             '' ORDER BY layer), height + 18, :'credit')
FROM projected, frame GROUP BY height \g route.svg
