CREATE OR REPLACE FUNCTION create_variant(
    name text, network text, condition text DEFAULT NULL,
    cost_expression text DEFAULT NULL, reverse_cost_expression text DEFAULT NULL,
    reluctance_expression text DEFAULT NULL, keep_turn_costs boolean DEFAULT true, replace boolean DEFAULT false,
    reverse_reluctance_expression text DEFAULT NULL, cost_step float8 DEFAULT NULL)
RETURNS void
AS 'MODULE_PATHNAME', 'roadnet_create_variant' LANGUAGE c;
COMMENT ON FUNCTION create_variant IS 'Gives a network''s shape other costs, or closes some of it, under a name of its own';

CREATE OR REPLACE FUNCTION roadnet_data.list_variants()
RETURNS TABLE (
    name text, network text, condition text, cost_expression text, reverse_cost_expression text,
    reluctance_expression text, keep_turn_costs boolean, reverse_reluctance_expression text, cost_step float8,
    is_current boolean, bytes bigint)
AS 'MODULE_PATHNAME', 'roadnet_list_variants' LANGUAGE c STABLE PARALLEL SAFE ROWS 5;
COMMENT ON FUNCTION roadnet_data.list_variants IS 'The rows of the view roadnet.variants';

CREATE OR REPLACE VIEW variants AS SELECT * FROM roadnet_data.list_variants();
COMMENT ON VIEW variants IS 'The variants whose edges the current role may read';

CREATE OR REPLACE FUNCTION roadnet_data.list_options()
RETURNS TABLE (network text, options text)
AS 'MODULE_PATHNAME', 'roadnet_list_options' LANGUAGE c STABLE PARALLEL SAFE ROWS 5;
COMMENT ON FUNCTION roadnet_data.list_options IS 'The rows of the view roadnet.network_options';

CREATE OR REPLACE VIEW network_options AS SELECT network, options::jsonb AS options FROM roadnet_data.list_options();
COMMENT ON VIEW network_options IS 'The options that each network was created with, as create_network takes them';

