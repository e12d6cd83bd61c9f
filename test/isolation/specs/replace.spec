# While a network is replaced, readers keep the map of their snapshot without waiting, and writers of both tables wait.

setup
{
  SET client_min_messages = warning;
  CREATE EXTENSION IF NOT EXISTS roadnet CASCADE;
  CREATE TABLE old_map (id, source, target, cost, geom) AS VALUES (1, 1, 2, 1, 'LINESTRING(0 0, 10 0)'::geometry);
  CREATE TABLE new_map (geom, gid, u, v, weight) AS VALUES ('LINESTRING(0 0, 5 5, 10 0)'::geometry, 7, 1, 2, 20);
  DO $$ BEGIN PERFORM roadnet.create_network('car', 'old_map'); END $$;
}
teardown { DROP TABLE IF EXISTS old_map, new_map CASCADE; }

session loader
setup { SET client_min_messages = warning; }
step begin { BEGIN; }
step replace { SELECT roadnet.create_network('car', 'new_map', replace => true); }
step drop_old { DROP TABLE old_map; }
step commit { COMMIT; }
step rollback { ROLLBACK; }

session user
setup { SET client_min_messages = warning; }
step read_committed { BEGIN; }
step repeatable_read { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS snapshot; }
step read
{
  SELECT roadnet.distance('car', 1, 2), ST_NPoints(geom) AS points,
    (SELECT sum(cost) FROM roadnet.constrained_path('car', 1, 2)) AS constrained,
    (SELECT count(*) FROM roadnet.verify('car')) AS problems
  FROM roadnet.route('car', ST_Point(0, 0), ST_Point(10, 0));
}
step constrained { SELECT sum(cost) FROM roadnet.constrained_path('car', 1, 2); }
step by_expression { SELECT sum(cost) FROM roadnet.constrained_path('car', 1, 2, cost_expression => '1'); }
step within { SELECT count(*) FROM roadnet.constrained_distances_from('car', 1); }
step write_old { UPDATE old_map SET cost = 2; }
step write_new { UPDATE new_map SET weight = 30; }
step refresh { SELECT roadnet.refresh('car'); }
step replace_back { SELECT roadnet.create_network('car', 'old_map', replace => true); }
step end { COMMIT; }

permutation begin replace read commit read
permutation begin replace read rollback write_old read
permutation read_committed read replace read end
permutation repeatable_read read replace read end read
permutation repeatable_read replace read end

# The old table's lines are gone for the snapshot that needs them.
permutation repeatable_read replace drop_old read end read
permutation repeatable_read replace drop_old constrained end
permutation repeatable_read replace drop_old by_expression end
permutation repeatable_read replace drop_old within end
permutation repeatable_read replace begin drop_old read commit end

# Whoever waited goes on with the new map.
permutation begin replace write_old commit read
permutation begin replace write_new commit read
permutation begin replace refresh commit read
permutation begin replace replace_back commit write_old write_new read
permutation read_committed write_new replace end read

# Or cannot go on, with an older snapshot.
permutation repeatable_read replace write_new end read
permutation repeatable_read replace refresh end read
