CREATE FUNCTION create_network(
    network text, edges regclass,
    id_column text DEFAULT NULL, source_column text DEFAULT NULL, target_column text DEFAULT NULL,
    cost_column text DEFAULT NULL, reverse_cost_column text DEFAULT NULL, geom_column text DEFAULT NULL,
    directed boolean DEFAULT true, closed_from float8 DEFAULT NULL,
    maintenance text DEFAULT 'immediate', hierarchy text DEFAULT 'auto')
RETURNS void
AS 'MODULE_PATHNAME', 'roadnet_create_network' LANGUAGE c;
COMMENT ON FUNCTION create_network IS 'Reads an edge table and builds a network that follows it';

CREATE FUNCTION refresh(network text) RETURNS void
AS 'MODULE_PATHNAME', 'roadnet_refresh' LANGUAGE c;
COMMENT ON FUNCTION refresh IS 'Brings a network and all its indexes up to date, and mends any damage';

CREATE FUNCTION drop_network(network text, if_exists boolean DEFAULT false) RETURNS void
AS 'MODULE_PATHNAME', 'roadnet_drop_network' LANGUAGE c;
COMMENT ON FUNCTION drop_network IS 'Removes all that a network added, and none of the edge table''s rows';

CREATE FUNCTION verify(network text) RETURNS TABLE (index text, problem text)
AS 'MODULE_PATHNAME', 'roadnet_verify' LANGUAGE c STABLE PARALLEL RESTRICTED COST 1000000 ROWS 1;
COMMENT ON FUNCTION verify IS 'Checks what is stored, also against the edge table; no rows means sound';

CREATE FUNCTION vertices(network text) RETURNS TABLE (id bigint, component bigint, geom geometry)
AS 'MODULE_PATHNAME', 'roadnet_vertices' LANGUAGE c STABLE PARALLEL SAFE COST 1000000 ROWS 100000;
COMMENT ON FUNCTION vertices IS 'A network''s vertices; component 1 is the largest strongly connected one';

CREATE FUNCTION roadnet_data.list_networks()
RETURNS TABLE (
    name text, edges regclass, vertex_count bigint, edge_count bigint, is_current boolean, refresh_due boolean,
    maintenance text, directed boolean, bytes bigint, id_column text, source_column text, target_column text,
    cost_column text, reverse_cost_column text, geom_column text, closed_from float8)
AS 'MODULE_PATHNAME', 'roadnet_list_networks' LANGUAGE c STABLE PARALLEL SAFE ROWS 5;
COMMENT ON FUNCTION roadnet_data.list_networks IS 'The rows of the view roadnet.networks';

CREATE VIEW networks AS SELECT * FROM roadnet_data.list_networks();
COMMENT ON VIEW networks IS 'The networks whose edges the current role may read';
GRANT SELECT ON networks TO PUBLIC;

