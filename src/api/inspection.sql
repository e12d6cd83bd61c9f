CREATE OR REPLACE FUNCTION verify(network text) RETURNS TABLE (index text, problem text)
AS 'MODULE_PATHNAME', 'roadnet_verify' LANGUAGE c STABLE PARALLEL RESTRICTED COST 1000000 ROWS 1;
COMMENT ON FUNCTION verify IS 'Checks what is stored, also against the edge table; no rows means sound';

CREATE OR REPLACE FUNCTION vertices(network text) RETURNS TABLE (id bigint, component bigint, geom geometry)
AS 'MODULE_PATHNAME', 'roadnet_vertices' LANGUAGE c STABLE PARALLEL SAFE COST 1000000 ROWS 100000;
COMMENT ON FUNCTION vertices IS 'A network''s vertices; component 1 is the largest strongly connected one';

CREATE OR REPLACE FUNCTION roadnet_data.free_space() RETURNS bigint
AS 'MODULE_PATHNAME', 'roadnet_free_space' LANGUAGE c;
COMMENT ON FUNCTION roadnet_data.free_space IS 'The bytes that are free for new tables, for roadnet-import';

CREATE OR REPLACE FUNCTION roadnet_data.list_networks()
RETURNS TABLE (
    name text, edges regclass, vertex_count bigint, edge_count bigint, is_current boolean, refresh_due boolean,
    maintenance text, directed boolean, bytes bigint, id_column text, source_column text, target_column text,
    cost_column text, reverse_cost_column text, geom_column text, closed_from float8)
AS 'MODULE_PATHNAME', 'roadnet_list_networks' LANGUAGE c STABLE PARALLEL SAFE ROWS 5;
COMMENT ON FUNCTION roadnet_data.list_networks IS 'The rows of the view roadnet.networks';

CREATE OR REPLACE VIEW networks AS SELECT * FROM roadnet_data.list_networks();
COMMENT ON VIEW networks IS 'The networks whose edges the current role may read';

CREATE OR REPLACE FUNCTION roadnet_data.list_indexes()
RETURNS TABLE (network text, index text, options text, bytes bigint, is_current boolean)
AS 'MODULE_PATHNAME', 'roadnet_list_indexes' LANGUAGE c STABLE PARALLEL SAFE ROWS 10;
COMMENT ON FUNCTION roadnet_data.list_indexes IS 'The rows of the view roadnet.indexes';

CREATE OR REPLACE VIEW indexes AS
SELECT network, index, options::jsonb AS options, bytes, is_current FROM roadnet_data.list_indexes();
COMMENT ON VIEW indexes IS 'The indexes of the networks whose edges the current role may read';

CREATE OR REPLACE FUNCTION shortcuts(network text)
RETURNS TABLE (source bigint, target bigint, cost float8, edge bigint, via bigint)
AS 'MODULE_PATHNAME', 'roadnet_shortcuts' LANGUAGE c STABLE PARALLEL SAFE COST 1000000 ROWS 100000;
COMMENT ON FUNCTION shortcuts IS 'The arcs of a network''s hierarchy: each an edge, or a shortcut by way of a vertex';

