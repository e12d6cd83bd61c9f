CREATE SCHEMA labelled;
SET search_path = labelled, public;
CREATE TABLE grid AS SELECT * FROM test.grid(24);
CALL test.quietly($$SELECT roadnet.create_network('grid', 'grid')$$);
CREATE VIEW state AS
  SELECT options, is_current, (SELECT method FROM roadnet.explain_path('grid', 0, 575)) AS auto,
    (SELECT count(*) FROM roadnet.verify('grid')) AS problems,
    (SELECT count(*) FROM roadnet.distance_matrix('grid', v, v, 'dijkstra')
     WHERE agg_cost IS DISTINCT FROM roadnet.distance('grid', start_vid, end_vid)) AS wrong_distances,
    roadnet.distance_array('grid', v, v, CASE WHEN is_current THEN 'labels' END)
      = roadnet.distance_array('grid', v, v, 'dijkstra') AS right_matrix
  FROM roadnet.indexes, (SELECT array_agg(i::bigint) FROM generate_series(0, 575, 7) AS i) AS some_vertices (v)
  WHERE network = 'grid' AND index = 'labels';
CREATE VIEW stored AS
  SELECT string_agg(DISTINCT kind, ' ') AS kinds, count(DISTINCT vid) = 576 AS all_labelled,
    bool_and(cost_to_hub >= roadnet.distance('grid', vid, hub, 'hierarchy')
      AND cost_from_hub >= roadnet.distance('grid', hub, vid, 'hierarchy')) AS are_paths
  FROM generate_series(0, 575) AS vid, roadnet.labels('grid', vid);

CALL test.refused('55000', $$SELECT roadnet.distance('grid', 1, 2, 'labels')$$);
SELECT roadnet.build_labels('grid', 'GL');
SELECT * FROM state, stored;
SELECT roadnet.build_labels('grid', 'dl', fragment_size => 20);
SELECT * FROM state, stored;
SELECT roadnet.build_labels('grid', 'ndl', fragment_size => 10, k => 12);
SELECT * FROM state, stored;
SELECT array_agg(edge) = (SELECT array_agg(edge) FROM roadnet.shortest_path('grid', 0, 575)) AS same_path
FROM roadnet.shortest_path('grid', 0, 575, 'labels');

-- They follow new costs, closures and deletes, and an edge that comes back.
UPDATE grid SET cost = 1 + 2 ^ -30 WHERE id % 50 = 0;
UPDATE grid SET cost = -1, reverse_cost = -1 WHERE id % 70 = 1;
DELETE FROM grid WHERE id % 90 = 2;
INSERT INTO grid SELECT * FROM test.grid(24) WHERE id = 2;
TABLE state;

-- A large write leaves them stale, and refresh brings them back with their options.
UPDATE grid SET cost = 0.125 WHERE id % 5 = 0;
TABLE state;
CALL test.refused('55000', $$SELECT roadnet.labels('grid', 1)$$);
SELECT roadnet.refresh('grid');
TABLE state;

-- They can be built straight after new edges, and without a hierarchy.
INSERT INTO grid VALUES (5000, 0, 574, 3, -1);
SELECT roadnet.build_labels('grid', 'dl');
TABLE state;
CALL test.refused('2BP01', $$SELECT roadnet.drop_index('grid', 'hierarchy')$$);
SELECT roadnet.drop_index('grid', 'labels'), roadnet.drop_index('grid', 'hierarchy');
CALL test.quietly($$SELECT roadnet.build_labels('grid')$$);
TABLE state;

-- Parallel workers give the same answers.
CREATE TABLE pairs AS SELECT i % 576 AS a, i * 31 % 576 AS b FROM generate_series(1, 20000) AS i;
ANALYZE pairs;
BEGIN;
SET LOCAL min_parallel_table_scan_size = 0;
SET LOCAL max_parallel_workers_per_gather = 2;
EXPLAIN (COSTS OFF) SELECT sum(roadnet.distance('grid', a, b)) FROM pairs;
SELECT sum(roadnet.distance('grid', a, b)) = sum(roadnet.distance('grid', a, b, 'hierarchy')) AS same FROM pairs;
COMMIT;

-- Damage is named, and mended.
UPDATE roadnet_data.grid_labels SET data = overlay(data PLACING 'xyz' FROM 9) WHERE key >> 56 = 2;
CALL test.refused('XX001', $$SELECT roadnet.distance('grid', 1, 2)$$);
SELECT index FROM roadnet.verify('grid');
SELECT roadnet.refresh('grid');
TABLE state;

-- The message holds a size, which depends on the partition.
\set VERBOSITY sqlstate
SELECT roadnet.build_labels('grid', max_bytes => 100);
\set VERBOSITY default
CALL test.refused('22023', $$SELECT roadnet.build_labels('grid', 'xl')$$);
CALL test.refused('22023', $$SELECT roadnet.build_labels('grid', k => 0)$$);

SET client_min_messages = warning;
DROP SCHEMA labelled CASCADE;
