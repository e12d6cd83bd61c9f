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
WHERE pronamespace = 'roadnet'::regnamespace
ORDER BY 1, 2;
SELECT attrelid::regclass AS view, string_agg(attname || ' ' || atttypid::regtype, ', ' ORDER BY attnum) AS columns
FROM pg_attribute JOIN pg_class ON pg_class.oid = attrelid WHERE relnamespace = 'roadnet'::regnamespace
GROUP BY 1 ORDER BY attrelid::regclass::text;
\pset format aligned

SELECT pg_describe_object(classid, objid, 0) AS undocumented FROM pg_depend
WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'roadnet')
  AND classid <> 'pg_type'::regclass AND obj_description(objid, classid::regclass::text) IS NULL;

-- The checks that the other files rely on can fail.
CALL test.refused('22012', 'SELECT 1');
CALL test.refused('22023', 'SELECT 1 / 0');
CALL test.create_town('behind', maintenance => 'manual');
SELECT test.audit('behind');
UPDATE behind SET cost = 4.5 WHERE id = 8;
SET client_min_messages = error;
SELECT test.audit('behind');
DROP TABLE behind CASCADE;
