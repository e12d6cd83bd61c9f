-- Partitioned edge tables, and tables with inheritance children.
CREATE SCHEMA partitions;
SET search_path = partitions, public;
CREATE TABLE town (LIKE test.edge) PARTITION BY RANGE (id);
CREATE TABLE low PARTITION OF town FOR VALUES FROM (1) TO (5);
CREATE TABLE high PARTITION OF town FOR VALUES FROM (5) TO (20) PARTITION BY RANGE (id);
-- Its columns have other numbers than its parent's.
CREATE TABLE shuffled (gone int, reverse_cost float8, cost float8, target bigint, source bigint, id bigint);
ALTER TABLE shuffled DROP gone;
ALTER TABLE high ATTACH PARTITION shuffled DEFAULT;
INSERT INTO town SELECT * FROM test.town();
SELECT roadnet.create_network('town', 'town');
CREATE VIEW state AS SELECT test.route('town', 1, 5), test.audit('town');
\pset tuples_only on
TABLE state;

-- Writes at each level, and a row that moves between partitions.
UPDATE town SET cost = cost + 0.25 WHERE id IN (1, 5);
TABLE state;
UPDATE low SET cost = 1 WHERE id = 1;
TABLE state;
UPDATE high SET cost = 3 WHERE id = 5;
TABLE state;
INSERT INTO shuffled (id, source, target, cost, reverse_cost) VALUES (10, 2, 6, 4, -1);
TABLE state;
UPDATE town SET id = 11, cost = 2 WHERE id = 1;
TABLE state;
DELETE FROM shuffled WHERE id = 10;
TABLE state;
COPY town FROM stdin;
1	1	3	1	1
12	3	5	1	1
\.
TABLE state;
BEGIN;
TRUNCATE low;
TABLE state;
TRUNCATE town;
INSERT INTO town VALUES (1, 1, 5, 8, 8);
TABLE state;
ROLLBACK;

-- A new partition is followed from the start.
CREATE TABLE fresh PARTITION OF town FOR VALUES FROM (20) TO (30);
INSERT INTO fresh VALUES (20, 1, 5, 1.5, -1);
TABLE state;

-- Rows come and go with their partition.
CREATE TABLE joining AS SELECT * FROM test.town() WITH NO DATA;
INSERT INTO joining VALUES (30, 1, 5, 1.25, -1);
ALTER TABLE town ATTACH PARTITION joining FOR VALUES FROM (30) TO (40);
TABLE state;
UPDATE joining SET cost = 1;
TABLE state;
ALTER TABLE town DETACH PARTITION joining;
TABLE state;
UPDATE joining SET cost = 0.5;
TABLE state;
SELECT count(*) FROM test.traces WHERE name LIKE '% on joining';
DROP TABLE fresh;
TABLE state;
ALTER TABLE town DETACH PARTITION high CONCURRENTLY;
TABLE state;
DELETE FROM shuffled;
TABLE state;

-- A network on one partition follows the writes that reach it through the parent.
SELECT roadnet.create_network('low', 'low');
CREATE TABLE others PARTITION OF town DEFAULT;
UPDATE town SET cost = 6 WHERE id = 1;
INSERT INTO town VALUES (50, 1, 3, 1, 1);
SELECT test.route('low', 1, 3), test.audit('low'), test.route('town', 1, 3), test.audit('town');
UPDATE town SET id = 51 WHERE id = 1;
SELECT test.route('low', 1, 3), test.audit('low');
SELECT roadnet.drop_network('low');

SELECT roadnet.drop_network('town');
SELECT count(*) FROM test.traces WHERE name LIKE '%town%';

-- A parent's rows include its children's.
CREATE TABLE roads AS SELECT * FROM test.town();
CREATE TABLE ferries (operator text) INHERITS (roads);
INSERT INTO ferries VALUES (10, 1, 7, 30, 30, 'Blue Line');
SELECT roadnet.create_network('roads', 'roads');
CREATE OR REPLACE VIEW state AS SELECT test.route('roads', 1, 8), test.audit('roads');
TABLE state;
UPDATE ferries SET cost = 20;
TABLE state;
UPDATE roads SET cost = cost * 2;
TABLE state;
CREATE TABLE bridges () INHERITS (roads);
INSERT INTO bridges VALUES (11, 1, 8, 3, 3);
TABLE state;
ALTER TABLE bridges NO INHERIT roads;
TABLE state;
ALTER TABLE bridges INHERIT roads;
TABLE state;
DROP TABLE bridges;
TABLE state;
TRUNCATE ONLY roads;
SELECT test.route('roads', 1, 7), test.audit('roads');

CALL test.quietly('DROP SCHEMA partitions CASCADE');
