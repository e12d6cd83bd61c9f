\echo Use "ALTER EXTENSION roadnet UPDATE" to load this file. \quit

-- What a database of 0.1.0 needs before the declarations that follow, which are those of a new install.

DROP EVENT TRIGGER roadnet_on_ddl;

-- A second declaration of a function takes this in place of text, so that it loses every call that the first can take.
CREATE DOMAIN identifier AS text;
COMMENT ON DOMAIN identifier IS 'Text that names a network or a table';

-- A view that is new to this database gets its grant here, and keeps it when its declaration replaces it.
CREATE VIEW network_turns (network, turns, rule_count, u_turn_cost) AS SELECT NULL::text, NULL::regclass, NULL::bigint, NULL::float8;
GRANT SELECT ON network_turns TO PUBLIC;
CREATE VIEW variants (name) AS SELECT NULL::text;
CREATE VIEW network_options (network) AS SELECT NULL::text;
GRANT SELECT ON variants, network_options TO PUBLIC;

-- create_edges was written in SQL, and must let go of its helpers before they can be dropped.
CREATE OR REPLACE FUNCTION create_edges(
    lines regclass, edges_table text, tolerance float8 DEFAULT 0, split text DEFAULT 'shared_points',
    oneway_column text DEFAULT NULL, speed_column text DEFAULT NULL, level_column text DEFAULT NULL,
    geom_column text DEFAULT NULL, default_speed float8 DEFAULT 50)
RETURNS regclass
AS 'MODULE_PATHNAME', 'roadnet_create_edges' LANGUAGE c SET jit = off;
DROP FUNCTION roadnet_data.make_edges, roadnet_data.new_table_name, roadnet_data.load_parts, roadnet_data.cut_parts,
  roadnet_data.share_crossings, roadnet_data.join_near_ends, roadnet_data.speed_kmh, roadnet_data.open_ways,
  roadnet_data.geometry_column, roadnet_data.line_column, roadnet_data.metres;

