CREATE OR REPLACE FUNCTION closeness(network text, samples integer DEFAULT NULL, seed bigint DEFAULT 0)
RETURNS TABLE (node bigint, closeness float8, harmonic float8)
AS 'MODULE_PATHNAME', 'roadnet_closeness' LANGUAGE c STABLE PARALLEL SAFE COST 1000000 ROWS 100000;
COMMENT ON FUNCTION closeness IS 'How near each vertex is to the others, estimated from a sample of them';

CREATE OR REPLACE FUNCTION betweenness(network text, samples integer DEFAULT NULL, seed bigint DEFAULT 0)
RETURNS TABLE (node bigint, betweenness float8)
AS 'MODULE_PATHNAME', 'roadnet_betweenness' LANGUAGE c STABLE PARALLEL SAFE COST 1000000 ROWS 100000;
COMMENT ON FUNCTION betweenness IS 'How many shortest paths pass through each vertex, estimated from a sample of starts';

