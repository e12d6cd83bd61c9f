CREATE OR REPLACE FUNCTION directions(
    network text, points geometry[], name_column text DEFAULT NULL,
    max_snap float8 DEFAULT 1000, connected boolean DEFAULT true)
RETURNS TABLE (seq integer, leg integer, maneuver text, name text, cost float8, length_m float8, geom geometry,
  exit integer)
AS 'MODULE_PATHNAME', 'roadnet_directions' LANGUAGE c STABLE PARALLEL SAFE COST 20000 ROWS 20;
COMMENT ON FUNCTION directions IS 'Turn-by-turn directions through points in order';

