-- The hod order, sweeps and centrality.
CREATE SCHEMA hod;
SET search_path = hod, public;
CREATE TABLE grid AS SELECT * FROM test.grid(20);
CREATE VIEW state AS
  SELECT options->>'ordering' AS ordering, is_current, (roadnet.explain_path(network, 0, 399)).method AS auto,
    test.audit(network, '{auto}')
  FROM roadnet.indexes WHERE network = 'grid' AND index = 'hierarchy';

-- Every build that lacks the memory for the separator order warns, and what it advises works.
SET roadnet.build_memory = '64kB';
SELECT roadnet.create_network('grid', 'grid');
SET client_min_messages = warning;
SELECT roadnet.refresh('grid');
SELECT roadnet.build_hierarchy('grid');
SELECT roadnet.create_network('grid', 'grid', replace => true);
SELECT roadnet.create_network('turning', 'grid', u_turn_cost => 5);
SET roadnet.build_memory = '132kB';
SELECT roadnet.create_network('grid', 'grid', replace => true);
SELECT roadnet.refresh('turning');
SET roadnet.build_memory = '1MB';
SELECT roadnet.refresh('turning');
SELECT network, options->>'ordering' AS ordering FROM roadnet.indexes WHERE network IN ('grid', 'turning') ORDER BY 1;
SELECT roadnet.drop_network('turning');
RESET roadnet.build_memory;
RESET client_min_messages;

-- Asked for, the order brings no warning, and stays.
SELECT roadnet.build_hierarchy('grid', 'hod');
TABLE state;
SELECT count(*) FILTER (WHERE via IS NOT NULL) > 0 AS has_shortcuts, bool_and((edge IS NULL) <> (via IS NULL)) AS explained
FROM roadnet.shortcuts('grid');
CALL test.refused('55000', $$ SELECT roadnet.build_labels('grid') $$);

UPDATE grid SET cost = 1 WHERE id = 2;
TABLE state;
CALL test.refused('55000', $$ SELECT * FROM roadnet.distances_from('grid', 0, method => 'hierarchy') $$);
SELECT roadnet.refresh('grid');
TABLE state;

SELECT roadnet.build_hierarchy('grid');
SELECT roadnet.build_labels('grid', 'dl');
CALL test.refused('2BP01', $$ SELECT roadnet.build_hierarchy('grid', 'hod') $$);
TABLE state;

-- Bad rows are refused as they are in memory.
CREATE TABLE twice AS TABLE grid UNION ALL SELECT * FROM grid WHERE id = 7;
SET client_min_messages = warning;
CALL test.refused('23505', $$ SELECT roadnet.create_network('twice', 'twice', hierarchy => 'hod') $$);
CREATE TABLE nothing AS TABLE grid WITH NO DATA;
SELECT roadnet.create_network('nothing', 'nothing', hierarchy => 'hod');
SELECT (SELECT count(*) FROM roadnet.closeness('nothing')), (SELECT count(*) FROM roadnet.betweenness('nothing')),
  test.audit('nothing');

CALL test.create_town('town');
SELECT roadnet.build_hierarchy('town', 'HoD');
SELECT * FROM roadnet.distances_from('town', 1, method => 'hierarchy') ORDER BY node;
SELECT * FROM roadnet.distances_to('town', 5, 8, 'hierarchy') ORDER BY node;
SELECT node, round(closeness::numeric, 4) AS closeness, round(harmonic::numeric, 4) AS harmonic, betweenness
FROM roadnet.closeness('town') JOIN roadnet.betweenness('town') USING (node) ORDER BY node;

-- Equal paths share the credit, also where rounding hides the tie.
CREATE TABLE diamond (id, source, target, cost) AS
  VALUES (1, 1, 2, 0.1), (2, 2, 4, 0.2), (3, 1, 3, 0.15), (4, 3, 4, 0.15), (5, 4, 5, 0), (6, 5, 4, 0);
SELECT roadnet.create_network('diamond', 'diamond');
SELECT * FROM roadnet.betweenness('diamond') ORDER BY node;

-- A sample depends on the seed, and comes near the exact figure.
SELECT bool_and(a.closeness = b.closeness) AS repeats, bool_or(a.closeness <> c.closeness) AS seed_matters,
  max(abs(a.closeness / exact.closeness - 1)) < 0.2 AS near
FROM roadnet.closeness('grid', 100) a JOIN roadnet.closeness('grid', 100, 0) b USING (node)
  JOIN roadnet.closeness('grid', 100, 1) c USING (node) JOIN roadnet.closeness('grid', 400) exact USING (node);
SELECT abs(sum(a.betweenness) / sum(exact.betweenness) - 1) < 0.1 AS near
FROM roadnet.betweenness('grid', 100) a JOIN roadnet.betweenness('grid', 1000) exact USING (node);
CALL test.refused('22023', $$ SELECT * FROM roadnet.closeness('grid', 0) $$);

DROP SCHEMA hod CASCADE;
