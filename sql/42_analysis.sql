-- Catchments, accessibility and edge flows, on the town of helpers.sql.
CREATE SCHEMA analysis;
SET search_path = analysis, public;
CALL test.create_town('town');

SELECT * FROM roadnet.catchments('town', '{1,5}') ORDER BY node;
SELECT * FROM roadnet.catchments('town', '{1,5}', direction => 'FROM') ORDER BY node;
SELECT * FROM roadnet.catchments('town', '{5,1,1,NULL,404}', 3, NULL) ORDER BY node;
SELECT (SELECT count(*) FROM roadnet.catchments('town', '{}')) AS empty,
  (SELECT count(*) FROM roadnet.catchments('town', NULL)) AS "null",
  (SELECT array_agg(node) FROM roadnet.catchments('town', '{3}', 0)) AS at_no_cost;
CALL test.refused('22023', $$SELECT roadnet.catchments('town', '{1}', -1)$$);
CALL test.refused('22023', $$SELECT roadnet.catchments('town', '{1}', direction => 'both')$$);

SELECT node, plain.score, linear.score AS linear, round(falling.score::numeric, 2) AS exponential, counted.score AS count
FROM roadnet.accessibility('town', '{1,5,5,8,NULL}', '{100,4,6,NULL,7}', 4) plain
  JOIN roadnet.accessibility('town', '{1,5}', '{100,10}', 4, 'linear') linear USING (node)
  JOIN roadnet.accessibility('town', '{1,5}', '{100,10}', 'Infinity', 'exponential', 2) falling USING (node)
  JOIN roadnet.accessibility('town', '{1,5}', NULL, 'Infinity') counted USING (node)
ORDER BY node;
SELECT decay, count(*), sum(score) FROM unnest('{none,linear,exponential}'::text[]) decay,
  roadnet.accessibility('town', '{1,404}', '{2,3}', 0, decay) GROUP BY 1 ORDER BY 1;
SELECT count(*), sum(score) FROM roadnet.accessibility('town', NULL, NULL, 9);
CALL test.refused('2202E', $$SELECT roadnet.accessibility('town', '{1,2}', '{1}', 9)$$);
CALL test.refused('22023', $$SELECT roadnet.accessibility('town', '{1,2}', '{1,-9999}', 9)$$);
CALL test.refused('22023', $$SELECT roadnet.accessibility('town', '{1,2}', '{NaN,1}', 9)$$);
CALL test.refused('22023', $$SELECT roadnet.accessibility('town', '{1,2}', '{1e308,1e308}', 9)$$);
CALL test.refused('22004', $$SELECT roadnet.accessibility('town', '{1}', '{1}', NULL)$$);
CALL test.refused('22023', $$SELECT roadnet.accessibility('town', '{1}', '{1}', 'NaN')$$);
CALL test.refused('22023', $$SELECT roadnet.accessibility('town', '{1}', '{1}', 9, 'gauss')$$);
CALL test.refused('22023', $$SELECT roadnet.accessibility('town', '{1}', '{1}', 'Infinity', 'linear')$$);
CALL test.refused('22023', $$SELECT roadnet.accessibility('town', '{1}', '{1}', 9, decay_cost => 3)$$);

SELECT * FROM roadnet.edge_flows('town', '{1,5,1,9,7,2,404,NULL}', '{5,1,5,1,8,2,1,1}', '{10,3,0.5,99,NULL,99,99,99}');
SELECT * FROM roadnet.edge_flows('town', '{8,8}', '{7,7}');
SELECT count(*) FROM roadnet.edge_flows('town', NULL, NULL);
CALL test.refused('2202E', $$SELECT roadnet.edge_flows('town', '{1,2}', '{3}')$$);
CALL test.refused('2202E', $$SELECT roadnet.edge_flows('town', '{1,2}', '{3,4}', '{1}')$$);
CALL test.refused('22023', $$SELECT roadnet.edge_flows('town', '{1}', '{3}', '{Infinity}')$$);

-- Vertex 2 is as near to 1 as to 3, and 4 costs nothing to reach from 3.
CREATE TABLE ties (id, source, target, cost, reverse_cost) AS VALUES (1, 1, 2, 1, 1), (2, 3, 2, 1, 1), (3, 3, 4, 0, 0);
CALL test.quietly($$SELECT roadnet.create_network('ties', 'ties')$$);
SELECT * FROM roadnet.catchments('ties', '{4,3,1}') ORDER BY node;

-- The way from 1 to 3 must go round the loop, which is cheaper backwards.
CREATE TABLE looped (id, source, target, cost, reverse_cost) AS VALUES (1, 1, 2, 1, 1), (2, 3, 2, 1, 1), (3, 2, 2, 5, 4);
CREATE TABLE banned (from_edge, to_edge) AS VALUES (1, 2);
CALL test.quietly($$SELECT roadnet.create_network('looped', 'looped', turns => 'banned')$$);
SELECT * FROM roadnet.edge_flows('looped', '{1,3}', '{3,1}', '{10,1}');

-- Which way is forward comes from the table, also for a few of many edges.
CREATE TABLE grid AS SELECT * FROM test.grid(8);
ANALYZE grid;
CALL test.quietly($$SELECT roadnet.create_network('grid', 'grid', maintenance => 'manual')$$);
SELECT * FROM roadnet.edge_flows('grid', '{0,1,2,3}', '{1,0,10,4}', '{1,2,3,4}');
UPDATE grid SET source = target, target = source WHERE id = 0;
DELETE FROM grid WHERE id = 6;
SELECT * FROM roadnet.edge_flows('grid', '{0,1,2,3}', '{1,0,10,4}', '{1,2,3,4}');

SET client_min_messages = warning;
DROP SCHEMA analysis CASCADE;
