CREATE OR REPLACE FUNCTION build_hiti(network text, levels integer DEFAULT NULL, partition text DEFAULT 'separator')
RETURNS void
AS 'MODULE_PATHNAME', 'roadnet_build_hiti' LANGUAGE c;
COMMENT ON FUNCTION build_hiti IS 'Builds a HiTi graph, the index that can be spread over several servers';

CREATE OR REPLACE FUNCTION hiti_cells(network text)
RETURNS TABLE (
    cell integer, level integer, parent integer, vertex_count bigint, boundary_count bigint, edge_count bigint,
    within_edge_count bigint, bytes bigint, version bigint, shard integer, geom geometry)
AS 'MODULE_PATHNAME', 'roadnet_hiti_cells' LANGUAGE c STABLE PARALLEL SAFE COST 1000000 ROWS 3000;
COMMENT ON FUNCTION hiti_cells IS 'The cells of a network''s HiTi graph, with their outlines';

CREATE OR REPLACE FUNCTION distribute(network text, servers name[], replicas integer DEFAULT 1) RETURNS void
AS 'MODULE_PATHNAME', 'roadnet_distribute' LANGUAGE c;
COMMENT ON FUNCTION distribute IS 'Places a network''s HiTi cells on foreign servers';

CREATE OR REPLACE FUNCTION undistribute(network text) RETURNS void
AS 'MODULE_PATHNAME', 'roadnet_undistribute' LANGUAGE c;
COMMENT ON FUNCTION undistribute IS 'Removes a network''s HiTi cells from the foreign servers';

CREATE OR REPLACE FUNCTION roadnet_data.list_shards()
RETURNS TABLE (
    network text, server text, shard integer, level integer, cell_count bigint, vertex_count bigint, bytes bigint,
    is_current boolean, remote_table text)
AS 'MODULE_PATHNAME', 'roadnet_list_shards' LANGUAGE c STABLE PARALLEL SAFE ROWS 20;
COMMENT ON FUNCTION roadnet_data.list_shards IS 'The rows of the view roadnet.shards';

CREATE OR REPLACE VIEW shards AS SELECT * FROM roadnet_data.list_shards();
COMMENT ON VIEW shards IS 'Where the cells of distributed networks are, a row for each copy of a shard';

CREATE OR REPLACE FUNCTION roadnet_data.serve_cells(shard text, operation integer, request bytea, sent_at bigint) RETURNS bytea
AS 'MODULE_PATHNAME', 'roadnet_serve_cells' LANGUAGE c STRICT;
COMMENT ON FUNCTION roadnet_data.serve_cells IS 'Stores and searches HiTi cells for a coordinator';

CREATE OR REPLACE FUNCTION roadnet_data.simulate_servers(
    network text, start_vids bigint[], end_vids bigint[], method text, servers integer, replicas integer DEFAULT 1)
RETURNS TABLE (agg_cost float8, rounds bigint, bytes_sent bigint, longest_chain bigint, coordinator_links bigint)
AS 'MODULE_PATHNAME', 'roadnet_simulate_servers' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 1;
COMMENT ON FUNCTION roadnet_data.simulate_servers IS 'The work of a batch of paths on that many servers, all played by this process';

