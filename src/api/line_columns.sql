-- Reading the columns of a table of plain lines. Functions marked FROM CURRENT keep this script's search path, which
-- holds PostGIS wherever it is installed.

CREATE OR REPLACE FUNCTION roadnet_data.line_column(lines regclass, named text, usual_names text[], argument text) RETURNS name
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
  wanted text[] := CASE WHEN named IS NULL THEN usual_names ELSE ARRAY[lower(named)] END;
  chosen name;
BEGIN
  SELECT attname INTO chosen FROM pg_attribute
  WHERE attrelid = lines AND attnum > 0 AND NOT attisdropped AND lower(attname) = ANY (wanted)
  ORDER BY attname = named DESC, array_position(wanted, lower(attname)), attnum;
  IF chosen IS NULL AND named IS NOT NULL THEN
    RAISE undefined_column USING MESSAGE = format('column "%s" of %s does not exist', named, lines),
      HINT = format('Give %s the name of one of its columns.', argument);
  ELSIF chosen IS NOT NULL AND named IS NULL THEN
    RAISE NOTICE 'taking "%" as %', chosen, argument;
  END IF;
  RETURN chosen;
END $$;
COMMENT ON FUNCTION roadnet_data.line_column IS 'The named column, or else one with a usual name';

CREATE OR REPLACE FUNCTION roadnet_data.geometry_column(lines regclass, named text) RETURNS name
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
  wanted name := roadnet_data.line_column(lines, named, '{}', 'geom_column');
  names name[] := ARRAY(
    SELECT attname FROM pg_attribute
    WHERE attrelid = lines AND NOT attisdropped AND atttypid IN ('geometry'::regtype, 'geography'::regtype)
      AND attname = coalesce(wanted, attname) ORDER BY attnum);
BEGIN
  IF cardinality(names) = 0 THEN
    RAISE undefined_column USING MESSAGE = format('%s has no geometry column%s', lines, ' "' || wanted || '"'),
      HINT = 'Lines need a geometry or geography column.';
  ELSIF cardinality(names) > 1 THEN
    RAISE ambiguous_column USING MESSAGE = format('%s has several geometry columns: %s', lines, names),
      HINT = format('Choose one, as in geom_column => %L.', names[1]);
  END IF;
  RETURN names[1];
END $$;
COMMENT ON FUNCTION roadnet_data.geometry_column IS 'The named geometry column, or else the only one';

CREATE OR REPLACE FUNCTION roadnet_data.open_ways(code text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
  WHEN coalesce(lower(btrim(code)), '') ~ '^(|no|false|b|0(\.0*)?)$' THEN 'both'
  WHEN lower(btrim(code)) ~ '^(yes|true|f|ft|1(\.0*)?)$' THEN 'forward'
  WHEN lower(btrim(code)) ~ '^(t|tf|-1(\.0*)?)$' THEN 'backward'
END;
COMMENT ON FUNCTION roadnet_data.open_ways IS 'What a one-way code means: both, forward or backward; NULL if unknown';

CREATE OR REPLACE FUNCTION roadnet_data.speed_kmh(speed text) RETURNS float8 LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN nullif(substring(speed FROM '^\s*([0-9]{1,6}(?:\.[0-9]{1,20})?)\s*(?:km/h|mph)?\s*$')::float8, 0)
  * CASE WHEN speed LIKE '%mph%' THEN 1.609344 ELSE 1 END;
COMMENT ON FUNCTION roadnet_data.speed_kmh IS 'A speed in km/h; NULL if it is zero or no number';

CREATE OR REPLACE FUNCTION roadnet_data.metres(line geometry) RETURNS float8 LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE ST_SRID(line) WHEN 0 THEN ST_Length(line) ELSE ST_Length(ST_Transform(line, 4326)::geography) END;
COMMENT ON FUNCTION roadnet_data.metres IS 'The length of a line in metres, or without an SRID in its own units';

