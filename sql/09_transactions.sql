-- What is rolled back never shows in a route.
CREATE SCHEMA transactions;
SET search_path = transactions, public;
CALL test.create_town('town');
CREATE VIEW state AS SELECT test.route('town', 1, 5), test.audit('town');
\pset tuples_only on

BEGIN;
DELETE FROM town WHERE id = 5;
TABLE state;
ROLLBACK;
TABLE state;

BEGIN;
UPDATE town SET cost = 2 WHERE id = 1;
SAVEPOINT outer_work;
INSERT INTO town VALUES (10, 1, 30, 1, 1), (11, 30, 5, 1, 1);
TABLE state;
SAVEPOINT inner_work;
TRUNCATE town;
INSERT INTO town VALUES (1, 1, 5, 99, 99);
TABLE state;
ROLLBACK TO inner_work;
TABLE state;
ROLLBACK TO outer_work;
TABLE state;
-- Another vertex takes the place that the rollback freed.
INSERT INTO town VALUES (10, 1, 31, 2, 2), (11, 31, 5, 2, 2);
RELEASE outer_work;
COMMIT;
TABLE state;
SELECT roadnet.distance('town', 1, 30);

-- A statement that fails after our trigger has run, and a commit that fails.
BEGIN;
CALL test.refused('22012', $$ DO 'BEGIN DELETE FROM town WHERE id = 10; PERFORM 1 / 0; END' $$);
TABLE state;
COMMIT;
ALTER TABLE town ADD UNIQUE (source, target) DEFERRABLE INITIALLY DEFERRED;
BEGIN;
INSERT INTO town VALUES (12, 1, 31, 1, 1);
TABLE state;
COMMIT;
TABLE state;

-- Managing a network is transactional too.
BEGIN;
SELECT roadnet.refresh('town');
UPDATE town SET cost = 1 WHERE id = 10;
SELECT roadnet.refresh('town'), roadnet.refresh('town');
TABLE state;
SAVEPOINT indexed;
SELECT roadnet.drop_index('town', 'hierarchy');
SELECT roadnet.drop_network('town');
ROLLBACK TO indexed;
TABLE state;
ROLLBACK;
TABLE state;

BEGIN;
CALL test.create_town('brief');
DELETE FROM brief WHERE id = 5;
SELECT test.route('brief', 1, 5);
ROLLBACK;
CALL test.refused('42704', $$ SELECT roadnet.distance('brief', 1, 5) $$);
SELECT count(*) FROM test.traces WHERE name LIKE '%brief%';

-- A statement reads the edges as they were when it began, as it reads the table.
UPDATE town SET cost = cost + 10 WHERE id IN (10, 11) RETURNING roadnet.distance('town', 1, 5);
TABLE state;

CALL test.quietly('DROP SCHEMA transactions CASCADE');
