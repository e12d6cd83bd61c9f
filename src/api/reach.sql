CREATE OR REPLACE FUNCTION distances_from(
    network text, start_vid bigint, max_cost float8 DEFAULT 'Infinity', method text DEFAULT 'auto')
RETURNS TABLE (node bigint, pred bigint, edge bigint, cost float8, agg_cost float8)
AS 'MODULE_PATHNAME', 'roadnet_distances_from' LANGUAGE c STABLE PARALLEL SAFE COST 20000 ROWS 1000
SUPPORT roadnet_data.estimate_as_declared;
COMMENT ON FUNCTION distances_from IS 'Each vertex within a cost of the start, and the last edge of the path to it';

CREATE OR REPLACE FUNCTION distances_to(
    network text, end_vid bigint, max_cost float8 DEFAULT 'Infinity', method text DEFAULT 'auto')
RETURNS TABLE (node bigint, succ bigint, edge bigint, cost float8, agg_cost float8)
AS 'MODULE_PATHNAME', 'roadnet_distances_to' LANGUAGE c STABLE PARALLEL SAFE COST 20000 ROWS 1000
SUPPORT roadnet_data.estimate_as_declared;
COMMENT ON FUNCTION distances_to IS 'Each vertex that reaches the end within a cost, and the first edge of its path';

CREATE OR REPLACE FUNCTION nearest(
    network text, start_vids bigint[], end_vids bigint[], k integer DEFAULT 1, max_cost float8 DEFAULT 'Infinity')
RETURNS TABLE (start_vid bigint, end_vid bigint, agg_cost float8, rank integer)
AS 'MODULE_PATHNAME', 'roadnet_nearest' LANGUAGE c STABLE PARALLEL SAFE COST 20000 ROWS 100;
COMMENT ON FUNCTION nearest IS 'The k nearest ends of each start';

