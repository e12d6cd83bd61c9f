-- distance, distance_matrix, distance_array and explain_path.
CREATE SCHEMA distances;
SET search_path = distances, public;
CALL test.create_town('town');

SELECT start_vid, end_vid, roadnet.distance('town', start_vid, end_vid) AS auto,
  roadnet.distance('town', start_vid, end_vid, 'HIERARCHY') AS hierarchy,
  roadnet.distance('town', start_vid, end_vid, 'dijkstra') AS dijkstra
FROM (VALUES (1, 5), (5, 1), (1, 1), (9, 9), (1, 7), (9, 1), (NULL, 1), (1, NULL)) AS pair (start_vid, end_vid);
SELECT roadnet.distance('town', 1, 5, avoid_edges => '{5}') AS detour,
  roadnet.distance('town', 1, 9, avoid_edges => '{5}') AS cut_off;

-- One warning a statement, however many calls meet the unknown vertex.
SELECT count(roadnet.distance('town', vid, 404)) FROM generate_series(1, 9) AS vid;
SELECT roadnet.distance('town', 404, 404), roadnet.distance('town', 404, 1);

-- The network and the method may change from row to row.
CALL test.create_town('slow');
UPDATE slow SET cost = cost * 10;
SELECT name, method, roadnet.distance(name, 1, 5, method)
FROM (VALUES ('town', 'auto'), ('slow', 'auto'), ('slow', 'dijkstra'), ('town', 'hierarchy')) AS call (name, method);

-- A matrix has no row for a vertex with itself or an unreachable pair.
SELECT * FROM roadnet.distance_matrix('town', '{5,1,9,1}');
SELECT * FROM roadnet.distance_matrix('town', '{7,1,NULL}', '{8,404,4,1}');
SELECT count(*) FROM roadnet.distance_matrix('town', '{}');

-- An array keeps the order and the repeats that it is given.
SELECT roadnet.distance_array('town', '{5,1,9,1}');
SELECT roadnet.distance_array('town', '{7,1}', '{8,404,4}');
SELECT roadnet.distance_array('town', '{1,NULL}', '{NULL,2}');
SELECT roadnet.distance_array('town', '{}') AS empty, roadnet.distance_array('town', '{1}', '{}') AS no_ends,
  roadnet.distance_array('town', NULL) AS unknown;

-- A value holds at most 1 GB.
CALL test.refused('54000', $$ SELECT roadnet.distance_array('town', array_fill(1, '{12000}')) $$);

CREATE TABLE grid AS SELECT * FROM test.grid(40);
CALL test.quietly($$ SELECT roadnet.create_network('grid', 'grid') $$);
SELECT asked, method, agg_cost = roadnet.distance('grid', 0, 1599) AS same_cost,
  vertices_settled > 0 AND arcs_relaxed > 0 AND pages_read > 0 AS counted
FROM unnest('{auto,hierarchy,dijkstra}'::text[]) AS asked, roadnet.explain_path('grid', 0, 1599, asked);
SELECT indexed.vertices_settled * 3 < plain.vertices_settled AS hierarchy_settles_fewer
FROM roadnet.explain_path('grid', 0, 1599) AS indexed, roadnet.explain_path('grid', 0, 1599, 'dijkstra') AS plain;
SELECT method, agg_cost FROM roadnet.explain_path('town', 1, 7);

CALL test.refused('42704', $$ SELECT roadnet.distance('nowhere', 1, 2) $$);
CALL test.refused('42704', $$ SELECT * FROM roadnet.distance_matrix('nowhere', '{1}') $$);
CALL test.refused('42704', $$ SELECT roadnet.distance_array('nowhere', '{1}') $$);
CALL test.refused('42704', $$ SELECT * FROM roadnet.explain_path('nowhere', 1, 2) $$);
CALL test.refused('22023', $$ SELECT roadnet.distance('town', 1, 2, '') $$);

CALL test.quietly('DROP SCHEMA distances CASCADE');
