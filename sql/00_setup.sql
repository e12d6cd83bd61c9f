CREATE EXTENSION roadnet CASCADE;
\getenv sources PG_ABS_SRCDIR
\set helpers :sources '/sql/support/helpers.sql'
\set ECHO none
\i :helpers
\set ECHO all

SELECT extversion, extnamespace::regnamespace FROM pg_extension WHERE extname = 'roadnet';

CREATE TEMP VIEW functions AS SELECT * FROM pg_proc
  WHERE pronamespace IN ('roadnet'::regnamespace, 'roadnet_data'::regnamespace);

-- Applications are written against these names and defaults.
\pset format unaligned
SELECT proname, pg_get_function_arguments(oid) AS arguments, pg_get_function_result(oid) AS result,
  provolatile AS volatility, proparallel AS parallel
FROM functions
WHERE proname IN ('create_network', 'refresh', 'drop_network', 'verify', 'vertices', 'build_hierarchy', 'drop_index',
  'shortcuts', 'shortest_path', 'shortest_path_batch', 'shortest_path_via', 'distance', 'distance_matrix',
  'distance_array', 'explain_path')
ORDER BY 1, 2;
\pset format aligned

SELECT proname AS undocumented FROM functions WHERE obj_description(oid, 'pg_proc') IS NULL;

-- The checks that the other files rely on can fail.
CALL test.refused('22012', 'SELECT 1');
CALL test.refused('22023', 'SELECT 1 / 0');
CALL test.create_town('behind', maintenance => 'manual');
SELECT test.audit('behind');
UPDATE behind SET cost = 4.5 WHERE id = 8;
SET client_min_messages = error;
SELECT test.audit('behind');
DROP TABLE behind CASCADE;
