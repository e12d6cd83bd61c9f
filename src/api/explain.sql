-- The columns are OUT parameters, as only those may share a name with an argument.
CREATE OR REPLACE FUNCTION explain_path(
    network text, start_vid bigint, end_vid bigint, method text DEFAULT 'auto', avoid_edges bigint[] DEFAULT '{}',
    OUT method text, OUT agg_cost float8, OUT vertices_settled bigint, OUT arcs_relaxed bigint,
    OUT pages_read bigint, OUT path_edges bigint, OUT path_pages_read bigint,
    OUT boundary_vertices_closed bigint, OUT sets_pruned bigint, OUT fragments_read bigint, OUT matrices_read bigint,
    OUT rounds bigint, OUT path_rounds bigint, OUT bytes_sent bigint, OUT longest_chain bigint)
RETURNS SETOF record
AS 'MODULE_PATHNAME', 'roadnet_explain_path' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 1;
COMMENT ON FUNCTION explain_path IS 'Which method answers a query, and how much work it does';

CREATE OR REPLACE FUNCTION explain_path_batch(
    network text, start_vids bigint[], end_vids bigint[], method text DEFAULT 'auto',
    OUT method text, OUT agg_cost float8, OUT vertices_settled bigint, OUT arcs_relaxed bigint,
    OUT pages_read bigint, OUT path_edges bigint, OUT path_pages_read bigint,
    OUT boundary_vertices_closed bigint, OUT sets_pruned bigint, OUT fragments_read bigint, OUT matrices_read bigint,
    OUT rounds bigint, OUT path_rounds bigint, OUT bytes_sent bigint, OUT longest_chain bigint)
RETURNS SETOF record
AS 'MODULE_PATHNAME', 'roadnet_explain_path_batch' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 1;
COMMENT ON FUNCTION explain_path_batch IS 'The work of shortest_path_batch, summed over its paths';

