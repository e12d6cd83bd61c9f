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

-- Pruning closes fewer vertices, and a batch reads fewer fragments.
CREATE TABLE pairs AS SELECT n * 37 % 900 AS a, n * 101 % 900 AS b FROM generate_series(1, 50) AS n;
SELECT method, sum(sets_pruned) > 0 AS prunes
FROM pairs, unnest('{fragments,bsdm,xhop}'::text[]) AS asked, roadnet.explain_path('grid', a, b, asked)
GROUP BY method ORDER BY sum(boundary_vertices_closed);
SELECT batch.fragments_read < 0.6 * single.reads AS fewer_reads, batch.agg_cost = single.total AS same_cost
FROM (SELECT array_agg(a) AS a, array_agg(b) AS b, sum(fragments_read) AS reads, sum(agg_cost) AS total
      FROM pairs, roadnet.explain_path('grid', a, b, 'fragments')) AS single,
  roadnet.explain_path_batch('grid', a, b, 'fragments') AS batch;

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

CALL test.quietly('DROP SCHEMA fragments CASCADE');
