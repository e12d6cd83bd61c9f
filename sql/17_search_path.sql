-- Nothing depends on search_path: not an empty one, nor one whose objects shadow the built-in ones.
CREATE SCHEMA shadows;
CREATE TABLE shadows.streets (id int, source int, target int, geom geometry(LineString, 4326)) PARTITION BY RANGE (id);
CREATE TABLE shadows.first PARTITION OF shadows.streets FOR VALUES FROM (1) TO (10);
INSERT INTO shadows.streets VALUES (1, 1, 2, 'LINESTRING(0 0, 0.01 0)');
\pset tuples_only on

SELECT proname AS privileged_with_callers_path FROM pg_proc
WHERE pronamespace IN ('roadnet'::regnamespace, 'roadnet_data'::regnamespace) AND prosecdef
  AND NOT coalesce(proconfig::text LIKE '%search_path=%', false);

-- Each shadow fails when it is called.
DO $$
DECLARE
  original record;
BEGIN
  FOR original IN
    SELECT proname, oidvectortypes(proargtypes) AS arguments, prorettype::regtype AS result FROM pg_proc
    WHERE proname IN ('format', 'quote_ident', 'quote_literal', 'lower', 'to_regclass', 'pg_total_relation_size',
      'has_table_privilege', 'st_length', 'st_transform', 'st_startpoint', 'st_endpoint', 'st_srid', 'geography')
      AND NOT proargtypes::oid[] && ARRAY['"any"'::regtype, 'anyrange'::regtype, 'anymultirange'::regtype]::oid[]
    UNION ALL
    SELECT oprcode::text, concat(oprleft::regtype, ', ', oprright::regtype), 'boolean' FROM pg_operator
    WHERE oprname IN ('=', '<>', '<', '>=') AND oprleft = oprright
      AND oprleft::regtype::text IN ('text', 'name', 'oid', 'integer', 'bigint', 'double precision', '"char"')
  LOOP
    EXECUTE format('CREATE FUNCTION shadows.%I(%s) RETURNS %s LANGUAGE plpgsql AS %L', original.proname,
      original.arguments, original.result, format('BEGIN RAISE ''a shadow of %s was called''; END', original.proname));
  END LOOP;
  FOR original IN
    SELECT oprname, oprleft::regtype, proname
    FROM pg_operator, pg_proc WHERE proname = oprcode::text AND pronamespace = 'shadows'::regnamespace
  LOOP
    EXECUTE format('CREATE OPERATOR shadows.%s (LEFTARG = %s, RIGHTARG = %2$s, FUNCTION = shadows.%I)',
      original.oprname, original.oprleft, original.proname);
  END LOOP;
END $$;
CREATE TEMP TABLE pg_class ();
CREATE TEMP TABLE pg_trigger ();
CREATE TEMP TABLE streets ();
CREATE TEMP TABLE streets_graph ();

SET search_path = shadows, pg_catalog;
\set VERBOSITY terse
SELECT lower(current_schema);
SELECT 1 = 1;
\set VERBOSITY default
SELECT roadnet.create_network('streets', 'shadows.streets');
CREATE TABLE shadows.second PARTITION OF shadows.streets FOR VALUES FROM (10) TO (20);
INSERT INTO shadows.second VALUES (10, 2, 3, 'LINESTRING(0.01 0, 0.02 0)');
SELECT round(roadnet.distance('streets', 1, 3));
SELECT roadnet.refresh('streets'), roadnet.drop_index('streets', 'hierarchy'), roadnet.build_hierarchy('streets');
SELECT id, public.ST_AsText(geom) FROM roadnet.vertices('streets') ORDER BY id;
SELECT count(*) FROM roadnet.verify('streets');
SELECT name, edges, edge_count, index FROM roadnet.networks, roadnet.indexes;
SELECT roadnet.drop_network('streets');
SHOW search_path;

SET search_path = '';
SELECT roadnet.create_network('streets', 'shadows.streets');
UPDATE shadows.streets SET target = 5 WHERE id = 10;
SELECT * FROM test.outcomes('streets');
SELECT round(roadnet.distance('streets', 1, 5));

CALL test.quietly('DROP SCHEMA shadows CASCADE');
