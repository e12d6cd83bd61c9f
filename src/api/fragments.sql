CREATE OR REPLACE FUNCTION build_fragments(
    network text, fragment_size integer DEFAULT NULL, pruning text DEFAULT 'auto', hops integer DEFAULT NULL)
RETURNS void
AS 'MODULE_PATHNAME', 'roadnet_build_fragments' LANGUAGE c;
COMMENT ON FUNCTION build_fragments IS 'Builds fragments with their distance matrices, the index for routes that avoid edges';

CREATE OR REPLACE FUNCTION fragments(network text)
RETURNS TABLE (fragment integer, vertex_count bigint, edge_count bigint, boundary_count bigint, geom geometry)
AS 'MODULE_PATHNAME', 'roadnet_fragments' LANGUAGE c STABLE PARALLEL SAFE COST 1000000 ROWS 500;
COMMENT ON FUNCTION fragments IS 'A network''s fragments, with their outlines';

CREATE OR REPLACE FUNCTION boundary_distances(network text)
RETURNS TABLE (fragment integer, start_vid bigint, end_vid bigint, agg_cost float8)
AS 'MODULE_PATHNAME', 'roadnet_boundary_distances' LANGUAGE c STABLE PARALLEL SAFE COST 1000000 ROWS 100000;
COMMENT ON FUNCTION boundary_distances IS 'The distances within each fragment between its boundary vertices';

CREATE OR REPLACE FUNCTION boundary_sets(network text)
RETURNS TABLE (boundary_set integer, first_fragment integer, second_fragment integer, node bigint)
AS 'MODULE_PATHNAME', 'roadnet_boundary_sets' LANGUAGE c STABLE PARALLEL SAFE COST 1000000 ROWS 10000;
COMMENT ON FUNCTION boundary_sets IS 'The vertices that two fragments share, a vertex a row';

CREATE OR REPLACE FUNCTION bsdm(network text)
RETURNS TABLE (from_set integer, to_set integer, min_cost float8, max_cost float8)
AS 'MODULE_PATHNAME', 'roadnet_bsdm' LANGUAGE c STABLE PARALLEL SAFE COST 1000000 ROWS 1000000;
COMMENT ON FUNCTION bsdm IS 'The least and greatest distance from each boundary set to each';

CREATE OR REPLACE FUNCTION roadnet_data.simulate_batch(
    network text, start_vids bigint[], end_vids bigint[], queue_size integer DEFAULT NULL,
    cache_size integer DEFAULT NULL, ordered boolean DEFAULT true)
RETURNS TABLE (agg_cost float8, fragments_read bigint, end_fragments_read bigint)
AS 'MODULE_PATHNAME', 'roadnet_simulate_batch' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 1;
COMMENT ON FUNCTION roadnet_data.simulate_batch IS 'The fragments that a batch of paths reads with a smaller queue or cache, or unordered';

