
CREATE OR REPLACE FUNCTION profile_speeds(profile text)
RETURNS TABLE (tag text, kmh float8)
AS 'MODULE_PATHNAME', 'roadnet_profile_speeds' LANGUAGE c STABLE PARALLEL SAFE ROWS 50;
COMMENT ON FUNCTION profile_speeds IS 'A profile''s speed for each class of way, and the most for each surface';

CREATE OR REPLACE FUNCTION profile_costs(profile text, tags jsonb, length_m float8, speeds jsonb DEFAULT NULL)
RETURNS TABLE (cost float8, reverse_cost float8)
AS 'MODULE_PATHNAME', 'roadnet_profile_costs' LANGUAGE c STABLE PARALLEL SAFE COST 100 ROWS 1;
COMMENT ON FUNCTION profile_costs IS 'The seconds that an edge with these OpenStreetMap tags takes each way, or -1 where it is closed';
