CREATE OR REPLACE FUNCTION diagnose(network text, tolerance float8 DEFAULT 2)
RETURNS TABLE (seq integer, problem text, edge bigint, geom geometry)
AS 'MODULE_PATHNAME', 'roadnet_diagnose' LANGUAGE c STABLE PARALLEL SAFE COST 1000000;
COMMENT ON FUNCTION diagnose IS 'Why routes may be missing: islands, one-way traps, near misses, duplicates and faulty turn rules';

