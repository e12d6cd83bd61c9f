# Under manual maintenance writers wait for nobody, and no refresh hides a write that it did not read.

setup
{
  SET client_min_messages = warning;
  CREATE EXTENSION IF NOT EXISTS roadnet CASCADE;
  CREATE TABLE ring (id, source, target, cost) AS VALUES (1, 1, 2, 1), (2, 2, 3, 2), (3, 3, 4, 4), (4, 4, 1, 8);
  DO $$ BEGIN PERFORM roadnet.create_network('ring', 'ring', maintenance => 'manual'); END $$;
}
teardown { DROP TABLE ring CASCADE; }

session first
step a_begin { BEGIN; }
step a_repeatable_read { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS snapshot; }
step a_write { UPDATE ring SET cost = cost + 10 WHERE id = 1; }
step a_refresh { SELECT roadnet.refresh('ring'); }
step a_commit { COMMIT; }
step a_rollback { ROLLBACK; }

session second
step b_begin { BEGIN; }
step b_write { UPDATE ring SET cost = cost + 100 WHERE id = 2; }
step b_commit { COMMIT; }
step check { SELECT roadnet.distance('ring', 1, 4), is_current FROM roadnet.networks; }

permutation a_begin a_write check b_write a_rollback check
permutation a_write a_begin b_begin a_write b_write a_commit b_commit check a_refresh check
permutation b_begin b_write a_refresh b_commit check
permutation a_write a_begin a_refresh b_write a_commit check
permutation a_write b_begin b_write a_refresh b_commit check
permutation a_repeatable_read b_write a_refresh a_commit check
permutation a_repeatable_read b_write a_write a_commit check
