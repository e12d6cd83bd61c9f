CREATE OR REPLACE FUNCTION create_edges(
    lines regclass, edges_table text, tolerance float8 DEFAULT 0, split text DEFAULT 'shared_points',
    oneway_column text DEFAULT NULL, speed_column text DEFAULT NULL, level_column text DEFAULT NULL,
    geom_column text DEFAULT NULL, default_speed float8 DEFAULT 50)
RETURNS regclass
AS 'MODULE_PATHNAME', 'roadnet_create_edges' LANGUAGE c SET jit = off;
COMMENT ON FUNCTION create_edges(regclass, text, float8, text, text, text, text, text, float8)
IS 'Makes a routable edge table from plain lines, keeping their attributes';

CREATE OR REPLACE FUNCTION create_edges(
    lines regclass, edges_table identifier, tolerance float8 DEFAULT 0, split text DEFAULT 'shared_points',
    oneway_column text DEFAULT NULL, speed_column text DEFAULT NULL, level_column text DEFAULT NULL,
    geom_column text DEFAULT NULL, default_speed float8 DEFAULT 50, profile text DEFAULT NULL,
    forward_values text[] DEFAULT NULL, backward_values text[] DEFAULT NULL, both_values text[] DEFAULT NULL,
    cost_column text DEFAULT NULL, reverse_cost_column text DEFAULT NULL,
    source_column text DEFAULT NULL, target_column text DEFAULT NULL, closed_values text[] DEFAULT NULL)
RETURNS regclass
AS 'MODULE_PATHNAME', 'roadnet_create_edges' LANGUAGE c SET jit = off;
COMMENT ON FUNCTION create_edges(
    regclass, identifier, float8, text, text, text, text, text, float8, text, text[], text[], text[], text, text, text, text, text[])
IS 'The same by a profile, or with the file''s own codes, costs or node ids';

-- A third declaration of create_edges would tie with the second.
CREATE OR REPLACE FUNCTION create_edges_with(
    lines regclass, edges_table text, tolerance float8 DEFAULT 0, split text DEFAULT 'shared_points',
    oneway_column text DEFAULT NULL, speed_column text DEFAULT NULL, level_column text DEFAULT NULL,
    geom_column text DEFAULT NULL, default_speed float8 DEFAULT 50, profile text DEFAULT NULL,
    forward_values text[] DEFAULT NULL, backward_values text[] DEFAULT NULL, both_values text[] DEFAULT NULL,
    cost_column text DEFAULT NULL, reverse_cost_column text DEFAULT NULL,
    source_column text DEFAULT NULL, target_column text DEFAULT NULL, closed_values text[] DEFAULT NULL,
    row_per_direction boolean DEFAULT false, speed_unit text DEFAULT NULL)
RETURNS regclass
AS 'MODULE_PATHNAME', 'roadnet_create_edges' LANGUAGE c SET jit = off;
COMMENT ON FUNCTION create_edges_with IS 'create_edges for a file with a row for each direction, or with speeds in m/s or mph';
