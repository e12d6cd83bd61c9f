# A route is a read of the edge table, as far as SERIALIZABLE is concerned.
# One transaction quotes a route's cost. The other changes a road, provided that nothing is quoted yet.

setup
{
  SET client_min_messages = warning;
  CREATE EXTENSION IF NOT EXISTS roadnet CASCADE;
  CREATE TABLE ring (id, source, target, cost) AS VALUES (1, 1, 2, 1), (2, 2, 3, 2), (3, 3, 4, 4), (4, 4, 1, 8);
  CREATE TABLE quotes (cost float8);
  DO $$ BEGIN PERFORM roadnet.create_network('ring', 'ring'); END $$;
}
teardown { DROP TABLE quotes, ring CASCADE; }

session quoter
setup { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step quote { INSERT INTO quotes SELECT roadnet.distance('ring', 1, 4); }
step quoter_commit { COMMIT; }

session changer
setup { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step change { UPDATE ring SET cost = 10 WHERE id = 1 AND NOT EXISTS (TABLE quotes); }
step changer_commit { COMMIT; }

permutation quote change quoter_commit changer_commit
permutation change quote changer_commit quoter_commit
permutation change quote quoter_commit changer_commit
permutation quote quoter_commit change changer_commit
