\echo Use "ALTER EXTENSION roadnet UPDATE" to load this file. \quit

-- What a database of 0.2.0 needs before the declarations that follow, which are those of a new install.

DROP EVENT TRIGGER roadnet_before_ddl;
DROP EVENT TRIGGER roadnet_on_ddl;


-- A view that is new to this database gets its grant here, and keeps it when its declaration replaces it.
CREATE VIEW variants (name) AS SELECT NULL::text;
CREATE VIEW network_options (network) AS SELECT NULL::text;
GRANT SELECT ON variants, network_options TO PUBLIC;
