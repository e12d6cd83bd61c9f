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

CREATE OR REPLACE FUNCTION timed_path(
    network text, start_vid bigint, end_vid bigint, depart_at timestamp, slowdown_column text, condition text DEFAULT NULL,
    OUT seq integer, OUT path_seq integer, OUT start_vid bigint, OUT end_vid bigint, OUT node bigint,
    OUT edge bigint, OUT cost float8, OUT agg_cost float8)
RETURNS SETOF record
AS 'MODULE_PATHNAME', 'roadnet_timed_path' LANGUAGE c STABLE PARALLEL UNSAFE COST 1000000 ROWS 200;
COMMENT ON FUNCTION timed_path IS 'The path that arrives earliest, with each edge slowed by the time of day';

CREATE OR REPLACE FUNCTION constrained_route(
    network text, start_point geometry, end_point geometry, condition text DEFAULT NULL, penalty_expression text DEFAULT NULL,
    depart_at timestamp DEFAULT NULL, slowdown_column text DEFAULT NULL,
    max_snap float8 DEFAULT 1000, connected boolean DEFAULT true)
RETURNS TABLE (seq integer, cost float8, length_m float8, geom geometry)
AS 'MODULE_PATHNAME', 'roadnet_constrained_route' LANGUAGE c STABLE PARALLEL UNSAFE COST 100000 ROWS 1;
COMMENT ON FUNCTION constrained_route IS 'route with a condition, penalties or a time of departure';

CREATE OR REPLACE FUNCTION constrained_isochrone(
    network text, origin geometry, max_costs float8[], condition text DEFAULT NULL, penalty_expression text DEFAULT NULL,
    depart_at timestamp DEFAULT NULL, slowdown_column text DEFAULT NULL, direction text DEFAULT 'from',
    max_snap float8 DEFAULT 1000, connected boolean DEFAULT true, margin float8 DEFAULT NULL)
RETURNS TABLE (seq integer, max_cost float8, geom geometry)
AS 'MODULE_PATHNAME', 'roadnet_constrained_isochrone' LANGUAGE c STABLE PARALLEL UNSAFE COST 100000 ROWS 3;
COMMENT ON FUNCTION constrained_isochrone IS 'isochrone with a condition, penalties or a time of departure';

