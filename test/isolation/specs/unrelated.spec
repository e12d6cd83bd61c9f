# An open transaction on one network holds up nothing that has no need of that network.

setup
{
  SET client_min_messages = warning;
  CREATE EXTENSION IF NOT EXISTS roadnet CASCADE;
  CREATE TABLE ways (id, source, target, cost) AS VALUES (1, 1, 2, 1), (2, 2, 1, 2), (3, 8, 9, 4);
  CREATE TABLE rails AS TABLE ways;
  CREATE VIEW lines AS TABLE rails;
  DO $$ BEGIN
    PERFORM roadnet.create_network('car', 'ways'), roadnet.create_network('other', 'rails'),
      roadnet.create_network('seen', 'lines');
  END $$;
}
teardown { DROP TABLE IF EXISTS ways, rails CASCADE; }

session holder
setup { SET client_min_messages = warning; BEGIN; }
step drop_network { SELECT roadnet.drop_network('other'); }
step drop_index { SELECT roadnet.drop_index('other', 'hierarchy'); }
step drop_table { DROP TABLE rails CASCADE; }
step truncate { TRUNCATE rails; }
step list { SELECT count(*) FROM roadnet.networks, roadnet.indexes; }
step rollback { ROLLBACK; }

session bystander
setup { SET client_min_messages = warning; }
step views
{
  SELECT name, edge_count, is_current, (SELECT count(*) FROM roadnet.indexes WHERE network = name AND is_current) AS indexes,
    (SELECT count(*) FROM roadnet.shards) AS shards
  FROM roadnet.networks ORDER BY name;
}
step use
{
  UPDATE ways SET cost = 3 WHERE id = 1;
  SELECT roadnet.refresh('car'), roadnet.create_network('car', 'ways', replace => true);
  SELECT problem, edge FROM roadnet.diagnose('car');
}
step ddl
{
  CREATE TABLE log (id int) PARTITION BY LIST (id);
  CREATE TABLE log_1 PARTITION OF log FOR VALUES IN (1);
  ALTER TABLE log DETACH PARTITION log_1;
  ALTER TABLE log_1 SET UNLOGGED, ENABLE ROW LEVEL SECURITY, DISABLE TRIGGER ALL;
  ALTER TABLE log_1 RENAME TO log_2;
  CREATE OR REPLACE FUNCTION one() RETURNS int IMMUTABLE RETURN 1;
  CREATE OR REPLACE VIEW recent AS SELECT one() FROM log;
  CREATE MATERIALIZED VIEW summary AS TABLE recent;
  REFRESH MATERIALIZED VIEW summary;
  CREATE TRIGGER quiet BEFORE UPDATE ON log_2 FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger();
  DROP TRIGGER quiet ON log_2;
  DROP TABLE log, log_2 CASCADE;
  DROP FUNCTION one;
}
step drop_own { SELECT roadnet.drop_network('car'); }

permutation drop_network views use ddl drop_own rollback
permutation drop_index views use ddl drop_own rollback
permutation drop_table views use ddl drop_own rollback
permutation truncate views use ddl drop_own rollback

# The views keep no lock.
permutation list drop_own rollback
