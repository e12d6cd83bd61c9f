CREATE OR REPLACE FUNCTION roadnet_data.on_write() RETURNS trigger
AS 'MODULE_PATHNAME', 'roadnet_on_write' LANGUAGE c;
COMMENT ON FUNCTION roadnet_data.on_write IS 'Carries a write of an edge table into its network';

CREATE OR REPLACE FUNCTION roadnet_data.on_ddl() RETURNS event_trigger
AS 'MODULE_PATHNAME', 'roadnet_on_ddl' LANGUAGE c;
COMMENT ON FUNCTION roadnet_data.on_ddl IS 'Keeps networks in step with the owners, partitions and drops of their tables';

CREATE OR REPLACE FUNCTION roadnet_data.renew_triggers() RETURNS void
AS 'MODULE_PATHNAME', 'roadnet_renew_triggers' LANGUAGE c;
COMMENT ON FUNCTION roadnet_data.renew_triggers IS 'Gives every network the triggers of this release';

