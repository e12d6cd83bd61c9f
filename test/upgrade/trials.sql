-- Each kind of write is tried on each network's stored data as the release left it, and undone. What the release then
-- answers is recorded. A later version must answer the same, by every index that the release kept current.
SET client_min_messages = error;
CREATE SCHEMA trial;

-- The writes touch `route`, the edges from the first of `vids` to the last, so that they show in the answers.
CREATE TABLE trial.networks AS
SELECT network, methods, edges::text, cost_column, reverse_cost_column, turns::text, vids, every_vid,
  ARRAY(SELECT edge FROM roadnet.shortest_path(network, vids[1], vids[4]) WHERE node <> vids[4] ORDER BY seq) AS route,
  (SELECT attname::text FROM pg_attribute WHERE attrelid = turns AND attname IN ('path', 'to_edge')) AS turn_form,
  network IN (SELECT network FROM roadnet.shards) AS is_distributed
FROM subjects JOIN roadnet.networks ON name = network,
  LATERAL (SELECT array_agg(id ORDER BY id), count(*)::int FROM roadnet.vertices(network)) AS vertices (every_vid, n),
  LATERAL (SELECT ARRAY[every_vid[1], every_vid[n / 3], every_vid[n * 4 / 7], every_vid[n - 2]]) AS chosen (vids);

-- In a statement, %1 is the edge table, %2 and %3 are its costs, %4 is the turn table, $1 is `route` and $2 is `vids`.
CREATE TABLE trial.writes (position serial, name text, turn_form text, statement text);
INSERT INTO trial.writes (name, turn_form, statement) VALUES
  ('a higher cost', NULL, 'UPDATE %1$s SET %2$I = %2$I * 3, %3$I = %3$I * 3 WHERE id = $1[1]'),
  ('a lower cost that needs eight bytes', NULL, 'UPDATE %1$s SET %2$I = 0.5 + 2 ^ -30, %3$I = sign(%3$I) WHERE id = $1[5]'),
  ('a turn cost', 'path', 'INSERT INTO %4$s (path, cost) VALUES ($1[2:3], 2.5)'),
  ('a turn cost', 'to_edge', 'INSERT INTO %4$s (from_edge, to_edge, cost) VALUES ($1[2], $1[3], 2.5)'),
  ('a turn ban', 'path', 'INSERT INTO %4$s (path) VALUES ($1[7:8])'),
  ('a turn ban', 'to_edge', 'INSERT INTO %4$s (from_edge, to_edge) VALUES ($1[7], $1[8])'),
  ('a rule of four edges', 'path', 'INSERT INTO %4$s (path) VALUES ($1[3:6])'),
  ('a closed edge', NULL, 'UPDATE %1$s SET %2$I = -1, %3$I = -1 WHERE id = $1[9]'),
  ('a deleted edge', NULL, 'DELETE FROM %1$s WHERE id = $1[11]'),
  ('all costs', NULL, 'UPDATE %1$s SET %2$I = %2$I * (1 + abs(id) %% 5), %3$I = %3$I * 2'),
  ('changed rules', 'path', 'UPDATE %4$s SET cost = CASE WHEN cost IS NULL THEN 0.25 END'),
  ('deleted rules', 'path', 'DELETE FROM %4$s WHERE cardinality(path) > 2 OR path[1] %% 4 = 0'),
  ('deleted rules', 'to_edge', 'DELETE FROM %4$s WHERE from_edge %% 4 = 0'),
  ('opened directions', NULL, 'UPDATE %1$s SET %3$I = 1 WHERE id IN (SELECT id FROM %1$s WHERE %3$I < 0 ORDER BY id LIMIT 8)'),
  ('new edges and a new vertex', NULL,
   'INSERT INTO %1$s SELECT copy.* FROM %1$s AS e, (VALUES (-11, $2[1], $2[3]), (-12, $2[2], -5), (-13, -5, $2[4])) AS new (id, source, target),
      jsonb_populate_record(e, to_jsonb(new) || jsonb_build_object(%2$L, 2, %3$L, 3)) AS copy WHERE e.id = $1[1]'),
  ('a moved end', NULL, 'UPDATE %1$s SET target = $2[2] WHERE id = $1[4]');

CREATE FUNCTION trial.writes_of(subject trial.networks) RETURNS SETOF trial.writes LANGUAGE sql
BEGIN ATOMIC
  SELECT * FROM trial.writes WHERE turn_form IS NULL OR turn_form = subject.turn_form ORDER BY position;
END;

-- Makes the write of that name, or with 'all' each in turn.
CREATE PROCEDURE trial.write(subject trial.networks, chosen text) LANGUAGE plpgsql AS $$
DECLARE
  next text;
BEGIN
  FOR next IN SELECT statement FROM trial.writes_of(subject) WHERE chosen IN (name, 'all') LOOP
    EXECUTE format(next, subject.edges, subject.cost_column, subject.reverse_cost_column, subject.turns)
    USING subject.route, subject.vids;
  END LOOP;
END $$;

-- Naming a method whose index is stale is an error.
CREATE FUNCTION trial.is_current(subject trial.networks, method text) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
  PERFORM roadnet.distance(subject.network, subject.vids[1], subject.vids[2], method);
  RETURN true;
EXCEPTION WHEN object_not_in_prerequisite_state THEN
  RETURN false;
END $$;

CREATE FUNCTION trial.costs(subject trial.networks, method text) RETURNS float8[] LANGUAGE sql AS $$
  SELECT array_agg(cost ORDER BY a, b, kind)
  FROM unnest(subject.vids) AS a, unnest(subject.vids) AS b, LATERAL (
    SELECT 1, roadnet.distance(subject.network, a, b, method)
    UNION ALL SELECT 2, sum(cost) FROM roadnet.shortest_path(subject.network, a, b, method)) AS found (kind, cost)
  WHERE a <> b
$$;

CREATE FUNCTION trial.matrix(subject trial.networks) RETURNS float8[] LANGUAGE sql AS $$
  SELECT roadnet.distance_array(subject.network, subject.vids, subject.every_vid)
$$;

CREATE FUNCTION trial.agree(these float8[], those float8[]) RETURNS boolean LANGUAGE sql AS $$
  SELECT bool_and(a IS NOT DISTINCT FROM b OR coalesce(abs(a - b) < 1e-13 * least(a, b), false)) FROM unnest(these, those) AS pair (a, b)
$$;

CREATE PROCEDURE trial.require_sound(network text, step text) LANGUAGE plpgsql AS $$
DECLARE
  problems text := (SELECT string_agg(concat(index, ': ', problem), '; ') FROM roadnet.verify(network));
BEGIN
  ASSERT problems IS NULL, format('%s after %s: %s', network, step, problems);
  ASSERT (SELECT is_current FROM roadnet.networks WHERE name = network), format('%s is out of date after %s', network, step);
END $$;

CREATE TABLE trial.outcomes (network text, write text, methods text[], costs float8[], matrix float8[]);

CREATE FUNCTION trial.outcome(subject trial.networks, write text) RETURNS trial.outcomes LANGUAGE plpgsql AS $$
DECLARE
  outcome trial.outcomes;
BEGIN
  CALL trial.write(subject, write);
  outcome := (subject.network, write,
    ARRAY(SELECT method FROM unnest(subject.methods) AS method WHERE trial.is_current(subject, method)),
    trial.costs(subject, 'auto'), trial.matrix(subject));
  RAISE SQLSTATE 'UNDO0';
EXCEPTION WHEN SQLSTATE 'UNDO0' THEN
  RETURN outcome;
END $$;

INSERT INTO trial.outcomes
SELECT outcome.*
FROM trial.networks, LATERAL (SELECT name FROM trial.writes_of(networks) UNION ALL VALUES ('nothing'), ('all')) AS write,
  trial.outcome(networks, name) AS outcome;

DO $$
DECLARE
  idle text := (
    SELECT string_agg(network || ': ' || written.write, '; ')
    FROM trial.outcomes AS written JOIN trial.outcomes AS untouched USING (network)
    WHERE untouched.write = 'nothing' AND written.write <> 'nothing' AND written.matrix = untouched.matrix);
BEGIN
  ASSERT idle IS NULL, 'these writes change no answer: ' || idle;
  ASSERT (SELECT bool_and(outcomes.methods = networks.methods) FROM trial.outcomes JOIN trial.networks USING (network)
          WHERE write = 'nothing' OR network IN ('separator', 'turns_paths', 'town_bike')), 'an index is stale too soon';
END $$;

CREATE PROCEDURE trial.require(subject trial.networks, expected trial.outcomes, methods text[], step text)
LANGUAGE plpgsql AS $$
DECLARE
  method text;
BEGIN
  FOREACH method IN ARRAY methods || '{dijkstra}' LOOP
    ASSERT trial.agree(trial.costs(subject, method), expected.costs), format('%s after %s: %s is wrong', subject.network, step, method);
  END LOOP;
  ASSERT trial.agree(trial.matrix(subject), expected.matrix), format('%s after %s: the matrix is wrong', subject.network, step);
  CALL trial.require_sound(subject.network, step);
END $$;

-- Makes a write again, and perhaps a refresh, after which every index must be back.
CREATE PROCEDURE trial.repeat(network text, write text, refreshes boolean = false) LANGUAGE plpgsql AS $$
DECLARE
  subject trial.networks := (SELECT n FROM trial.networks AS n WHERE n.network = repeat.network);
  expected trial.outcomes := (SELECT o FROM trial.outcomes AS o WHERE (o.network, o.write) = (repeat.network, repeat.write));
BEGIN
  CALL trial.write(subject, write);
  CALL trial.require(subject, expected, expected.methods, 'writing ' || write);
  IF refreshes THEN
    PERFORM roadnet.refresh(network);
    CALL trial.require(subject, expected, subject.methods, 'writing ' || write || ' and a refresh');
  END IF;
END $$;
