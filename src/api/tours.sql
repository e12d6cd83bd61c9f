CREATE OR REPLACE FUNCTION shortest_tour(costs float8[][], round_trip boolean DEFAULT true, fixed_end boolean DEFAULT false)
RETURNS TABLE (seq integer, point_index integer, cost float8, agg_cost float8)
AS 'MODULE_PATHNAME', 'roadnet_shortest_tour' LANGUAGE c STABLE PARALLEL SAFE COST 20000 ROWS 20;
COMMENT ON FUNCTION shortest_tour IS 'The best order in which to visit the stops of a cost matrix';

CREATE OR REPLACE FUNCTION trip(
    network text, points geometry[], round_trip boolean DEFAULT true, fixed_end boolean DEFAULT false,
    max_snap float8 DEFAULT 1000, connected boolean DEFAULT true)
RETURNS TABLE (seq integer, point_index integer, cost float8, agg_cost float8, geom geometry)
AS 'MODULE_PATHNAME', 'roadnet_trip' LANGUAGE c STABLE PARALLEL SAFE COST 20000 ROWS 20;
COMMENT ON FUNCTION trip IS 'Points in the best order to visit them, each with the leg that reaches it';

