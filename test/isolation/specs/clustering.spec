# Like CLUSTER, cluster_links keeps the row versions that older snapshots need.
setup
{
  SET client_min_messages = warning;
  CREATE EXTENSION IF NOT EXISTS roadnet CASCADE;
  CREATE TABLE links (id int PRIMARY KEY, source int, target int, cost int, note text);
  ALTER TABLE links ALTER note SET STORAGE EXTERNAL;
  INSERT INTO links SELECT n, n, n + 1, 1, repeat(n::text, 5000) FROM generate_series(1, 5) AS n;
  DO $$ BEGIN PERFORM roadnet.create_network('links', 'links'); END $$;
}
teardown { DROP TABLE links CASCADE; }

session reader
step begin { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS snapshot; }
step read
{
  SELECT sum(cost), sum(length(note || '')) AS notes, roadnet.distance('links', 1, 5),
    (SELECT max(agg_cost) FROM roadnet.constrained_path('links', 1, 5)) AS constrained
  FROM links;
}
step stale_cluster { SELECT roadnet.cluster_links('links', 'random'); }
step commit { COMMIT; }

session writer
step write { UPDATE links SET cost = 10, note = 'short' WHERE id = 2; DELETE FROM links WHERE id = 5; }
step cluster { SELECT roadnet.cluster_links('links', 'topoc'); }

permutation begin write cluster read commit read
permutation begin write stale_cluster read commit read
permutation begin read cluster commit read
