# Creating and dropping a network while others write and read.

setup
{
  SET client_min_messages = warning;
  CREATE EXTENSION IF NOT EXISTS roadnet CASCADE;
  CREATE TABLE ring (id, source, target, cost) AS VALUES (1, 1, 2, 1), (2, 2, 3, 2), (3, 3, 4, 4), (4, 4, 1, 8);
}
teardown { DROP TABLE ring CASCADE; }

session owner
setup { SET client_min_messages = warning; }
step o_begin { BEGIN; }
step o_repeatable_read { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS snapshot; }
step create { SELECT roadnet.create_network('ring', 'ring'); }
step create_bare { SELECT roadnet.create_network('ring', 'ring', hierarchy => 'none'); }
step build { SELECT roadnet.build_hierarchy('ring'); }
step drop_index { SELECT roadnet.drop_index('ring', 'hierarchy'); }
step drop { SELECT roadnet.drop_network('ring'); }
step o_commit { COMMIT; }

session other
setup { SET client_min_messages = warning; }
step begin { BEGIN; }
step repeatable_read { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS snapshot; }
step write { UPDATE ring SET cost = 10 WHERE id = 1; }
step create_too { SELECT roadnet.create_network('ring', 'ring'); }
step count { SELECT count(*) FROM ring; }
step read { SELECT roadnet.distance('ring', 1, 4), (SELECT count(*) FROM roadnet.verify('ring')) AS problems; }
step commit { COMMIT; }

# No write slips between the reading of the table and the triggers, and readers of the table go on.
permutation begin write create commit read
permutation o_begin create count write o_commit read
permutation o_repeatable_read write create o_commit read
permutation o_begin create create_too o_commit read

# A snapshot from before the network or its index.
permutation repeatable_read create read commit read
permutation repeatable_read create write commit read
permutation create_bare repeatable_read build read commit read
permutation create_bare repeatable_read build write commit read
permutation create_bare o_begin build read write o_commit read

# A drop waits for those who use the network, and those who wait for a drop find it gone.
permutation create begin read drop commit read
permutation create begin write drop commit count
permutation create o_begin drop read o_commit
permutation create o_begin drop write o_commit count
permutation create o_begin drop_index read o_commit
permutation create o_begin drop_index write o_commit read
