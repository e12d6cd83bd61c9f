CREATE OR REPLACE FUNCTION distance(
    network text, start_vid bigint, end_vid bigint, method text DEFAULT 'auto', avoid_edges bigint[] DEFAULT '{}')
RETURNS float8
AS 'MODULE_PATHNAME', 'roadnet_distance' LANGUAGE c STABLE PARALLEL SAFE COST 200;
COMMENT ON FUNCTION distance IS 'The cost of the shortest path between two vertices; NULL if there is none';

CREATE OR REPLACE FUNCTION distance_matrix(network text, start_vids bigint[], end_vids bigint[], method text DEFAULT 'auto')
RETURNS TABLE (start_vid bigint, end_vid bigint, agg_cost float8)
AS 'MODULE_PATHNAME', 'roadnet_distance_matrix' LANGUAGE c STABLE PARALLEL SAFE COST 20000
SUPPORT roadnet_data.estimate_matrix;
COMMENT ON FUNCTION distance_matrix(text, bigint[], bigint[], text)
IS 'The cost from each start to each other end that it can reach, as rows';

CREATE OR REPLACE FUNCTION distance_matrix(network text, start_vids bigint[])
RETURNS TABLE (start_vid bigint, end_vid bigint, agg_cost float8)
AS 'MODULE_PATHNAME', 'roadnet_distance_matrix' LANGUAGE c STABLE PARALLEL SAFE COST 20000
SUPPORT roadnet_data.estimate_matrix;
COMMENT ON FUNCTION distance_matrix(text, bigint[]) IS 'The costs among the given vertices, as rows';

CREATE OR REPLACE FUNCTION distance_array(network text, start_vids bigint[], end_vids bigint[], method text DEFAULT 'auto')
RETURNS float8[]
AS 'MODULE_PATHNAME', 'roadnet_distance_array' LANGUAGE c STABLE PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION distance_array(text, bigint[], bigint[], text)
IS 'The cost from each start to each end, in the order given; Infinity where there is no route';

CREATE OR REPLACE FUNCTION distance_array(network text, start_vids bigint[])
RETURNS float8[]
AS 'MODULE_PATHNAME', 'roadnet_distance_array' LANGUAGE c STABLE PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION distance_array(text, bigint[]) IS 'The costs among the given vertices, in the order given';

