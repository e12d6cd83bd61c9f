-- Indexes that are missing, stale or due for a refresh.
CREATE SCHEMA indexes;
SET search_path = indexes, public;
CREATE TABLE grid AS SELECT * FROM test.grid(10);
CALL test.quietly($$ SELECT roadnet.create_network('grid', 'grid', hierarchy => 'none') $$);
CREATE VIEW state AS
  SELECT networks.is_current, refresh_due, index, options, indexes.is_current AS index_is_current,
    (roadnet.explain_path(name, 0, 99)).method AS auto, test.audit(name, '{auto,dijkstra}')
  FROM roadnet.networks LEFT JOIN roadnet.indexes ON network = name;

-- With no index, queries search the stored graph, which still follows the table.
CALL test.refused('55000', $$ SELECT roadnet.distance('grid', 0, 99, 'hierarchy') $$);
UPDATE grid SET cost = 1 WHERE id % 3 = 0;
TABLE state;
SELECT roadnet.refresh('grid');
TABLE state;

-- An index built after some writes includes them, and building it again replaces it.
INSERT INTO grid VALUES (1000, 0, 55, 1, 1), (1001, 55, 100, 1, 1);
DELETE FROM grid WHERE 9 IN (source, target);
SELECT roadnet.build_hierarchy('grid');
TABLE state;
SELECT roadnet.build_hierarchy('grid', ordering => 'SEPARATOR');
TABLE state;

-- Too many new connections for one statement leave the hierarchy stale. Writes go on, and auto passes over it.
INSERT INTO grid SELECT 2000 + n, 100 + n, 101 + n, 1, 1 FROM generate_series(0, 1100) AS n;
TABLE state;
CALL test.refused('55000', $$ SELECT roadnet.distance('grid', 0, 99, 'hierarchy') $$);
CALL test.refused('55000', $$ SELECT * FROM roadnet.shortest_path('grid', 0, 99, 'hierarchy') $$);
CALL test.refused('55000', $$ SELECT * FROM roadnet.shortcuts('grid') $$);
UPDATE grid SET cost = 7 WHERE id = 1000;
TABLE state;
SELECT roadnet.refresh('grid');
TABLE state;

-- Connections that pile up make a refresh due, and the hierarchy stays in use.
INSERT INTO grid SELECT 4000 + n, 100 + n, 5000 + n, 1, 1 FROM generate_series(1, 600) AS n;
TABLE state;
INSERT INTO grid SELECT 4000 + n, 100 + n, 5000 + n, 1, 1 FROM generate_series(601, 1100) AS n;
TABLE state;
SELECT roadnet.refresh('grid');
TABLE state;

SELECT roadnet.drop_index('grid', 'Hierarchy');
TABLE state;
CALL test.refused('42704', $$ SELECT roadnet.drop_index('grid', 'hierarchy') $$);

CALL test.quietly('DROP SCHEMA indexes CASCADE');
