-- What an application builds on a release, and the ways in which it calls it. All is made from the release's catalog,
-- so no function or view is left out. Each row of app.uses is a query whose answer must last.
CREATE ROLE reader IN ROLE pg_read_all_data;

CREATE TABLE app.released AS
SELECT row_number() OVER (ORDER BY signature) AS number, *
FROM (
  SELECT 'FUNCTION', oid::regprocedure::text, proname, provolatile = 'v', prorettype = 'void'::regtype,
    pronargs - pronargdefaults, pronargs
  FROM pg_proc WHERE pronamespace = 'roadnet'::regnamespace
  UNION ALL
  SELECT 'TABLE', oid::regclass::text, relname, false, false, 0, 0
  FROM pg_class WHERE relnamespace = 'roadnet'::regnamespace AND relkind = 'v'
) AS object (kind, signature, name, writes, is_void, fewest, most);

CREATE TABLE app.arguments AS
SELECT number, position, argument.name, type::regtype::text, value, sample.argument IS NOT NULL AS has_sample
FROM app.released
  JOIN pg_proc ON oid::regprocedure::text = signature
  CROSS JOIN unnest(proargtypes::oid[], proargnames[:pronargs]) WITH ORDINALITY AS argument (type, name, position)
  LEFT JOIN LATERAL (
    SELECT * FROM app.samples WHERE samples.argument = argument.name AND coalesce(function = proname, true)
    ORDER BY function LIMIT 1) AS sample ON true;

-- A query with the first `given` arguments, written in a style.
CREATE FUNCTION app.query(object app.released, given int, style text) RETURNS text LANGUAGE sql AS $$
  SELECT CASE object.kind WHEN 'TABLE' THEN 'SELECT * FROM ' || object.signature ELSE
    format('SELECT %s FROM roadnet.%I(%s) AS result', CASE WHEN object.is_void THEN 'result::text' ELSE '*' END, object.name,
      string_agg(CASE
        WHEN style = 'untyped' OR style = 'untyped text' AND type = 'text' THEN quote_nullable(value)
        WHEN style = 'nulls' THEN 'NULL'
        WHEN style = 'parameters' THEN '$' || position
        WHEN style = 'named' THEN format('%I => %L', name, value)
        WHEN style IN ('varchar', 'name') AND type = 'text' THEN format('%L::%s', value, style)
        ELSE format('%L::%s', value, type)
      END, ', ' ORDER BY position)) END
  FROM app.arguments WHERE number = object.number AND position <= given
$$;

CREATE TABLE app.uses (number bigint, form text, query text, setup text, parameters text);

INSERT INTO app.uses
SELECT number, format('%s, %s arguments', style, given), app.query(released, given, style), NULL,
  (SELECT '(' || string_agg(quote_nullable(value), ', ' ORDER BY position) || ')'
   FROM app.arguments WHERE number = released.number AND position <= given AND style = 'parameters')
FROM app.released, generate_series(fewest, most) AS given,
  unnest('{untyped,untyped text,nulls,parameters,named,varchar,name}'::text[]) AS style
WHERE kind = 'FUNCTION'
  AND NOT EXISTS (
    SELECT FROM app.arguments AS last JOIN app.paired ON argument = last.name AND coalesce(function = released.name, true)
    WHERE (last.number, position) = (released.number, given));

-- A materialized view of a function that writes stays empty: a restore would run it.
SELECT
  format('CREATE VIEW app.view_%s AS %s', number, query),
  format('CREATE MATERIALIZED VIEW app.stored_%s AS %s WITH %s DATA', number, query, CASE WHEN writes THEN 'NO' END),
  format('CREATE FUNCTION app.body_%1$s() RETURNS SETOF app.view_%1$s LANGUAGE sql BEGIN ATOMIC %2$s; END', number, query),
  format('CREATE TABLE app.table_%1$s (LIKE app.view_%1$s)', number),
  format('REVOKE ALL ON %1$s %2$s FROM PUBLIC; GRANT %3$s ON %1$s %2$s TO reader',
         kind, signature, CASE kind WHEN 'TABLE' THEN 'SELECT' ELSE 'EXECUTE' END)
FROM app.released, app.query(released, most, 'typed') AS query \gexec

INSERT INTO app.uses
SELECT number, form, format(reading, number, query), format(setup, number, query)
FROM app.released, app.query(released, most, 'typed') AS query, (VALUES
  ('view', 'TABLE app.view_%s', NULL, true),
  ('SQL body', 'SELECT * FROM app.body_%s()', NULL, true),
  ('INSERT', 'TABLE app.table_%s', 'INSERT INTO app.table_%s %s', true),
  ('materialized view', 'TABLE app.stored_%s', 'REFRESH MATERIALIZED VIEW app.stored_%s', false),
  ('grantee', '%2$s', 'SET LOCAL ROLE reader', false)
) AS use (form, reading, setup, may_write)
WHERE may_write OR NOT writes;

-- Sizes, methods and counts of work may change with a release. So may the shapes near a point, which need only be valid.
CREATE FUNCTION app.digest(function name, rows jsonb) RETURNS text LANGUAGE sql AS $$
  SELECT format('%s rows, %s', coalesce(jsonb_array_length(rows), 0), md5(string_agg(line, ' ' ORDER BY line)))
  FROM jsonb_array_elements(rows) AS element, LATERAL (
    SELECT string_agg(key || '=' || CASE
      WHEN key = 'bytes' OR function = 'layout_report' THEN ''
      WHEN function LIKE 'explain%' AND key <> 'agg_cost' THEN ''
      WHEN function ~ '^(isochrone|service_area|snap|route)' AND key = 'geom' AND value <> 'null'
        THEN ST_IsValid(ST_GeomFromGeoJSON(value))::text
      WHEN jsonb_typeof(value) = 'number' THEN round(value::numeric, 6)::text
      ELSE value::text END, ',' ORDER BY key)
    FROM jsonb_each(element)) AS fields (line)
$$;

-- Runs a use and undoes it. A call with nothing but NULLs need only find its function.
CREATE FUNCTION app.answer(use app.uses, function name) RETURNS text LANGUAGE plpgsql SET jit = off AS $$
DECLARE
  rows jsonb;
BEGIN
  DEALLOCATE ALL;
  BEGIN
    EXECUTE coalesce(use.setup, '');
    EXECUTE format('PREPARE use AS SELECT jsonb_agg(answer) FROM (%s) AS answer', use.query);
    IF use.form NOT LIKE 'nulls%' THEN
      EXECUTE concat('EXECUTE use', use.parameters) INTO rows;
    END IF;
    RAISE SQLSTATE 'UNDO0';
  EXCEPTION
    WHEN SQLSTATE 'UNDO0' THEN RETURN app.digest(function, rows);
    WHEN ambiguous_function THEN RETURN 'ambiguous';
  END;
END $$;

CREATE FUNCTION app.is_ambiguous(query text) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
  DEALLOCATE ALL;
  EXECUTE 'PREPARE use AS ' || query;
  RETURN false;
EXCEPTION WHEN ambiguous_function THEN
  RETURN true;
END $$;

DO $$
DECLARE
  missing text := (SELECT string_agg(DISTINCT name, ', ') FROM app.arguments WHERE NOT has_sample);
BEGIN
  ASSERT missing IS NULL, 'samples.sql has no value for ' || missing;
  missing := (
    SELECT string_agg(oid::regprocedure::text, ', ') FROM pg_proc
    WHERE pronamespace = 'roadnet'::regnamespace AND 3 > (
      SELECT count(DISTINCT (classid, objid)) FROM pg_depend WHERE (refclassid, refobjid) = (pg_proc.tableoid, pg_proc.oid)));
  ASSERT missing IS NULL, 'a view, a materialized view or a function is missing on ' || missing;
END $$;

-- Only the calls that the release understood have to last. An untyped array and max_snap are taken for two points.
DELETE FROM app.uses WHERE CASE WHEN form LIKE '%arguments' THEN app.is_ambiguous(query) END;
DELETE FROM app.uses USING app.released
WHERE uses.number = released.number AND signature ~ 'route(_steps)?\(text,geometry\['
  AND form IN ('untyped, 3 arguments', 'parameters, 3 arguments');
