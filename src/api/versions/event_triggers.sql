-- Last, so that the declarations of an upgrade do not fire them. An upgrade has dropped the old ones.
CREATE EVENT TRIGGER roadnet_before_ddl ON ddl_command_start WHEN TAG IN ('ALTER TABLE', 'DROP TABLE')
EXECUTE FUNCTION roadnet_data.on_ddl();
COMMENT ON EVENT TRIGGER roadnet_before_ddl IS 'Prepares networks for dropped tables and detached partitions';
ALTER EVENT TRIGGER roadnet_before_ddl ENABLE ALWAYS;

CREATE EVENT TRIGGER roadnet_on_ddl ON ddl_command_end
WHEN TAG IN ('CREATE TABLE', 'CREATE FOREIGN TABLE', 'CREATE SCHEMA', 'CREATE VIEW', 'CREATE RULE',
             'ALTER TABLE', 'ALTER FOREIGN TABLE', 'ALTER VIEW', 'ALTER MATERIALIZED VIEW', 'REFRESH MATERIALIZED VIEW',
             'CREATE FUNCTION', 'ALTER FUNCTION', 'ALTER ROUTINE', 'CREATE AGGREGATE',
             'CREATE TRIGGER', 'ALTER TRIGGER', 'CREATE SUBSCRIPTION', 'ALTER SUBSCRIPTION')
EXECUTE FUNCTION roadnet_data.on_ddl();
COMMENT ON EVENT TRIGGER roadnet_on_ddl IS 'Follows the changes to edge tables that fire no trigger';
ALTER EVENT TRIGGER roadnet_on_ddl ENABLE ALWAYS;

SELECT roadnet_data.renew_triggers();
