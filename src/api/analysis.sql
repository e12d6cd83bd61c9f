CREATE OR REPLACE FUNCTION catchments(
    network text, facility_vids bigint[], max_cost float8 DEFAULT 'Infinity', direction text DEFAULT 'to')
RETURNS TABLE (node bigint, facility bigint, agg_cost float8)
AS 'MODULE_PATHNAME', 'roadnet_catchments' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 100000
SUPPORT roadnet_data.estimate_as_declared;
COMMENT ON FUNCTION catchments IS 'The nearest facility of every vertex';

CREATE OR REPLACE FUNCTION accessibility(
    network text, target_vids bigint[], weights float8[], max_cost float8, decay text DEFAULT 'none',
    decay_cost float8 DEFAULT NULL)
RETURNS TABLE (node bigint, score float8)
AS 'MODULE_PATHNAME', 'roadnet_accessibility' LANGUAGE c STABLE PARALLEL SAFE COST 1000000 ROWS 100000
SUPPORT roadnet_data.estimate_as_declared;
COMMENT ON FUNCTION accessibility IS 'For every vertex, the sum of the weights of the targets within its reach';

CREATE OR REPLACE FUNCTION edge_flows(
    network text, start_vids bigint[], end_vids bigint[], amounts float8[] DEFAULT NULL)
RETURNS TABLE (edge bigint, forward float8, backward float8)
AS 'MODULE_PATHNAME', 'roadnet_edge_flows' LANGUAGE c STABLE PARALLEL SAFE COST 1000000 ROWS 10000
SUPPORT roadnet_data.estimate_as_declared;
COMMENT ON FUNCTION edge_flows
IS 'What each edge carries if the i-th amount takes the shortest path from the i-th start to the i-th end';

