-- Fragments, their bounds, and routes that avoid edges.
CREATE SCHEMA fragments;
SET search_path = fragments, public;
CREATE TABLE grid AS
SELECT *, ST_MakeLine(ST_Point(source % 30, source / 30), ST_Point(target % 30, target / 30)) AS geom FROM test.grid(30);
-- A hierarchy in this order cannot avoid edges itself.
CALL test.quietly($$ SELECT roadnet.create_network('grid', 'grid', hierarchy => 'hod') $$);
CREATE VIEW state AS
  SELECT options, indexes.is_current, refresh_due,
    (SELECT method FROM roadnet.explain_path('grid', 0, 899, avoid_edges => '{0}')) AS avoids_by
  FROM roadnet.indexes JOIN roadnet.networks ON name = network WHERE network = 'grid' AND index = 'fragments';

CALL test.refused('55000', $$ SELECT roadnet.distance('grid', 0, 899, 'fragments') $$);
CALL test.refused('22023', $$ SELECT roadnet.build_fragments('grid', 0) $$);
CALL test.refused('22023', $$ SELECT roadnet.build_fragments('grid', pruning => 'all') $$);
SELECT roadnet.build_fragments('grid');
TABLE state;
CALL test.refused('55000', $$ SELECT roadnet.distance('grid', 0, 899, 'xhop') $$);
SELECT roadnet.build_fragments('grid', 40, 'Both', 3);
SELECT test.audit('grid', '{fragments,bsdm,xhop}');

-- The index as rows. Every edge lies in one fragment, and within some outline.
SELECT sum(edge_count) AS edges, bool_and(ST_IsValid(geom) AND GeometryType(geom) = 'MULTIPOLYGON') AS outlined,
  ST_Covers(ST_Union(geom), (SELECT ST_Points(ST_Collect(geom)) FROM grid)) AS covers
FROM roadnet.fragments('grid');
SELECT bool_and(agg_cost >= roadnet.distance('grid', start_vid, end_vid)) AS never_shorter FROM roadnet.boundary_distances('grid');
SELECT count(*) = max(from_set) ^ 2 AS square, bool_and(min_cost <= max_cost) AS ordered FROM roadnet.bsdm('grid');

-- Pruning closes under two thirds of the vertices.
CREATE TABLE pairs AS SELECT n * 37 % 900 AS a, n * 101 % 900 AS b FROM generate_series(1, 200) AS n;
SELECT method, sum(boundary_vertices_closed) < 0.67 * max(sum(boundary_vertices_closed)) OVER () AS prunes,
  sum(sets_pruned) > 0 AS counts_sets
FROM pairs, unnest('{fragments,bsdm,xhop}'::text[]) AS asked, roadnet.explain_path('grid', a, b, asked)
GROUP BY method ORDER BY method;

-- With the same cache of two fragments, filling in together saves reads, and so does the order of the queries.
CREATE VIEW batch AS SELECT array_agg(a) AS a, array_agg(b) AS b FROM pairs;
SELECT unordered.fragments_read < 0.5 * single.fragments_read AS filling_saves,
  ordered.end_fragments_read < 0.6 * unordered.end_fragments_read AS order_saves,
  ordered.agg_cost = single.agg_cost AND unordered.agg_cost = single.agg_cost AS same_cost
FROM batch, roadnet_data.simulate_batch('grid', a, b, queue_size => 1, cache_size => 2) AS single,
  roadnet_data.simulate_batch('grid', a, b, cache_size => 2, ordered => false) AS unordered,
  roadnet_data.simulate_batch('grid', a, b, cache_size => 2) AS ordered;
CALL test.refused('22023', $$ SELECT roadnet_data.simulate_batch('grid', '{1}', '{2}', cache_size => 0) $$);
CALL test.refused('22023', $$ SELECT roadnet_data.simulate_batch('grid', '{1}', '{2}', queue_size => 2000) $$);

-- A real batch is ordered too, which shows once there are more fragments than its cache holds.
BEGIN;
SELECT roadnet.build_fragments('grid', 3, 'none');
SELECT batched.fragments_read < unordered.fragments_read AS fewer_reads, batched.agg_cost = unordered.agg_cost AS same_cost
FROM batch, roadnet.explain_path_batch('grid', a, b, 'fragments') AS batched,
  roadnet_data.simulate_batch('grid', a, b, ordered => false) AS unordered;
ROLLBACK;

-- A wall with a gap at the top; then one without.
SELECT ST_YMax(geom) AS top, NOT ST_Intersects(geom, wall) AS clear
FROM ST_MakeLine(ST_Point(14.5, -1), ST_Point(14.5, 28.5)) AS wall,
  roadnet.route('grid', ST_Point(0, 0), ST_Point(29, 0), avoid => wall);
SELECT count(*) AS routes
FROM roadnet.route_steps('grid', ARRAY[ST_Point(0, 0), ST_Point(29, 0)], avoid => ST_MakeEnvelope(14.2, -1, 14.8, 30));
SELECT ST_AsText(ST_StartPoint(geom)) AS starts_beside_the_avoided_edge
FROM roadnet.route('grid', ST_Point(0.5, 0.2), ST_Point(9, 9), avoid => ST_Point(0.5, 0));
CALL test.refused('0A000', $$ SELECT roadnet.distance('grid', 0, 899, 'hierarchy', '{1}') $$);

-- A cost change leaves only the bounds stale, and a new edge the whole index.
UPDATE grid SET cost = 1 WHERE id % 50 = 0;
DELETE FROM grid WHERE id = 61;
TABLE state;
SELECT test.audit('grid', '{fragments}');
CALL test.refused('55000', $$ SELECT roadnet.distance('grid', 0, 899, 'bsdm') $$);
INSERT INTO grid VALUES (-1, 0, 899, 500, 500);
TABLE state;
SELECT roadnet.drop_index('grid', 'hierarchy');
SELECT roadnet.refresh('grid');
TABLE state;
SELECT (roadnet.explain_path('grid', 0, 899)).method, test.audit('grid', '{auto,fragments,xhop}');

SELECT roadnet.build_fragments('grid', pruning => 'xhop');
TABLE state;

CALL test.quietly('DROP SCHEMA fragments CASCADE');
