-- The steps of create_edges that change lines. They work on its table pg_temp.roadnet_parts (part, line, level, …).

CREATE OR REPLACE FUNCTION roadnet_data.join_near_ends(tolerance float8, srid integer) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
  plane text;  -- a projection in metres around the data
BEGIN
  IF srid <> 0 THEN
    SELECT format('+proj=aeqd +lon_0=%s +lat_0=%s +datum=WGS84', ST_X(centre), ST_Y(centre)) INTO plane
    FROM (SELECT ST_Transform(ST_StartPoint(line), 4326) FROM pg_temp.roadnet_parts LIMIT 1) AS first (centre);
  END IF;
  WITH ends AS (
    SELECT part, is_last, point, count(*) OVER (PARTITION BY ST_X(point), ST_Y(point)) AS shared,
      ST_ClusterDBSCAN(CASE WHEN plane IS NULL THEN point ELSE ST_Transform(point, plane) END, tolerance, 1)
        OVER () AS cluster
    FROM pg_temp.roadnet_parts,
      LATERAL (VALUES (false, ST_StartPoint(line)), (true, ST_EndPoint(line))) AS v (is_last, point)
  ), moved AS (
    SELECT part, is_last, first_value(point) OVER (PARTITION BY cluster ORDER BY shared DESC, part, is_last) AS point
    FROM ends
  )
  UPDATE pg_temp.roadnet_parts p SET line = ST_SetPoint(ST_SetPoint(line, 0, points[1]), -1, points[2])
  FROM (SELECT part, array_agg(point ORDER BY is_last) AS points FROM moved GROUP BY part) m
  WHERE m.part = p.part;
END $$;
COMMENT ON FUNCTION roadnet_data.join_near_ends IS 'Moves line ends that lie within a tolerance onto one of them';

CREATE OR REPLACE FUNCTION roadnet_data.share_crossings() RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
  CREATE INDEX ON pg_temp.roadnet_parts USING gist (line);
  ANALYZE pg_temp.roadnet_parts;
  -- Each point is computed once, so that both lines get the very same coordinates.
  WITH crossings AS MATERIALIZED (
    SELECT a.part AS first, b.part AS second, ST_Points(ST_Intersection(a.line, b.line)) AS points
    FROM pg_temp.roadnet_parts a JOIN pg_temp.roadnet_parts b
      ON a.part < b.part AND a.level = b.level AND ST_Intersects(a.line, b.line)
  )
  UPDATE pg_temp.roadnet_parts p
  SET line = ST_Snap(line, c.points, 1e-12 * (1 + abs(ST_XMax(line)) + abs(ST_YMax(line))))
  FROM (SELECT part, ST_Points(ST_Collect(points)) AS points
        FROM crossings, unnest(ARRAY[first, second]) AS part GROUP BY part) c
  WHERE c.part = p.part;
END $$;
COMMENT ON FUNCTION roadnet_data.share_crossings IS 'Gives lines of one level a shape point wherever they cross';

CREATE OR REPLACE FUNCTION roadnet_data.cut_parts(at_shared_points boolean)
RETURNS TABLE (part bigint, first_point integer, source bigint, target bigint, geom geometry)
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
#variable_conflict use_column
BEGIN
  RETURN QUERY
  WITH points AS (
    SELECT part, d.path[1] AS i, ST_X(d.geom) AS x, ST_Y(d.geom) AS y, d.path[1] IN (1, ST_NPoints(line)) AS is_end
    FROM pg_temp.roadnet_parts, ST_DumpPoints(line) d
  ), counted AS (
    SELECT *, count(*) OVER (PARTITION BY x, y) AS uses FROM points WHERE is_end OR at_shared_points
  ), junctions AS (
    SELECT part, i, dense_rank() OVER (ORDER BY x, y) AS vertex FROM counted WHERE is_end OR uses > 1
  ), cuts AS (
    SELECT part, array_agg(i ORDER BY i) AS places, array_agg(vertex ORDER BY i) AS vertices
    FROM junctions GROUP BY part
  ), lines AS MATERIALIZED (
    SELECT part, line, places, vertices,
      CASE WHEN cardinality(places) > 2 THEN ARRAY(SELECT d.geom FROM ST_DumpPoints(line) d) END AS shape
    FROM cuts JOIN pg_temp.roadnet_parts USING (part)
  )
  SELECT part, places[n], vertices[n], vertices[n + 1], coalesce(ST_MakeLine(shape[places[n]:places[n + 1]]), line)
  FROM lines, generate_series(1, cardinality(places) - 1) AS n;
END $$;
COMMENT ON FUNCTION roadnet_data.cut_parts IS 'Cuts lines into edges and numbers their ends';

