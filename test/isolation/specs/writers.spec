# Concurrent writers end with a right network, or one of them gets a serialization error.

setup
{
  SET client_min_messages = warning;
  CREATE EXTENSION IF NOT EXISTS roadnet CASCADE;
  CREATE TABLE ring (id, source, target, cost) AS VALUES (1, 1, 2, 1), (2, 2, 3, 2), (3, 3, 4, 4), (4, 4, 1, 8);
  DO $$ BEGIN PERFORM roadnet.create_network('ring', 'ring'); END $$;
}
teardown { DROP TABLE ring CASCADE; }

session first
step a_begin { BEGIN; }
step a_serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step a_reprice { UPDATE ring SET cost = 10 WHERE id = 1; }
step a_extend { INSERT INTO ring VALUES (5, 4, 8, 100); }
step a_take_row { UPDATE ring SET cost = 40 WHERE id = 3; }
step a_refresh { SELECT roadnet.refresh('ring'); }
step a_commit { COMMIT; }
step a_rollback { ROLLBACK; }

session second
step b_read_committed { BEGIN ISOLATION LEVEL READ COMMITTED; }
step b_repeatable_read { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS snapshot; }
step b_serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT 1 AS snapshot; }
step b_reprice { UPDATE ring SET cost = cost + 20 WHERE id = 3; }
step b_extend { INSERT INTO ring VALUES (6, 4, 9, 200); }
step b_same_id { INSERT INTO ring VALUES (5, 4, 8, 300); }
step b_refresh { SELECT roadnet.refresh('ring'); }
step b_commit { COMMIT; }
step check
{
  SELECT roadnet.distance('ring', 1, 4, 'hierarchy'), (SELECT sum(cost) FROM ring WHERE id <= 3) AS in_table,
    vertex_count, is_current, (SELECT count(*) FROM roadnet.verify('ring')) AS problems
  FROM roadnet.networks;
}

# Under READ COMMITTED the second waits, and then builds on the first.
permutation a_begin b_read_committed a_reprice b_reprice a_commit b_commit check
permutation a_begin b_read_committed a_extend b_extend a_commit b_commit check
permutation a_begin b_read_committed a_extend b_extend a_rollback b_commit check
permutation a_begin b_read_committed a_extend b_same_id a_commit b_commit check
permutation a_extend a_begin b_read_committed a_refresh b_reprice a_commit b_commit check
permutation a_begin b_read_committed a_extend b_refresh a_commit b_commit check

# The waiting writer holds no row that the first may come to need.
permutation a_begin b_read_committed a_reprice b_reprice a_take_row a_commit b_commit check

# With an older snapshot it cannot, unless the first gives up.
permutation a_begin b_repeatable_read a_reprice b_reprice a_commit b_commit check
permutation a_begin b_repeatable_read a_reprice b_reprice a_rollback b_commit check
permutation b_repeatable_read a_extend b_extend b_commit check
permutation b_repeatable_read a_reprice b_refresh b_commit check
permutation a_extend b_repeatable_read a_refresh b_reprice b_commit check
permutation a_serializable b_serializable a_reprice b_reprice a_commit b_commit check
permutation a_serializable b_serializable a_extend b_extend a_rollback b_commit check
