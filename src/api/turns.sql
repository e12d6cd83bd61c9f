CREATE OR REPLACE FUNCTION junction_turns(network text)
RETURNS TABLE (from_edge bigint, via_vertex bigint, to_edge bigint, angle float8)
AS 'MODULE_PATHNAME', 'roadnet_junction_turns' LANGUAGE c STABLE PARALLEL SAFE COST 1000000 ROWS 100000;
COMMENT ON FUNCTION junction_turns IS 'Every movement through a junction, with its angle: 0 is straight on, and right is positive';

CREATE OR REPLACE FUNCTION roadnet_data.list_turns()
RETURNS TABLE (network text, turns regclass, rule_count bigint, u_turn_cost float8)
AS 'MODULE_PATHNAME', 'roadnet_list_turns' LANGUAGE c STABLE PARALLEL SAFE ROWS 5;
COMMENT ON FUNCTION roadnet_data.list_turns IS 'The rows of the view roadnet.network_turns';

CREATE OR REPLACE VIEW network_turns AS SELECT * FROM roadnet_data.list_turns();
COMMENT ON VIEW network_turns IS 'The networks that have turns, with their turn tables';

