CREATE OR REPLACE FUNCTION create_network(
    network text, edges regclass,
    id_column text DEFAULT NULL, source_column text DEFAULT NULL, target_column text DEFAULT NULL,
    cost_column text DEFAULT NULL, reverse_cost_column text DEFAULT NULL, geom_column text DEFAULT NULL,
    directed boolean DEFAULT true, closed_from float8 DEFAULT NULL,
    maintenance text DEFAULT 'immediate', hierarchy text DEFAULT 'auto')
RETURNS void
AS 'MODULE_PATHNAME', 'roadnet_create_network' LANGUAGE c;
COMMENT ON FUNCTION create_network(text, regclass, text, text, text, text, text, text, boolean, float8, text, text)
IS 'Reads an edge table and builds a network that follows it';

CREATE OR REPLACE FUNCTION create_network(
    network identifier, edges regclass,
    id_column text DEFAULT NULL, source_column text DEFAULT NULL, target_column text DEFAULT NULL,
    cost_column text DEFAULT NULL, reverse_cost_column text DEFAULT NULL, geom_column text DEFAULT NULL,
    directed boolean DEFAULT true, closed_from float8 DEFAULT NULL,
    maintenance text DEFAULT 'immediate', hierarchy text DEFAULT 'auto',
    turns regclass DEFAULT NULL, u_turn_cost float8 DEFAULT NULL, replace boolean DEFAULT false)
RETURNS void
AS 'MODULE_PATHNAME', 'roadnet_create_network' LANGUAGE c;
COMMENT ON FUNCTION create_network(
    identifier, regclass, text, text, text, text, text, text, boolean, float8, text, text, regclass, float8, boolean)
IS 'The same with turns, or in place of the network of that name';

-- No released call gives options. It has the place of id_column, where PostgreSQL prefers text for an untyped argument.
-- The others keep their places, as a text in place of another type would be preferred too.
CREATE OR REPLACE FUNCTION create_network(
    network identifier, edges regclass, options jsonb,
    source_column text DEFAULT NULL, target_column text DEFAULT NULL,
    cost_column text DEFAULT NULL, reverse_cost_column text DEFAULT NULL, geom_column text DEFAULT NULL,
    directed boolean DEFAULT true, closed_from float8 DEFAULT NULL,
    maintenance text DEFAULT 'immediate', hierarchy text DEFAULT 'auto',
    turns regclass DEFAULT NULL, u_turn_cost float8 DEFAULT NULL, replace boolean DEFAULT false,
    id_column text DEFAULT NULL)
RETURNS void
AS 'MODULE_PATHNAME', 'roadnet_create_network_with_options' LANGUAGE c;
COMMENT ON FUNCTION create_network(
    identifier, regclass, jsonb, text, text, text, text, text, boolean, float8, text, text, regclass, float8, boolean, text)
IS 'The same with options: columns of reluctance, and a step that costs are rounded to';

CREATE OR REPLACE FUNCTION refresh(network text) RETURNS void
AS 'MODULE_PATHNAME', 'roadnet_refresh' LANGUAGE c;
COMMENT ON FUNCTION refresh IS 'Brings a network and all its indexes up to date, and mends any damage';

CREATE OR REPLACE FUNCTION drop_network(network text, if_exists boolean DEFAULT false) RETURNS void
AS 'MODULE_PATHNAME', 'roadnet_drop_network' LANGUAGE c;
COMMENT ON FUNCTION drop_network IS 'Removes all that a network added, and none of the edge table''s rows';

CREATE OR REPLACE FUNCTION drop_index(network text, index text) RETURNS void
AS 'MODULE_PATHNAME', 'roadnet_drop_index' LANGUAGE c;
COMMENT ON FUNCTION drop_index IS 'Removes one index of a network; queries stay exact without it';

CREATE OR REPLACE FUNCTION build_hierarchy(network text, ordering text DEFAULT 'auto') RETURNS void
AS 'MODULE_PATHNAME', 'roadnet_build_hierarchy' LANGUAGE c;
COMMENT ON FUNCTION build_hierarchy IS 'Builds a network''s shortcut hierarchy anew from the edge table';

