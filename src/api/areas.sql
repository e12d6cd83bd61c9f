CREATE OR REPLACE FUNCTION service_area(
    network text, origin geometry, max_cost float8, direction text DEFAULT 'from',
    max_snap float8 DEFAULT 1000, connected boolean DEFAULT true)
RETURNS TABLE (seq integer, edge bigint, agg_cost float8, geom geometry)
AS 'MODULE_PATHNAME', 'roadnet_service_area' LANGUAGE c STABLE PARALLEL SAFE COST 20000 ROWS 1000;
COMMENT ON FUNCTION service_area IS 'Every piece of road within a cost of a point';

CREATE OR REPLACE FUNCTION isochrone(
    network text, origin geometry, max_costs float8[], direction text DEFAULT 'from',
    max_snap float8 DEFAULT 1000, connected boolean DEFAULT true, margin float8 DEFAULT NULL)
RETURNS TABLE (seq integer, max_cost float8, geom geometry)
AS 'MODULE_PATHNAME', 'roadnet_isochrone' LANGUAGE c STABLE PARALLEL SAFE COST 20000 ROWS 3;
COMMENT ON FUNCTION isochrone IS 'Nested polygons round the roads within each cost of a point';

