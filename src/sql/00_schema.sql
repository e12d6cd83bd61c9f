\echo Use "CREATE EXTENSION roadnet CASCADE" to load this file. \quit

GRANT USAGE ON SCHEMA roadnet TO PUBLIC;

CREATE SCHEMA roadnet_data;
COMMENT ON SCHEMA roadnet_data IS 'The definitions and stored indexes of roadnet''s networks, and its internals';
-- Owners need it to dump their networks. Each relation in it is readable by its owner alone.
GRANT USAGE ON SCHEMA roadnet_data TO PUBLIC;

CREATE FUNCTION roadnet_data.on_write() RETURNS trigger
AS 'MODULE_PATHNAME', 'roadnet_on_write' LANGUAGE c;
COMMENT ON FUNCTION roadnet_data.on_write IS 'Carries a write of an edge table into its network';

CREATE FUNCTION roadnet_data.on_ddl() RETURNS event_trigger
AS 'MODULE_PATHNAME', 'roadnet_on_ddl' LANGUAGE c;
COMMENT ON FUNCTION roadnet_data.on_ddl IS 'Keeps networks in step with the owners, partitions and drops of their tables';

CREATE EVENT TRIGGER roadnet_on_ddl ON ddl_command_end
WHEN TAG IN ('CREATE TABLE', 'CREATE FOREIGN TABLE', 'CREATE SCHEMA', 'CREATE VIEW',
             'ALTER TABLE', 'ALTER FOREIGN TABLE', 'ALTER VIEW', 'ALTER MATERIALIZED VIEW')
EXECUTE FUNCTION roadnet_data.on_ddl();
COMMENT ON EVENT TRIGGER roadnet_on_ddl IS 'Follows changes of owner, row security and partitions';
ALTER EVENT TRIGGER roadnet_on_ddl ENABLE ALWAYS;

CREATE EVENT TRIGGER roadnet_on_drop ON sql_drop EXECUTE FUNCTION roadnet_data.on_ddl();
COMMENT ON EVENT TRIGGER roadnet_on_drop IS 'Drops a network with its edge table, and follows dropped partitions';
ALTER EVENT TRIGGER roadnet_on_drop ENABLE ALWAYS;

