CREATE OR REPLACE FUNCTION roadnet_data.load_parts(
    lines regclass, geom_column name, oneway_column name, speed_column name, level_column name,
    OUT attributes text, OUT srid integer)
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
  drawn text := format('ST_Force2D(ST_CurveToLine(l.%I::geometry))', geom_column);
  copied text;
  skipped bigint;
  srids integer[];
  unknown_code text;
BEGIN
  -- An attribute whose name an edge table uses for something else gets a prefix.
  SELECT string_agg(format(', l.%I AS a%s', attname, attnum), '' ORDER BY attnum),
    string_agg(format(', a%s AS %I', attnum, CASE
      WHEN lower(attname) ~ '^(line_)*(id|source|target|cost|reverse_cost|length_m|geom)$' THEN 'line_' || attname
      ELSE attname END), '' ORDER BY attnum)
  INTO copied, attributes
  FROM pg_attribute
  WHERE attrelid = lines AND attnum > 0 AND NOT attisdropped
    AND atttypid NOT IN ('geometry'::regtype, 'geography'::regtype);

  EXECUTE format($sql$
    CREATE TEMPORARY TABLE roadnet_parts AS
    SELECT row_number() OVER () AS part, ST_RemoveRepeatedPoints(d.geom) AS line, %s::text AS oneway,
      roadnet_data.speed_kmh(%s::text) AS speed, coalesce(nullif(btrim(%s::text), ''), '0') AS level %s
    FROM %s l LEFT JOIN ST_Dump(%s) d ON true $sql$,
    coalesce('l.' || quote_ident(oneway_column), 'NULL'), coalesce('l.' || quote_ident(speed_column), 'NULL'),
    coalesce('l.' || quote_ident(level_column), 'NULL'), copied, lines, drawn);
  DELETE FROM pg_temp.roadnet_parts WHERE (ST_Length(line) > 0 AND ST_Length(line) < 'Infinity') IS NOT TRUE;
  GET DIAGNOSTICS skipped = ROW_COUNT;
  IF skipped > 0 THEN
    RAISE WARNING 'skipped % geometries that are NULL, empty, of no length or not lines', skipped;
  END IF;

  SELECT array_agg(DISTINCT ST_SRID(line)), min(oneway) FILTER (WHERE roadnet_data.open_ways(oneway) IS NULL)
  INTO srids, unknown_code FROM pg_temp.roadnet_parts;
  IF unknown_code IS NOT NULL THEN
    RAISE invalid_parameter_value USING
      MESSAGE = format('unknown one-way code "%s" in column "%s"', unknown_code, oneway_column),
      HINT = 'Use yes/no/-1, true/false, 1/0, B/F/T or FT/TF; a view can translate other codes.';
  ELSIF cardinality(srids) > 1 THEN
    RAISE invalid_parameter_value USING MESSAGE = format('the lines have several SRIDs: %s', srids),
      HINT = 'Bring them into one with ST_Transform.';
  ELSIF srids[1] = 0 THEN
    RAISE NOTICE 'the lines have no SRID, so lengths are in their own units'
      USING HINT = 'For metres, set it first with UpdateGeometrySRID.';
  END IF;
  srid := coalesce(srids[1], 0);
  ANALYZE pg_temp.roadnet_parts (part);
END $$;
COMMENT ON FUNCTION roadnet_data.load_parts IS 'Copies the usable lines into a temporary table, a part a row';

CREATE OR REPLACE FUNCTION roadnet_data.new_table_name(given text, default_schema name) RETURNS text
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
  names text[] := parse_ident(given);
BEGIN
  IF cardinality(names) = 1 AND default_schema IS NOT NULL THEN
    names := default_schema::text || names;
  END IF;
  IF cardinality(names) IS DISTINCT FROM 2 THEN
    RAISE invalid_name USING MESSAGE = format('invalid value for edges_table: %L', given),
      HINT = 'Name a new table, as in ''roads_edges'' or ''public.roads_edges''.';
  ELSIF to_regclass(format('%I.%I', names[1], names[2])) IS NOT NULL THEN
    RAISE duplicate_table USING MESSAGE = format('relation "%s" already exists', given),
      HINT = 'Choose another name for edges_table, or drop that table first.';
  END IF;
  RETURN format('%I.%I', names[1], names[2]);
END $$;
COMMENT ON FUNCTION roadnet_data.new_table_name IS 'The qualified name for a table that does not exist yet';

CREATE OR REPLACE FUNCTION roadnet_data.make_edges(
    lines regclass, edges text, tolerance float8, split text, oneway_column text, speed_column text,
    level_column text, geom_column text, default_speed float8)
RETURNS regclass LANGUAGE plpgsql SET search_path FROM CURRENT SET jit = off SET work_mem = '64MB' AS $$
DECLARE
  loaded record;
  without_speed bigint;
BEGIN
  IF lines IS NULL THEN
    RAISE null_value_not_allowed USING MESSAGE = 'lines must not be NULL', HINT = 'Pass a table of lines.';
  ELSIF lower(split) NOT IN ('ends', 'shared_points', 'crossings') THEN
    RAISE invalid_parameter_value USING MESSAGE = format('invalid value for split: "%s"', split),
      HINT = 'Use ''ends'', ''shared_points'' or ''crossings''.';
  ELSIF NOT (tolerance >= 0 AND tolerance < 'Infinity' AND default_speed > 0 AND default_speed < 'Infinity') THEN
    RAISE invalid_parameter_value USING MESSAGE = 'invalid value for tolerance or default_speed',
      HINT = 'Use a tolerance of 0 or more metres, and a speed above 0 km/h.';
  END IF;
  SELECT * INTO loaded FROM roadnet_data.load_parts(lines, roadnet_data.geometry_column(lines, geom_column),
    roadnet_data.line_column(lines, oneway_column, '{oneway,one_way}', 'oneway_column'),
    roadnet_data.line_column(lines, speed_column, '{}', 'speed_column'),
    CASE WHEN lower(split) = 'crossings' OR level_column IS NOT NULL
      THEN roadnet_data.line_column(lines, level_column, '{layer,level,z_level}', 'level_column') END);

  SELECT count(*) INTO without_speed FROM pg_temp.roadnet_parts WHERE speed IS NULL AND speed_column IS NOT NULL;
  IF without_speed > 0 THEN
    RAISE WARNING '% lines have no speed, and get % km/h', without_speed, default_speed
      USING HINT = 'Pass default_speed to choose another.';
  END IF;
  IF tolerance > 0 THEN
    PERFORM roadnet_data.join_near_ends(tolerance, loaded.srid);
  END IF;
  IF lower(split) = 'crossings' THEN
    PERFORM roadnet_data.share_crossings();
  END IF;

  EXECUTE format($sql$
    CREATE TABLE %s AS
    WITH measured AS MATERIALIZED (SELECT *, roadnet_data.metres(geom) AS metres FROM roadnet_data.cut_parts($1))
    SELECT row_number() OVER (ORDER BY part, first_point) AS id, source, target,
      CASE ways WHEN 'backward' THEN -1 ELSE metres * per_metre END AS cost,
      CASE ways WHEN 'forward' THEN -1 ELSE metres * per_metre END AS reverse_cost,
      metres AS length_m %s, geom::geometry(LineString, %s) AS geom
    FROM measured JOIN (
      SELECT *, roadnet_data.open_ways(oneway) AS ways,
        CASE WHEN $2 THEN 3.6 / coalesce(speed, $3) ELSE 1 END AS per_metre
      FROM pg_temp.roadnet_parts OFFSET 0) parts USING (part)
    WHERE metres > 0 OR source <> target $sql$, edges, loaded.attributes, loaded.srid)
  USING lower(split) <> 'ends', speed_column IS NOT NULL, default_speed;
  DROP TABLE pg_temp.roadnet_parts;
  EXECUTE format('ALTER TABLE %1$s ADD PRIMARY KEY (id); CREATE INDEX ON %1$s USING gist (geom); ANALYZE %1$s', edges);
  RETURN edges::regclass;
END $$;
COMMENT ON FUNCTION roadnet_data.make_edges IS 'The work of create_edges, under a fixed search path';

CREATE OR REPLACE FUNCTION create_edges(
    lines regclass, edges_table text, tolerance float8 DEFAULT 0, split text DEFAULT 'shared_points',
    oneway_column text DEFAULT NULL, speed_column text DEFAULT NULL, level_column text DEFAULT NULL,
    geom_column text DEFAULT NULL, default_speed float8 DEFAULT 50)
RETURNS regclass LANGUAGE sql
RETURN roadnet_data.make_edges(
    lines, roadnet_data.new_table_name(edges_table, current_schema()), coalesce(tolerance, 0),
    coalesce(split, 'shared_points'), oneway_column, speed_column, level_column, geom_column,
    coalesce(default_speed, 50));
COMMENT ON FUNCTION create_edges IS 'Makes a routable edge table from plain lines, keeping their attributes';

