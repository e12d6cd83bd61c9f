-- An imported map keeps its rows, and its routes between points. Each point lies on a plain two-way street.
SELECT md5(string_agg(concat_ws(' ', id, source, target, car_cost, reverse_car_cost, bike_cost, foot_cost, geom), ' ' ORDER BY id))
FROM town_edges;

WITH stop AS (SELECT osm_id, ST_LineInterpolatePoint(geom, 0.3) AS point FROM town_edges WHERE osm_id IN (22, 80, 147, 216))
SELECT network, a.osm_id, b.osm_id,
  (SELECT cost::numeric(20, 6) FROM roadnet.route(network, a.point, b.point)),
  (SELECT cost::numeric(20, 6) FROM roadnet.constrained_route(network, a.point, b.point, 'NOT toll'))
FROM unnest('{town_car,town_bike,town_foot}'::text[]) AS network, stop AS a, stop AS b
ORDER BY 1, 2, 3, 4;
