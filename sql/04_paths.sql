-- shortest_path, shortest_path_batch and shortest_path_via.
CREATE SCHEMA paths;
SET search_path = paths, public;
CALL test.create_town('town');

SELECT * FROM roadnet.shortest_path('town', 1, 5);
SELECT * FROM roadnet.shortest_path(network => 'town', start_vid => 5, end_vid => 1, method => 'Dijkstra');

-- No rows: to itself, to an island, out of a trap, and for NULL.
SELECT method, start_vid, end_vid, test.route('town', start_vid, end_vid, method)
FROM unnest('{dijkstra,hierarchy}'::text[]) AS method,
  (VALUES (1, 1), (1, 7), (9, 6), (NULL, 1), (1, NULL)) AS pair (start_vid, end_vid)
ORDER BY 1, 2, 3;

-- An unknown vertex has no route, and a statement warns once.
SELECT count(*) FROM roadnet.shortest_path('town', 1, 404);
SELECT count(*) FROM generate_series(1, 5) AS start_vid, roadnet.shortest_path('town', start_vid, 404);
SELECT count(*) FROM roadnet.shortest_path('town', 404, 404, 'dijkstra');

-- Array ends: all combinations, sorted, without repeats.
SELECT * FROM roadnet.shortest_path('town', 2, end_vids => '{4,3,3,2,7}');
SELECT * FROM roadnet.shortest_path('town', ARRAY[3, NULL, 1, 3], 2);
SELECT * FROM roadnet.shortest_path('town', start_vids => ARRAY[8, 2, 404], end_vids => ARRAY[7, 1]);
SELECT start_vid, agg_cost FROM roadnet.shortest_path('town', ARRAY[[1, 2], [3, 4]], 5) WHERE edge = -1;
SELECT count(*) FROM roadnet.shortest_path('town', '{}'::bigint[], ARRAY[1]);
SELECT count(*) FROM roadnet.shortest_path('town', ARRAY[1], NULL::bigint[]);

-- Avoided edges are closed both ways, for one query.
SELECT avoid_edges, (SELECT array_agg(edge ORDER BY seq) FROM roadnet.shortest_path('town', 1, 5, 'auto', avoid_edges))
FROM (VALUES ('{}'::bigint[]), ('{7}'), ('{4,2,2}'), ('{1,3}'), ('{404,NULL}'), (NULL)) AS choice (avoid_edges);
SELECT start_vid, end_vid, agg_cost
FROM roadnet.shortest_path('town', ARRAY[1, 2], ARRAY[1, 2], avoid_edges => '{1}') WHERE edge = -1;

-- The edges alone.
SELECT start_vid, end_vid, roadnet.path_edges('town', start_vid, end_vid),
  roadnet.path_edges('town', start_vid, end_vid, 'dijkstra', avoid_edges => '{4}') AS avoiding
FROM (VALUES (1, 5), (5, 1), (1, 1), (1, 7), (NULL, 1), (404, 404)) AS pair (start_vid, end_vid);

-- Under a LIMIT a function stops early, and gives the rows that it would have given.
CREATE FUNCTION rows_of(query text) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE found text[];
BEGIN EXECUTE format('SELECT ARRAY(SELECT r::text FROM (%s) AS r)', query) INTO found; RETURN found; END $$;
SELECT call, bool_and(
    rows_of(format('SELECT * FROM roadnet.%s %s', call, clauses)) =
    rows_of(format('WITH whole AS MATERIALIZED (SELECT * FROM roadnet.%s) TABLE whole %s', call, clauses))) AS same
FROM unnest(ARRAY[$$shortest_path('town', ARRAY[7, 1, 2, 3], ARRAY[1, 5, 7, 4])$$,
    $$shortest_path_batch('town', '{1,1,1,3,5}', '{7,7,5,2,1}')$$, $$distance_matrix('town', '{1,2,3,7,8,9}')$$,
    $$shortest_path_via('town', '{1,3,5,4}')$$, $$distances_from('town', 1)$$]) AS call,
  unnest('{LIMIT 0, LIMIT 1, LIMIT 7, LIMIT 3 OFFSET 9, OFFSET 2, LIMIT NULL, ORDER BY 3 DESC LIMIT 1}'::text[]) AS clauses
GROUP BY call ORDER BY call COLLATE "C";
SELECT node FROM roadnet.shortest_path('town', 1, 5) WHERE edge = -1 LIMIT 1;

-- A batch keeps its order and its repeats, and path_id is the position in it.
SELECT * FROM roadnet.shortest_path_batch('town', '{3,1,1,NULL,3,8}', '{2,7,1,2,2,7}');
SELECT * FROM roadnet.shortest_path_batch('town', '[5:6]={3,8}', '{2,7}', 'dijkstra');
SELECT count(*) FROM roadnet.shortest_path_batch('town', '{}', '{}');
CALL test.refused('2202E', $$ SELECT * FROM roadnet.shortest_path_batch('town', '{1,2}', '{3}') $$);

-- A leg ends with edge -1 and the whole route with -2. A leg with no route has no rows.
SELECT * FROM roadnet.shortest_path_via('town', '{1,3,5,4}');
SELECT * FROM roadnet.shortest_path_via('town', '{1,2,2,7,8}');
SELECT count(*) FROM roadnet.shortest_path_via('town', '{1}');
SELECT count(*) FROM roadnet.shortest_path_via('town', '{}');

CALL test.refused('42704', $$ SELECT * FROM roadnet.shortest_path('nowhere', 1, 2) $$);
CALL test.refused('42704', $$ SELECT * FROM roadnet.shortest_path(repeat('x', 70), 1, 2) $$);
CALL test.refused('42704', $$ SELECT * FROM roadnet.shortest_path_batch('nowhere', '{}', '{}') $$);
CALL test.refused('42704', $$ SELECT * FROM roadnet.shortest_path_via('nowhere', '{1,2}') $$);
CALL test.refused('22023', $$ SELECT * FROM roadnet.shortest_path('town', 1, 2, 'fastest') $$);

CALL test.quietly('DROP SCHEMA paths CASCADE');
