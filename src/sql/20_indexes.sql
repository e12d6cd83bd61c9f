CREATE FUNCTION roadnet_data.list_indexes()
RETURNS TABLE (network text, index text, options text, bytes bigint, is_current boolean)
AS 'MODULE_PATHNAME', 'roadnet_list_indexes' LANGUAGE c STABLE PARALLEL SAFE ROWS 10;
COMMENT ON FUNCTION roadnet_data.list_indexes IS 'The rows of the view roadnet.indexes';

CREATE VIEW indexes AS
SELECT network, index, options::jsonb AS options, bytes, is_current FROM roadnet_data.list_indexes();
COMMENT ON VIEW indexes IS 'The indexes of the networks whose edges the current role may read';
GRANT SELECT ON indexes TO PUBLIC;

CREATE FUNCTION drop_index(network text, index text) RETURNS void
AS 'MODULE_PATHNAME', 'roadnet_drop_index' LANGUAGE c;
COMMENT ON FUNCTION drop_index IS 'Removes one index of a network; queries stay exact without it';

CREATE FUNCTION build_hierarchy(network text, ordering text DEFAULT 'auto') RETURNS void
AS 'MODULE_PATHNAME', 'roadnet_build_hierarchy' LANGUAGE c;
COMMENT ON FUNCTION build_hierarchy IS 'Builds a network''s shortcut hierarchy anew from the edge table';

CREATE FUNCTION shortcuts(network text)
RETURNS TABLE (source bigint, target bigint, cost float8, edge bigint, via bigint)
AS 'MODULE_PATHNAME', 'roadnet_shortcuts' LANGUAGE c STABLE PARALLEL SAFE COST 1000000 ROWS 100000;
COMMENT ON FUNCTION shortcuts IS 'The arcs of a network''s hierarchy: each an edge, or a shortcut by way of a vertex';

