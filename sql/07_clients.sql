-- The ways in which clients and the executor call a query.
CREATE SCHEMA clients;
SET search_path = clients, public;
CALL test.create_town('town');

-- QGIS wraps a layer's query, runs it several times and reads it by cursor, read-only.
CREATE TABLE ties AS SELECT id, source, target, 1 AS cost, 1 AS reverse_cost FROM test.grid(10);
CALL test.quietly($$ SELECT roadnet.create_network('ties', 'ties') $$);
CREATE VIEW layer AS SELECT * FROM roadnet.shortest_path('ties', ARRAY[0, 9], ARRAY[99, 90]);
CREATE TABLE first_reading AS TABLE layer;
BEGIN READ ONLY;
SELECT count(*), count(DISTINCT seq) AS keys FROM (TABLE layer) AS subquery;
TABLE layer EXCEPT TABLE first_reading;
DECLARE features SCROLL CURSOR FOR SELECT seq, node FROM roadnet.shortest_path('town', 1, 5) AS subquery;
FETCH 2 FROM features;
FETCH BACKWARD 1 FROM features;
FETCH ALL FROM features;
COMMIT;

-- A cursor answers for the edges as they were when it was opened, whatever happens between its rows.
BEGIN;
DECLARE before_write CURSOR FOR SELECT roadnet.distance('town', 1, vid) FROM unnest('{5,5,5}'::int[]) AS vid;
DECLARE streamed CURSOR FOR SELECT roadnet.shortest_path_batch('town', '{1,1}', '{2,2}');
FETCH before_write;
FETCH streamed;
UPDATE town SET cost = 2 WHERE id = 1;
SELECT roadnet.distance('town', 1, 5);
FETCH before_write;
SAVEPOINT refreshed;
SELECT roadnet.refresh('town');
FETCH streamed;
ROLLBACK TO refreshed;
FETCH before_write;
FETCH ALL FROM streamed;
ROLLBACK;

BEGIN;
DECLARE held CURSOR WITH HOLD FOR SELECT roadnet.shortest_path('town', 1, 3);
FETCH held;
COMMIT;
FETCH ALL FROM held;
CLOSE held;

-- A call that is abandoned part-way, or that an error interrupts, leaks no pin or reference.
SELECT vid, (SELECT roadnet.shortest_path('town', vid, 9) LIMIT 1) FROM generate_series(1, 3) AS vid;
CALL test.refused('22012', $$ SELECT 1 / ((roadnet.shortest_path('town', 1, 5)).node - 3) $$);

-- Plans and expressions that outlive a statement see each write.
PREPARE trip AS SELECT roadnet.distance('town', 1, 5);
EXECUTE trip;
UPDATE town SET cost = 1.5 WHERE id = 1;
EXECUTE trip;
DO $$
BEGIN
  FOR round IN 1 .. 4 LOOP
    UPDATE town SET cost = round WHERE id = 1;
    RAISE INFO '%', roadnet.distance('town', 1, 5);
    IF round = 2 THEN
      COMMIT;
    ELSIF round = 3 THEN
      ROLLBACK;
    END IF;
  END LOOP;
END $$;

-- They also see a new network of the same name.
SELECT roadnet.drop_network('town');
CALL test.refused('42704', 'EXECUTE trip');
CALL test.quietly($$ SELECT roadnet.create_network('town', 'ties') $$);
EXECUTE trip;

-- Parallel workers give the leader's answers, and see its uncommitted writes.
CREATE TABLE pairs WITH (parallel_workers = 2) AS SELECT n % 100 AS a, n / 100 AS b FROM generate_series(0, 9999) AS n;
BEGIN;
UPDATE ties SET cost = 2, reverse_cost = 2;
SET LOCAL parallel_setup_cost = 0;
SET LOCAL parallel_leader_participation = off;
SET LOCAL jit = off;
PREPARE total AS SELECT sum(roadnet.distance('ties', a, b)), sum(2 * (abs(a % 10 - b % 10) + abs(a / 10 - b / 10))) FROM pairs;
EXPLAIN (COSTS OFF) EXECUTE total;
EXECUTE total;
ROLLBACK;

-- The planner expects rows by the lengths of the arrays.
CREATE FUNCTION planned_rows(call text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  plan json;
BEGIN
  EXECUTE 'EXPLAIN (FORMAT json) SELECT * FROM roadnet.' || call INTO plan;
  RETURN plan->0->'Plan'->>'Plan Rows';
END $$;
SELECT call, planned_rows(call) FROM unnest(ARRAY[
  $$distance_matrix('town', '{1,2,3}')$$, $$distance_matrix('town', end_vids => '{1,2,3}', start_vids => ARRAY[4, 5])$$,
  $$distance_matrix('town', NULL)$$, $$shortest_path('town', 1, ARRAY[2, 3])$$,
  $$shortest_path_batch('town', '{1,2}', '{3,4}')$$]) AS call;

CALL test.quietly('DROP SCHEMA clients CASCADE');
