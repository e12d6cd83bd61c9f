# TRUNCATE empties a table for old snapshots too. A network is versioned, and keeps their answers.

setup
{
  SET client_min_messages = warning;
  CREATE EXTENSION IF NOT EXISTS roadnet CASCADE;
  CREATE TABLE ring (id, source, target, cost) AS VALUES (1, 1, 2, 1), (2, 2, 3, 2), (3, 3, 4, 4), (4, 4, 1, 8);
  DO $$ BEGIN PERFORM roadnet.create_network('ring', 'ring'); END $$;
}
teardown { DROP TABLE ring CASCADE; }

session writer
step begin { BEGIN; }
step reload { TRUNCATE ring; INSERT INTO ring VALUES (1, 1, 4, 50); }
step commit { COMMIT; }

session reader
step repeatable_read { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS snapshot; }
step read { SELECT roadnet.distance('ring', 1, 4, 'hierarchy'), edge_count FROM roadnet.networks; }
step write { INSERT INTO ring VALUES (5, 1, 4, 3); }
step end { COMMIT; }

permutation begin reload read commit read
permutation repeatable_read reload read end read
permutation repeatable_read reload write end read
