-- The user's own triggers may write the table again before ours has seen the first write.
CREATE SCHEMA user_triggers;
SET search_path = user_triggers, public;
CALL test.create_town('town');
CREATE VIEW state AS SELECT test.route('town', 1, 5), test.audit('town');
\pset tuples_only on

CREATE FUNCTION run() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE TG_ARGV[0] USING NEW, OLD;
  RETURN NULL;
END $$;

-- Runs a write under a trigger, and undoes both. Triggers fire in name order, and row triggers first.
CREATE FUNCTION under_trigger(event text, reaction text, write text)
RETURNS TABLE (fired text, route text, audit text) LANGUAGE plpgsql AS $$
DECLARE
  name text;
  level text;
BEGIN
  FOR name, level IN VALUES ('each_row', 'ROW'), ('before_ours', 'STATEMENT'), ('too_late', 'STATEMENT') LOOP
    BEGIN
      EXECUTE format('CREATE TRIGGER %I AFTER %s ON town FOR EACH %s WHEN (pg_trigger_depth() = 0)
        EXECUTE FUNCTION run(%L)', name, event, level, reaction);
      EXECUTE write;
      RETURN QUERY SELECT name, * FROM state;
      RAISE SQLSTATE 'UNDO0';
    EXCEPTION WHEN SQLSTATE 'UNDO0' THEN
    END;
  END LOOP;
END $$;

SELECT * FROM under_trigger('UPDATE',
  'UPDATE town SET cost = cost * 2 WHERE id = 1', 'UPDATE town SET cost = 2 WHERE id = 1');
SELECT * FROM under_trigger('UPDATE',
  'UPDATE town SET cost = 1 WHERE id = 1', 'UPDATE town SET cost = 2 WHERE id = 1');
SELECT * FROM under_trigger('UPDATE',
  'DELETE FROM town WHERE id = 1', 'UPDATE town SET target = 5 WHERE id = 1');
SELECT * FROM under_trigger('INSERT',
  'UPDATE town SET cost = 3 WHERE id = 10', 'INSERT INTO town VALUES (10, 1, 5, 1, 1)');
SELECT * FROM under_trigger('INSERT',
  'UPDATE town SET source = 1, target = 5 WHERE id = 10', 'INSERT INTO town VALUES (10, 40, 41, 1, 1)');
SELECT * FROM under_trigger('INSERT',
  'DELETE FROM town WHERE id = 10', 'INSERT INTO town VALUES (10, 1, 5, 1, 1)');
SELECT * FROM under_trigger('DELETE',
  'INSERT INTO town VALUES (2, 2, 5, 4, 4)', 'DELETE FROM town WHERE id = 2');
SELECT * FROM under_trigger('DELETE',
  'INSERT INTO town VALUES (2, 2, 3, 2, 2)', 'DELETE FROM town WHERE id = 2');

-- Topology is often filled in after the insert: what counts is the row that the statement leaves.
CREATE TRIGGER connect AFTER INSERT ON town FOR EACH ROW
EXECUTE FUNCTION run('UPDATE town SET source = 1, target = 5 WHERE id = $1.id');
INSERT INTO town (id, cost, reverse_cost) VALUES (10, 6, 6);
TABLE state;
DROP TRIGGER connect ON town;

CREATE TRIGGER refill AFTER TRUNCATE ON town EXECUTE FUNCTION run('INSERT INTO town SELECT * FROM test.town()');
TRUNCATE town;
TABLE state;

-- BEFORE triggers change or skip rows.
CREATE FUNCTION cap() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  NEW.cost := least(NEW.cost, 3);
  RETURN CASE WHEN NEW.id <> 2 THEN NEW END;
END $$;
CREATE TRIGGER cap BEFORE UPDATE ON town FOR EACH ROW EXECUTE FUNCTION cap();
UPDATE town SET cost = 100 WHERE id IN (1, 2);
TABLE state;

-- A deferred trigger writes during the commit.
CREATE CONSTRAINT TRIGGER at_commit AFTER INSERT ON town INITIALLY DEFERRED FOR EACH ROW
EXECUTE FUNCTION run('DELETE FROM town WHERE id = $1.id');
BEGIN;
INSERT INTO town VALUES (10, 1, 5, 1, 1);
TABLE state;
COMMIT;
TABLE state;

CALL test.quietly('DROP SCHEMA user_triggers CASCADE');
