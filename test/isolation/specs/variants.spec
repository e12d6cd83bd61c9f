# A variant misses no write that races with its making, and its readers keep their snapshots.

setup
{
  SET client_min_messages = warning;
  CREATE EXTENSION IF NOT EXISTS roadnet CASCADE;
  CREATE TABLE ways (id int, source int, target int, cost float8, toll boolean, wet boolean);
  INSERT INTO ways VALUES (1, 1, 2, 1, false, false), (2, 2, 3, 1, false, false), (3, 1, 3, 10, false, false);
  DO $$ BEGIN
    PERFORM roadnet.create_network('car', 'ways');
    PERFORM roadnet.create_variant('dry', 'car', 'NOT wet');
  END $$;
}
teardown { DROP TABLE ways CASCADE; }

session maker
step m_begin { BEGIN; }
step m_snapshot { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT roadnet.distance('dry', 1, 3); }
step m_create { SELECT roadnet.create_variant('free', 'car', 'NOT toll'); }
step m_drop { SELECT roadnet.drop_network('dry'); }
step m_read { SELECT roadnet.distance('dry', 1, 3); }
step m_commit { COMMIT; }

session writer
step w_begin { BEGIN; }
step w_snapshot { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS snapshot; }
step w_toll { UPDATE ways SET toll = true WHERE id = 1; }
step w_wet { UPDATE ways SET wet = true WHERE id = 1; }
step w_insert { INSERT INTO ways VALUES (4, 1, 3, 1, true, false); }
step w_commit { COMMIT; }
step check
{
  SELECT name, roadnet.distance(name, 1, 3), is_current, (SELECT count(*) FROM roadnet.verify(name)) AS problems
  FROM roadnet.networks ORDER BY name;
}

permutation w_begin w_toll m_create w_commit check
permutation m_begin m_create w_toll m_commit check
permutation m_begin m_create w_insert m_commit check
permutation w_snapshot m_create w_toll w_commit check
permutation m_snapshot w_toll m_create m_commit check
permutation m_snapshot w_wet m_read m_commit m_read
permutation m_begin m_drop w_wet m_commit check
