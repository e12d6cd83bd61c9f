CREATE OR REPLACE FUNCTION build_labels(
    network text, scheme text DEFAULT 'auto', fragment_size integer DEFAULT NULL, k integer DEFAULT NULL,
    max_bytes bigint DEFAULT NULL)
RETURNS void
AS 'MODULE_PATHNAME', 'roadnet_build_labels' LANGUAGE c;
COMMENT ON FUNCTION build_labels IS 'Builds distance labels, the fastest index for distances';

CREATE OR REPLACE FUNCTION labels(network text, vid bigint)
RETURNS TABLE (seq integer, kind text, hub bigint, cost_to_hub float8, cost_from_hub float8)
AS 'MODULE_PATHNAME', 'roadnet_labels' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 200;
COMMENT ON FUNCTION labels IS 'The label that is stored for a vertex, a hub a row';

