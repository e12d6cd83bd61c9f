-- What an upgrade must not do again: it would undo what an administrator has changed.

CREATE EVENT TRIGGER roadnet_on_drop ON sql_drop EXECUTE FUNCTION roadnet_data.on_ddl();
COMMENT ON EVENT TRIGGER roadnet_on_drop IS 'Drops a network with its edge table, and follows dropped partitions';
ALTER EVENT TRIGGER roadnet_on_drop ENABLE ALWAYS;

GRANT SELECT ON shards TO PUBLIC;
GRANT SELECT ON networks TO PUBLIC;
GRANT SELECT ON indexes TO PUBLIC;
GRANT SELECT ON network_turns TO PUBLIC;
GRANT SELECT ON variants, network_options TO PUBLIC;
