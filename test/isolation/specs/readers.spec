# A reader gets the answer for its own snapshot, and never waits for a write or a refresh.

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
step reprice { UPDATE ring SET cost = 20 WHERE id = 2; }
step bridge { INSERT INTO ring VALUES (5, 1, 9, 1), (6, 9, 4, 1); }
step refresh { SELECT roadnet.refresh('ring'); }
step rebuild { SELECT roadnet.build_hierarchy('ring'); }
step commit { COMMIT; }
step rollback { ROLLBACK; }
step vacuum { VACUUM roadnet_data.ring_graph, roadnet_data.ring_hierarchy; }
step rewrite { VACUUM FULL roadnet_data.ring_graph, roadnet_data.ring_hierarchy; }

session reader
step read_committed { BEGIN ISOLATION LEVEL READ COMMITTED; }
step repeatable_read { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS snapshot; }
step read
{
  SELECT roadnet.distance('ring', 1, 4, 'hierarchy') AS hierarchy, roadnet.distance('ring', 1, 4, 'dijkstra') AS dijkstra,
    edge_count, is_current, (SELECT count(*) FROM roadnet.verify('ring')) AS problems
  FROM roadnet.networks;
}
step declare { DECLARE trips CURSOR FOR SELECT roadnet.distance('ring', 1, vid) FROM unnest(ARRAY[4, 4]) AS vid; }
step fetch { FETCH trips; }
step end { COMMIT; }

permutation read_committed begin reprice read commit read end
permutation begin bridge read rollback read
permutation begin bridge refresh rebuild read commit read
permutation repeatable_read read reprice bridge read refresh vacuum read end read
permutation repeatable_read bridge refresh rewrite read end read
permutation read_committed declare fetch bridge refresh vacuum read fetch end
