# A writer takes one turn for the whole table, before it locks any row, so writers do not deadlock over networks.

setup
{
  SET client_min_messages = warning;
  CREATE EXTENSION IF NOT EXISTS roadnet CASCADE;
  CREATE TABLE ways (id int, source int, target int, drive float8, walk float8, speed float8) PARTITION BY RANGE (id);
  CREATE TABLE low PARTITION OF ways FOR VALUES FROM (1) TO (3);
  CREATE TABLE high PARTITION OF ways DEFAULT;
  INSERT INTO ways VALUES (1, 1, 2, 1, 1, 1), (2, 2, 3, 1, 1, 1), (3, 3, 4, 1, 1, 1), (4, 1, 4, 100, 100, 1);
  CREATE FUNCTION derive() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    IF NEW.speed <> OLD.speed THEN NEW.drive := 1 / NEW.speed; END IF;
    RETURN NEW;
  END $$;
  DO $$ BEGIN
    PERFORM roadnet.create_network('car', 'ways', cost_column => 'drive');
    PERFORM roadnet.create_network('foot', 'ways', cost_column => 'walk');
  END $$;
}
teardown { DROP TABLE ways CASCADE; DROP FUNCTION derive; }

session first
setup { BEGIN; }
step a_drive { UPDATE ways SET drive = 2 WHERE id = 1; }
step a_walk { UPDATE ways SET walk = 4 WHERE id = 1; }
step a_second_row { UPDATE ways SET drive = 8 WHERE id = 2; }
step a_refresh_foot { SELECT roadnet.refresh('foot'); }
step a_commit { COMMIT; }

session second
step derive_on_table { CREATE TRIGGER derive BEFORE UPDATE ON ways FOR EACH ROW EXECUTE FUNCTION derive(); }
step derive_on_partition { CREATE TRIGGER derive BEFORE UPDATE ON low FOR EACH ROW EXECUTE FUNCTION derive(); }
step b_begin { BEGIN; }
step b_walk { UPDATE ways SET walk = 16 WHERE id = 3; }
step b_walk_in_partition { UPDATE high SET walk = 16 WHERE id = 3; }
step b_drive { UPDATE ways SET drive = 32 WHERE id = 3; }
step b_speed { UPDATE ways SET speed = 2 WHERE id = 2; }
step b_take_turn { UPDATE ways SET drive = drive WHERE false; }
step b_lock_row { SELECT id FROM ways WHERE id = 2 FOR UPDATE; }
step b_commit { COMMIT; }
step check
{
  SELECT name, roadnet.distance(name, 1, 4), is_current, (SELECT count(*) FROM roadnet.verify(name)) AS problems
  FROM roadnet.networks ORDER BY name;
}

# Two networks, written in opposite orders.
permutation b_begin a_drive b_walk a_walk a_commit b_drive b_commit check
permutation b_begin a_drive b_walk_in_partition a_walk a_commit b_drive b_commit check
permutation b_begin a_refresh_foot b_walk a_drive a_commit b_drive b_commit check

# An UPDATE of another column needs no turn, unless a trigger may derive a cost from it.
permutation a_drive b_speed a_commit check
permutation derive_on_table a_drive b_speed a_second_row a_commit check
permutation derive_on_partition a_drive b_speed a_second_row a_commit check

# The manual's way to lock rows.
permutation b_begin a_drive b_take_turn a_second_row a_commit b_lock_row b_drive b_commit check
