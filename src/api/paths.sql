-- The columns are OUT parameters, as only those may share a name with an argument.
CREATE OR REPLACE FUNCTION shortest_path(
    network text, start_vid bigint, end_vid bigint, method text DEFAULT 'auto', avoid_edges bigint[] DEFAULT '{}',
    OUT seq integer, OUT path_seq integer, OUT start_vid bigint, OUT end_vid bigint, OUT node bigint,
    OUT edge bigint, OUT cost float8, OUT agg_cost float8)
RETURNS SETOF record
AS 'MODULE_PATHNAME', 'roadnet_path_one_to_one' LANGUAGE c STABLE PARALLEL SAFE COST 2000 ROWS 200
SUPPORT roadnet_data.estimate_as_declared;
COMMENT ON FUNCTION shortest_path(text, bigint, bigint, text, bigint[])
IS 'The shortest path between two vertices';

CREATE OR REPLACE FUNCTION shortest_path(
    network text, start_vid bigint, end_vids bigint[], method text DEFAULT 'auto', avoid_edges bigint[] DEFAULT '{}',
    OUT seq integer, OUT path_seq integer, OUT start_vid bigint, OUT end_vid bigint, OUT node bigint,
    OUT edge bigint, OUT cost float8, OUT agg_cost float8)
RETURNS SETOF record
AS 'MODULE_PATHNAME', 'roadnet_path_one_to_many' LANGUAGE c STABLE PARALLEL SAFE COST 20000
SUPPORT roadnet_data.estimate_paths;
COMMENT ON FUNCTION shortest_path(text, bigint, bigint[], text, bigint[])
IS 'The shortest paths from one vertex to several';

CREATE OR REPLACE FUNCTION shortest_path(
    network text, start_vids bigint[], end_vid bigint, method text DEFAULT 'auto', avoid_edges bigint[] DEFAULT '{}',
    OUT seq integer, OUT path_seq integer, OUT start_vid bigint, OUT end_vid bigint, OUT node bigint,
    OUT edge bigint, OUT cost float8, OUT agg_cost float8)
RETURNS SETOF record
AS 'MODULE_PATHNAME', 'roadnet_path_many_to_one' LANGUAGE c STABLE PARALLEL SAFE COST 20000
SUPPORT roadnet_data.estimate_paths;
COMMENT ON FUNCTION shortest_path(text, bigint[], bigint, text, bigint[])
IS 'The shortest paths from several vertices to one';

CREATE OR REPLACE FUNCTION shortest_path(
    network text, start_vids bigint[], end_vids bigint[], method text DEFAULT 'auto', avoid_edges bigint[] DEFAULT '{}',
    OUT seq integer, OUT path_seq integer, OUT start_vid bigint, OUT end_vid bigint, OUT node bigint,
    OUT edge bigint, OUT cost float8, OUT agg_cost float8)
RETURNS SETOF record
AS 'MODULE_PATHNAME', 'roadnet_path_many_to_many' LANGUAGE c STABLE PARALLEL SAFE COST 100000
SUPPORT roadnet_data.estimate_paths;
COMMENT ON FUNCTION shortest_path(text, bigint[], bigint[], text, bigint[])
IS 'The shortest paths between all combinations of starts and ends';

CREATE OR REPLACE FUNCTION path_edges(
    network text, start_vid bigint, end_vid bigint, method text DEFAULT 'auto', avoid_edges bigint[] DEFAULT '{}')
RETURNS bigint[]
AS 'MODULE_PATHNAME', 'roadnet_path_edges' LANGUAGE c STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION path_edges IS 'The edges of the shortest path in order; NULL if there is none';

CREATE OR REPLACE FUNCTION shortest_path_batch(
    network text, start_vids bigint[], end_vids bigint[], method text DEFAULT 'auto')
RETURNS TABLE (
    path_id integer, seq integer, path_seq integer, start_vid bigint, end_vid bigint,
    node bigint, edge bigint, cost float8, agg_cost float8)
AS 'MODULE_PATHNAME', 'roadnet_shortest_path_batch' LANGUAGE c STABLE PARALLEL SAFE COST 100000
SUPPORT roadnet_data.estimate_batch;
COMMENT ON FUNCTION shortest_path_batch IS 'The shortest path from the i-th start to the i-th end, for each i';

CREATE OR REPLACE FUNCTION shortest_path_via(network text, via_vids bigint[], method text DEFAULT 'auto')
RETURNS TABLE (
    seq integer, path_id integer, path_seq integer, start_vid bigint, end_vid bigint,
    node bigint, edge bigint, cost float8, agg_cost float8, route_agg_cost float8)
AS 'MODULE_PATHNAME', 'roadnet_shortest_path_via' LANGUAGE c STABLE PARALLEL SAFE COST 10000
SUPPORT roadnet_data.estimate_batch;
COMMENT ON FUNCTION shortest_path_via IS 'The shortest route through vertices in the order given';

