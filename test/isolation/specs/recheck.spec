# An UPDATE that waited for a row works out its routes again, for the row as it then is.

setup
{
  SET client_min_messages = warning;
  CREATE EXTENSION IF NOT EXISTS roadnet CASCADE;
  CREATE TABLE ways (id, source, target, cost) AS VALUES (1, 1, 2, 1), (2, 2, 3, 2), (3, 3, 4, 4);
  CREATE TABLE trips (destination, total) AS VALUES (2, 0::float8);
  DO $$ BEGIN PERFORM roadnet.create_network('car', 'ways'); END $$;
}
teardown { DROP TABLE ways, trips CASCADE; }

session driver
setup { SET client_min_messages = warning; BEGIN; }
step go_further { UPDATE trips SET destination = 4; }
step commit { COMMIT; }

session office
setup { SET client_min_messages = warning; }
step price
{
  UPDATE trips SET total = (SELECT sum(cost) FROM roadnet.shortest_path('car', 1, destination) WHERE edge > 0)
  RETURNING *;
}

permutation go_further price commit
