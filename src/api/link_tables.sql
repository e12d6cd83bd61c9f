CREATE OR REPLACE FUNCTION cluster_links(network text, layout text DEFAULT 'auto', copy_to text DEFAULT NULL) RETURNS regclass
AS 'MODULE_PATHNAME', 'roadnet_cluster_links' LANGUAGE c;
COMMENT ON FUNCTION cluster_links IS 'Rewrites the edge table, or writes a copy, so that searches of it read few pages';

CREATE OR REPLACE FUNCTION layout_report(
    network text, buffer_pages integer DEFAULT 64, sources integer DEFAULT 10, max_cost float8 DEFAULT 'Infinity')
RETURNS TABLE (pages bigint, fill float8, cross_page_share float8, page_misses float8)
AS 'MODULE_PATHNAME', 'roadnet_layout_report' LANGUAGE c STABLE PARALLEL SAFE COST 1000000 ROWS 1;
COMMENT ON FUNCTION layout_report IS 'How many pages a search of the edge table misses in a buffer of the given size';

