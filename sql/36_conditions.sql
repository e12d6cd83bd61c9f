-- A query's own conditions and times. From 1 to 3 there is a toll road by 2, and a lane by 4.
CREATE SCHEMA conditions;
SET search_path = conditions, public;
SET client_min_messages = warning;
CREATE TABLE ways (id int PRIMARY KEY, source int, target int, cost float8, reverse_cost float8, toll boolean, slow real[], geom geometry);
INSERT INTO ways VALUES (1, 1, 2, 100, 100, true, '{1,4}', 'LINESTRING(0 0,1000 0)'), (2, 2, 3, 100, 100, true, '{1,Infinity}', 'LINESTRING(1000 0,1000 1000)'),
  (3, 1, 4, 150, 150, false, NULL, 'LINESTRING(0 0,0 1000)'), (4, 4, 3, 150, 150, false, '{0.1,NULL}', 'LINESTRING(0 1000,1000 1000)');
SELECT roadnet.create_network('ways', 'ways');

SELECT depart_at, array_agg(edge) AS edges, max(agg_cost)
FROM unnest('{2026-03-02 03:00, 2026-03-02 11:56:40, 2026-03-02 11:56:41, 2026-03-02 23:59:20}'::timestamp[]) depart_at,
  roadnet.timed_path('ways', 1, 3, depart_at, 'slow') GROUP BY 1 ORDER BY 1;
-- With no other way, it waits out the closure.
SELECT edge, cost FROM roadnet.timed_path('ways', 2, 3, '2026-03-02 11:59:00', 'slow', 'toll');

SELECT condition, penalty, cost, length_m
FROM (VALUES (NULL, NULL), ('NOT toll', NULL), (NULL, 'CASE WHEN toll THEN 40 END'), (NULL, '60 * toll::int'), (NULL, '-5')) v (condition, penalty),
  roadnet.constrained_route('ways', ST_Point(0, 0), ST_Point(1000, 1000), condition, penalty);
-- A point on a road that is left out moves, but not far.
SELECT cost FROM roadnet.constrained_route('ways', ST_Point(50, 0), ST_Point(0, 1000), 'NOT toll');
SELECT cost FROM roadnet.constrained_route('ways', ST_Point(500, 0), ST_Point(0, 1000), 'NOT toll');
SELECT max_cost, ST_Covers(geom, ST_Point(0, 400)) AS lane, ST_Covers(geom, ST_Point(400, 0)) AS toll_road
FROM roadnet.constrained_isochrone('ways', ST_Point(0, 0), '{80, 200}', depart_at => '2026-03-02 13:00', slowdown_column => 'slow');
-- An origin that the condition shuts in is warned of, unless its area would be as small anyway.
SELECT max_cost FROM roadnet.constrained_isochrone('ways', ST_Point(500, 0), '{900}', 'id = 1');
SELECT max_cost FROM roadnet.constrained_isochrone('ways', ST_Point(500, 0), '{30}', 'id = 1');
SELECT max_cost FROM roadnet.constrained_isochrone('ways', ST_Point(500, 0), '{900}', 'id <> 4');

-- The table is read as it is now, also when the network is behind it.
SELECT roadnet.create_network('manual', 'ways', maintenance => 'manual');
UPDATE ways SET cost = 1 WHERE NOT toll;
SELECT n, (SELECT max(agg_cost) FROM roadnet.constrained_path(n, 1, 3, 'true')) FROM unnest('{ways,manual}'::text[]) n;

-- An end that is cut off is found out long before the network has been read.
CREATE TABLE grid AS SELECT * FROM test.grid(100);
ALTER TABLE grid ADD PRIMARY KEY (id);
SELECT roadnet.create_network('grid', 'grid');
CREATE SEQUENCE rows_read;
SELECT count(*) FROM roadnet.constrained_path('grid', 0, 5050, $$nextval('rows_read') > 0 AND 5050 NOT IN (source, target)$$);
SELECT currval('rows_read') BETWEEN 100 AND 2000 AS few_rows_read;

CALL test.refused('22004', $$SELECT roadnet.timed_path('ways', 1, 3, NULL, 'slow')$$);
CALL test.refused('22023', $$SELECT roadnet.timed_path('ways', 1, 3, 'infinity', 'slow')$$);
CALL test.refused('42703', $$SELECT roadnet.timed_path('ways', 1, 3, '2026-03-02', 'x"')$$);
CALL test.refused('42804', $$SELECT roadnet.timed_path('ways', 1, 3, '2026-03-02', 'cost')$$);
CALL test.refused('42601', $$SELECT roadnet.constrained_route('ways', ST_Point(0, 0), ST_Point(0, 9), 'true) OR (true')$$);
CALL test.refused('22023', $$SELECT roadnet.constrained_route('ways', ST_Point(0, 0), ST_Point(0, 9), NULL, $a$'NaN'$a$)$$);
CALL test.refused('22023', $$SELECT roadnet.constrained_route('ways', ST_Point(0, 0), ST_Point(0, 9), slowdown_column => 'slow')$$);
CALL test.refused('0A000', $$SELECT roadnet.constrained_isochrone('ways', ST_Point(0, 0), '{9}', NULL, NULL, '2026-03-02', 'slow', 'to')$$);
UPDATE ways SET slow = '{NaN}';
CALL test.refused('22023', $$SELECT roadnet.timed_path('ways', 1, 3, '2026-03-02', 'slow')$$);

DROP SCHEMA conditions CASCADE;
