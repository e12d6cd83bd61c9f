CREATE OR REPLACE FUNCTION snap(
    network text, point geometry,
    max_snap float8 DEFAULT 1000, connected boolean DEFAULT true)
RETURNS TABLE (seq integer, edge bigint, fraction float8, distance float8, geom geometry)
AS 'MODULE_PATHNAME', 'roadnet_snap' LANGUAGE c STABLE PARALLEL SAFE COST 20000 ROWS 1;
COMMENT ON FUNCTION snap IS 'The nearest place on an open edge';

CREATE OR REPLACE FUNCTION route(
    network text, start_point geometry, end_point geometry,
    max_snap float8 DEFAULT 1000, connected boolean DEFAULT true, avoid geometry DEFAULT NULL)
RETURNS TABLE (seq integer, cost float8, length_m float8, geom geometry)
AS 'MODULE_PATHNAME', 'roadnet_route' LANGUAGE c STABLE PARALLEL SAFE COST 20000 ROWS 1;
COMMENT ON FUNCTION route(text, geometry, geometry, float8, boolean, geometry)
IS 'The shortest route between two points, as one line';

CREATE OR REPLACE FUNCTION route(
    network text, points geometry[],
    max_snap float8 DEFAULT 1000, connected boolean DEFAULT true, avoid geometry DEFAULT NULL)
RETURNS TABLE (seq integer, cost float8, length_m float8, geom geometry)
AS 'MODULE_PATHNAME', 'roadnet_route_via' LANGUAGE c STABLE PARALLEL SAFE COST 20000 ROWS 1;
COMMENT ON FUNCTION route(text, geometry[], float8, boolean, geometry)
IS 'The shortest route through points in order, as one line';

CREATE OR REPLACE FUNCTION route_steps(
    network text, start_point geometry, end_point geometry,
    max_snap float8 DEFAULT 1000, connected boolean DEFAULT true, avoid geometry DEFAULT NULL)
RETURNS TABLE (seq integer, edge bigint, cost float8, agg_cost float8, geom geometry)
AS 'MODULE_PATHNAME', 'roadnet_route_steps' LANGUAGE c STABLE PARALLEL SAFE COST 20000 ROWS 100;
COMMENT ON FUNCTION route_steps(text, geometry, geometry, float8, boolean, geometry)
IS 'The shortest route between two points, an edge a row';

CREATE OR REPLACE FUNCTION route_steps(
    network text, points geometry[],
    max_snap float8 DEFAULT 1000, connected boolean DEFAULT true, avoid geometry DEFAULT NULL)
RETURNS TABLE (seq integer, edge bigint, cost float8, agg_cost float8, geom geometry)
AS 'MODULE_PATHNAME', 'roadnet_route_steps_via' LANGUAGE c STABLE PARALLEL SAFE COST 20000 ROWS 200;
COMMENT ON FUNCTION route_steps(text, geometry[], float8, boolean, geometry)
IS 'The shortest route through points in order, an edge a row';

CREATE OR REPLACE FUNCTION route_matrix(
    network text, start_points geometry[], end_points geometry[],
    max_snap float8 DEFAULT 1000, connected boolean DEFAULT true)
RETURNS TABLE (seq integer, start_index integer, end_index integer, agg_cost float8)
AS 'MODULE_PATHNAME', 'roadnet_route_matrix' LANGUAGE c STABLE PARALLEL SAFE COST 20000
SUPPORT roadnet_data.estimate_matrix;
COMMENT ON FUNCTION route_matrix IS 'The cost from each start point to each end point';

CREATE OR REPLACE FUNCTION route_totals(
    network text, start_points geometry[], end_points geometry[],
    max_snap float8 DEFAULT 1000, connected boolean DEFAULT true)
RETURNS TABLE (seq integer, start_index integer, end_index integer, cost float8, length_m float8,
  start_offset_m float8, end_offset_m float8)
AS 'MODULE_PATHNAME', 'roadnet_route_totals' LANGUAGE c STABLE PARALLEL SAFE COST 20000
SUPPORT roadnet_data.estimate_matrix;
COMMENT ON FUNCTION route_totals IS 'The cost and the length of the cheapest route from each start point to each end point';

-- Two untyped points also fit an array and a max_snap. These break that tie, and have no further arguments, with
-- which they would take calls from the other forms.
CREATE OR REPLACE FUNCTION route(network text, start_text text, end_text text)
RETURNS TABLE (seq integer, cost float8, length_m float8, geom geometry) LANGUAGE sql STABLE PARALLEL SAFE ROWS 1
BEGIN ATOMIC SELECT * FROM route(network, start_text::geometry, end_text::geometry); END;
COMMENT ON FUNCTION route(text, text, text) IS 'The shortest route between two points that are given as text';

CREATE OR REPLACE FUNCTION route_steps(network text, start_text text, end_text text)
RETURNS TABLE (seq integer, edge bigint, cost float8, agg_cost float8, geom geometry) LANGUAGE sql STABLE PARALLEL SAFE ROWS 100
BEGIN ATOMIC SELECT * FROM route_steps(network, start_text::geometry, end_text::geometry); END;
COMMENT ON FUNCTION route_steps(text, text, text) IS 'The steps between two points that are given as text';

