CREATE OR REPLACE FUNCTION cluster_links(network text, layout text DEFAULT 'auto', copy_to text DEFAULT NULL) RETURNS regclass
AS 'MODULE_PATHNAME', 'roadnet_cluster_links' LANGUAGE c;
COMMENT ON FUNCTION cluster_links IS 'Rewrites the edge table, or writes a copy, so that searches of it read few pages';

CREATE OR REPLACE FUNCTION layout_report(
    network text, buffer_pages integer DEFAULT 64, sources integer DEFAULT 10, max_cost float8 DEFAULT 'Infinity')
RETURNS TABLE (pages bigint, fill float8, cross_page_share float8, page_misses float8)
AS 'MODULE_PATHNAME', 'roadnet_layout_report' LANGUAGE c STABLE PARALLEL SAFE COST 1000000 ROWS 1;
COMMENT ON FUNCTION layout_report IS 'How many pages a search of the edge table misses in a buffer of the given size';

CREATE OR REPLACE FUNCTION constrained_path(
    network text, start_vid bigint, end_vid bigint, condition text DEFAULT NULL, cost_expression text DEFAULT NULL,
    reverse_cost_expression text DEFAULT NULL, budget_expression text DEFAULT NULL, budget float8 DEFAULT NULL,
    OUT seq integer, OUT path_seq integer, OUT start_vid bigint, OUT end_vid bigint, OUT node bigint,
    OUT edge bigint, OUT cost float8, OUT agg_cost float8)
RETURNS SETOF record
AS 'MODULE_PATHNAME', 'roadnet_constrained_path' LANGUAGE c STABLE PARALLEL UNSAFE COST 1000000 ROWS 200;
COMMENT ON FUNCTION constrained_path IS 'The shortest path by conditions, costs and a budget given as SQL over the edge table';

CREATE OR REPLACE FUNCTION constrained_distances_from(
    network text, start_vid bigint, max_cost float8 DEFAULT 'Infinity', condition text DEFAULT NULL,
    cost_expression text DEFAULT NULL, reverse_cost_expression text DEFAULT NULL)
RETURNS TABLE (node bigint, pred bigint, edge bigint, cost float8, agg_cost float8)
AS 'MODULE_PATHNAME', 'roadnet_constrained_distances_from' LANGUAGE c STABLE PARALLEL UNSAFE COST 1000000 ROWS 1000;
COMMENT ON FUNCTION constrained_distances_from IS 'distances_from by conditions and costs given as SQL over the edge table';

