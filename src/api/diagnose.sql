CREATE OR REPLACE FUNCTION roadnet_data.metres(line geometry) RETURNS float8 LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE ST_SRID(line) WHEN 0 THEN ST_Length(line) ELSE ST_Length(ST_Transform(line, 4326)::geography) END;
COMMENT ON FUNCTION roadnet_data.metres IS 'The length of a line in metres, or without an SRID in its own units';

CREATE OR REPLACE FUNCTION roadnet_data.find_problems(
    network text, tolerance float8, misfit_rules bigint[], cut_off bigint[])
RETURNS TABLE (seq integer, problem text, edge bigint, geom geometry)
LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path FROM CURRENT SET jit = off COST 1000000 AS $$
DECLARE
  defined record;
  near_misses text := '';
BEGIN
  SELECT * INTO STRICT defined FROM roadnet.networks WHERE name = network;
  IF defined.geom_column IS NOT NULL THEN
    -- Edges that touch the dead end's own edge are near it by right.
    near_misses := format($sql$
      UNION ALL
      SELECT 'near miss', dead.edge, v.geom
      FROM (SELECT vertex, min(id) AS edge, min(other) AS other
            FROM edges, LATERAL (VALUES (source, target), (target, source)) AS ends (vertex, other)
            GROUP BY vertex HAVING min(other) = max(other)) dead
        JOIN vertices v ON v.id = dead.vertex AND v.geom IS NOT NULL
      WHERE EXISTS (
        SELECT FROM (
          SELECT e.%1$I::geometry AS line FROM %2$s e
          WHERE e.%3$I NOT IN (dead.vertex, dead.other) AND e.%4$I NOT IN (dead.vertex, dead.other)
          ORDER BY e.%1$I <-> v.geom::%5$s LIMIT 2) nearby
        WHERE roadnet_data.metres(ST_ShortestLine(v.geom, line)) <= $2) $sql$,
      defined.geom_column, defined.edges, defined.source_column, defined.target_column,
      (SELECT atttypid::regtype FROM pg_attribute WHERE attrelid = defined.edges AND attname = defined.geom_column));
  END IF;

  RETURN QUERY EXECUTE format($sql$
    WITH edges AS MATERIALIZED (
      SELECT e.%I::bigint AS id, e.%I::bigint AS source, e.%I::bigint AS target, %s::geometry AS geom,
        %s AS two_way
      FROM %s e
    ), vertices AS MATERIALIZED (
      SELECT * FROM roadnet.vertices($1)
    ), main AS (
      SELECT min(id) AS id FROM vertices WHERE component = 1
    ), linked AS (
      SELECT node FROM main, roadnet.distances_from($1, id) UNION SELECT node FROM main, roadnet.distances_to($1, id)
    ), outside AS MATERIALIZED (
      SELECT id, node IS NOT NULL AS is_linked FROM vertices LEFT JOIN linked ON node = id WHERE component > 1
    ), problems (problem, edge, geom) AS (
      SELECT CASE WHEN s.is_linked OR t.is_linked THEN 'one-way trap' ELSE 'island' END, e.id, e.geom
      FROM edges e LEFT JOIN outside s ON s.id = source LEFT JOIN outside t ON t.id = target
      WHERE s.id IS NOT NULL OR t.id IS NOT NULL
      UNION ALL
      SELECT 'duplicate', id, geom
      FROM (SELECT id, geom, row_number() OVER (
              PARTITION BY least(source, target), greatest(source, target), two_way OR source < target,
                ST_AsBinary(CASE WHEN source > target THEN ST_Reverse(geom) ELSE geom END), two_way
              ORDER BY id) AS copy
            FROM edges) numbered
      WHERE copy > 1
      UNION ALL
      SELECT 'rule matches nothing', id, geom FROM unnest($3) AS id LEFT JOIN edges USING (id)
      UNION ALL
      SELECT 'cut off by turns', id, geom FROM unnest($4) AS id LEFT JOIN edges USING (id)
      %s
    )
    SELECT (row_number() OVER (ORDER BY problem, edge, geom))::integer, problem, edge, geom FROM problems $sql$,
    defined.id_column, defined.source_column, defined.target_column,
    coalesce('e.' || quote_ident(defined.geom_column), 'NULL'),
    CASE WHEN defined.directed AND defined.reverse_cost_column IS NOT NULL AND defined.cost_column IS NOT NULL
      THEN format('e.%I >= 0 AND e.%I >= 0', defined.cost_column, defined.reverse_cost_column)
      ELSE (NOT defined.directed)::text END,
    defined.edges, near_misses)
  USING network, tolerance, misfit_rules, cut_off;
END $$;
COMMENT ON FUNCTION roadnet_data.find_problems IS 'The work of diagnose, once the edges are locked';

CREATE OR REPLACE FUNCTION diagnose(network text, tolerance float8 DEFAULT 2)
RETURNS TABLE (seq integer, problem text, edge bigint, geom geometry)
AS 'MODULE_PATHNAME', 'roadnet_diagnose' LANGUAGE c STABLE PARALLEL SAFE COST 1000000;
COMMENT ON FUNCTION diagnose IS 'Why routes may be missing: islands, one-way traps, near misses, duplicates and faulty turn rules';

