CREATE OR REPLACE FUNCTION path_alternatives(
    network text, start_vid bigint, end_vid bigint,
    k integer DEFAULT 3, max_stretch float8 DEFAULT 1.25, max_overlap float8 DEFAULT 0.8,
    OUT path_id integer, OUT seq integer, OUT path_seq integer, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8)
RETURNS SETOF record
AS 'MODULE_PATHNAME', 'roadnet_path_alternatives' LANGUAGE c STABLE PARALLEL SAFE COST 20000 ROWS 500;
COMMENT ON FUNCTION path_alternatives IS 'The shortest path between two vertices, and sensible others';

CREATE OR REPLACE FUNCTION route_alternatives(
    network text, start_point geometry, end_point geometry,
    k integer DEFAULT 3, max_stretch float8 DEFAULT 1.25, max_overlap float8 DEFAULT 0.8,
    max_snap float8 DEFAULT 1000, connected boolean DEFAULT true)
RETURNS TABLE (seq integer, cost float8, length_m float8, overlap float8, geom geometry)
AS 'MODULE_PATHNAME', 'roadnet_route_alternatives' LANGUAGE c STABLE PARALLEL SAFE COST 20000 ROWS 3;
COMMENT ON FUNCTION route_alternatives IS 'The shortest route between two points, and sensible others';

