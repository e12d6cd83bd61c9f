CREATE OR REPLACE FUNCTION match_track(network text, track geometry, gps_error float8 DEFAULT 10)
RETURNS TABLE (seq integer, part integer, edge bigint, forward boolean, geom geometry)
AS 'MODULE_PATHNAME', 'roadnet_match_track' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 100;
COMMENT ON FUNCTION match_track IS 'The edges that a GPS track travelled, in order';

CREATE OR REPLACE FUNCTION match_points(network text, track geometry, gps_error float8 DEFAULT 10)
RETURNS TABLE (seq integer, part integer, edge bigint, fraction float8, distance float8, geom geometry)
AS 'MODULE_PATHNAME', 'roadnet_match_points' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 100;
COMMENT ON FUNCTION match_points IS 'Where on the roads each point of a GPS track was';

