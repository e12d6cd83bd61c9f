-- roadnet's own scan gives what PostgreSQL's function scan gives, however its rows are read.
CREATE SCHEMA scans;
SET search_path = scans, public;
SET jit = off;
CREATE TABLE grid AS SELECT * FROM test.grid(30);
CALL test.quietly($$ SELECT roadnet.create_network('grid', 'grid') $$);
CREATE TABLE pairs AS SELECT n, n * 37 % 900 AS a, nullif(n * 101 % 900, 0) AS b FROM generate_series(0, 59) AS n;
ANALYZE pairs;

EXPLAIN (COSTS OFF) SELECT sum(cost) FROM pairs, roadnet.shortest_path('grid', a, b) WHERE edge > 0;

-- The planner chooses as it would for a function scan. With other costs it would memoize these calls, in vain.
CREATE TABLE many AS SELECT n * 37 % 900 AS a, (n * 101 + n / 900) % 900 AS b FROM generate_series(1, 15000) AS n;
ANALYZE many;
EXPLAIN (COSTS OFF) SELECT sum(cost) FROM many, roadnet.shortest_path('grid', a, b);

CREATE FUNCTION compare(query text, OUT own_scan boolean, OUT rows bigint, OUT same boolean) LANGUAGE plpgsql AS $$
DECLARE
  listing text := format('SELECT count(*), array_agg(r::text) FROM (%s OFFSET 0) AS r', query);
  plan json;
  ours text[];
  plain text[];
BEGIN
  EXECUTE 'EXPLAIN (FORMAT json, VERBOSE) ' || listing INTO plan;
  own_scan := plan::text LIKE '%roadnet rows%';
  EXECUTE listing INTO rows, ours;
  SET LOCAL roadnet.enable_row_scan = off;
  EXECUTE listing INTO rows, plain;
  SET LOCAL roadnet.enable_row_scan = on;
  same := ours IS NOT DISTINCT FROM plain;
END $$;

SET work_mem = '64kB';
SELECT what, result.* FROM (VALUES
  ('all columns', $$ SELECT * FROM roadnet.shortest_path('grid', 0, 899) $$),
  ('some, twice and reordered', $$ SELECT cost, seq, cost + 1, seq FROM roadnet.shortest_path('grid', 0, 899) $$),
  ('none', $$ SELECT FROM roadnet.shortest_path('grid', 0, 899) $$),
  ('renamed', $$ SELECT y FROM roadnet.distances_from('grid', 7) AS t (x, y) WHERE agg_cost < 300 $$),
  ('no rows', $$ SELECT * FROM roadnet.shortest_path('grid', 5, 5) $$),
  ('on disk', $$ SELECT * FROM roadnet.distance_matrix('grid', ARRAY(SELECT generate_series(0, 199))) $$),
  ('limited', $$ SELECT * FROM (SELECT * FROM roadnet.distance_matrix('grid', '{1,2,3,4}') LIMIT 4 OFFSET 2) AS few $$),
  ('lateral', $$ SELECT n, node FROM pairs, roadnet.shortest_path('grid', a, b) WHERE node > a $$),
  ('outer', $$ SELECT n, one, edge FROM pairs
    LEFT JOIN LATERAL (SELECT coalesce(n, 1) AS one, edge FROM roadnet.shortest_path('grid', a, b)) AS p ON edge % 9 = 0 $$),
  ('read again', $$ SELECT (SELECT agg_cost FROM roadnet.distances_from('grid', 7) WHERE node = a) FROM pairs $$),
  ('called again', $$ SELECT (SELECT max(seq) FROM roadnet.shortest_path('grid', (SELECT a + 1), 7)) FROM pairs $$),
  ('left part-way', $$ SELECT n FROM pairs WHERE EXISTS (SELECT FROM roadnet.shortest_path('grid', a, b) WHERE cost > 50) $$),
  ('nested', $$ SELECT * FROM roadnet.shortest_path_via('grid',
    ARRAY(SELECT node FROM roadnet.shortest_path('grid', 0, 99) WHERE seq % 4 = 0)) $$),
  ('sets of sets', $$ SELECT generate_series(1, seq) FROM roadnet.shortest_path('grid', 0, 3) $$),
  ('in a union', $$ SELECT node FROM roadnet.distances_to('grid', 7, 90) UNION ALL SELECT a FROM pairs $$),
  ('recursive', $$ WITH RECURSIVE hop (vid, hops) AS (VALUES (0::bigint, 0) UNION ALL
    SELECT node, hops + 1 FROM hop, roadnet.shortest_path('grid', vid, 899) WHERE seq = 5) TABLE hop $$),
  ('whole rows', $$ SELECT p FROM roadnet.shortest_path('grid', 0, 899) AS p $$),
  ('numbered', $$ SELECT * FROM roadnet.shortest_path('grid', 0, 899) WITH ORDINALITY $$)
) AS cases (what, query), compare(query) AS result;
RESET work_mem;

-- A cursor can go back over the ends of batches, and past both ends of the result, even without SCROLL.
BEGIN;
DECLARE steps CURSOR FOR SELECT seq FROM roadnet.shortest_path('grid', '{0,1,2}'::int[], '{897,898,899}'::int[]);
MOVE ALL IN steps;
FETCH BACKWARD 1 FROM steps;
MOVE BACKWARD 400 IN steps;
FETCH RELATIVE 0 FROM steps;
MOVE BACKWARD 1000 IN steps;
FETCH 2 FROM steps;
FETCH ABSOLUTE 300 FROM steps;
FETCH FIRST FROM steps;
COMMIT;

-- Workers run it too.
BEGIN;
ALTER TABLE pairs SET (parallel_workers = 2);
SELECT sum(cost) FROM pairs, roadnet.shortest_path('grid', a, b);
SET LOCAL parallel_setup_cost = 0;
SET LOCAL parallel_tuple_cost = 0;
SET LOCAL parallel_leader_participation = off;
EXPLAIN (COSTS OFF) SELECT sum(cost) FROM pairs, roadnet.shortest_path('grid', a, b);
SELECT sum(cost) FROM pairs, roadnet.shortest_path('grid', a, b);
ROLLBACK;

-- It needs the right to call the function.
BEGIN;
CREATE ROLE regress_scanner;
REVOKE EXECUTE ON FUNCTION roadnet.distances_from FROM PUBLIC;
SET ROLE regress_scanner;
CALL test.refused('42501', $$ SELECT * FROM roadnet.distances_from('grid', 7) $$);
ROLLBACK;

CALL test.quietly('DROP SCHEMA scans CASCADE');
