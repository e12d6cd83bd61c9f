# Partitions that are written, attached and detached at the same time.

setup
{
  SET client_min_messages = warning;
  CREATE EXTENSION IF NOT EXISTS roadnet CASCADE;
  CREATE TABLE chain (id int, source int, target int, cost int) PARTITION BY LIST (id);
  CREATE TABLE one PARTITION OF chain FOR VALUES IN (1);
  CREATE TABLE two PARTITION OF chain FOR VALUES IN (2);
  CREATE TABLE three (LIKE chain);
  INSERT INTO chain VALUES (1, 1, 2, 1), (2, 2, 3, 2);
  DO $$ BEGIN PERFORM roadnet.create_network('chain', 'chain'); END $$;
}
teardown { DROP TABLE IF EXISTS chain, two, three CASCADE; }

session first
step a_begin { BEGIN; }
step a_write_one { UPDATE one SET cost = 10; }
step a_fill_three { INSERT INTO three VALUES (3, 1, 3, 1); }
step a_commit { COMMIT; }

session second
setup { SET client_min_messages = warning; }
step b_repeatable_read { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS snapshot; }
step b_write_two { UPDATE two SET cost = 20; }
step b_attach { ALTER TABLE chain ATTACH PARTITION three FOR VALUES IN (3); }
step b_detach { ALTER TABLE chain DETACH PARTITION two; }
step b_commit { COMMIT; }
step check
{
  SELECT roadnet.distance('chain', 1, 2), edge_count, (SELECT count(*) FROM chain) AS rows,
    (SELECT count(*) FROM roadnet.verify('chain')) AS problems
  FROM roadnet.networks;
}

permutation a_begin a_write_one b_write_two a_commit check
permutation a_begin a_fill_three b_attach a_commit check
permutation a_begin a_write_one b_attach a_commit check
permutation a_begin a_write_one b_detach a_commit check

# The attached table has a row that the snapshot cannot see.
permutation b_repeatable_read a_fill_three b_attach b_commit check
