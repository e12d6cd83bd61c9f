-- Networks that do not follow their edges say so until they are refreshed.
CREATE SCHEMA unfollowed;
SET search_path = unfollowed, public;
CREATE FUNCTION state(network text) RETURNS TABLE (route text, is_current boolean, problems boolean) LANGUAGE sql AS $$
  SELECT test.route(network, 1, 5), is_current, EXISTS (SELECT FROM roadnet.verify(network))
  FROM roadnet.networks WHERE name = network
$$;

-- Manual maintenance.
CALL test.create_town('manual', maintenance => 'manual');
SELECT * FROM state('manual');
BEGIN;
DELETE FROM manual;
ROLLBACK;
SELECT * FROM state('manual');
DELETE FROM manual WHERE id = 5;
SELECT * FROM state('manual');
SELECT * FROM roadnet.verify('manual');

-- Each query warns, once a statement.
SELECT sum(roadnet.distance('manual', 1, vid)) FROM generate_series(1, 5) AS vid;
SELECT roadnet.distance_array('manual', '{1,5}');
SELECT count(*) FROM roadnet.distance_matrix('manual', '{1,5}');
SELECT count(*) FROM roadnet.shortest_path_batch('manual', '{1}', '{5}');
SELECT count(*) FROM roadnet.shortest_path_via('manual', '{1,5}');
SELECT agg_cost FROM roadnet.explain_path('manual', 1, 5);
SELECT count(*) FROM roadnet.vertices('manual');
SELECT roadnet.refresh('manual');
SELECT * FROM state('manual');

-- A bad row is found by the refresh, which then keeps the old network.
UPDATE manual SET cost = 'NaN' WHERE id = 1;
CALL test.refused('22023', $$ SELECT roadnet.refresh('manual') $$);
SELECT test.route('manual', 1, 5);
TRUNCATE manual;
INSERT INTO manual VALUES (1, 1, 5, 2, 2);
SELECT roadnet.refresh('manual');
TRUNCATE manual;
SELECT * FROM state('manual');

-- A write to any table under a view is noticed, also through another view.
CREATE TABLE streets AS SELECT * FROM test.town();
CREATE TABLE works (edge bigint);
CREATE VIEW closed AS SELECT edge FROM works;
CREATE VIEW open AS SELECT * FROM streets WHERE id NOT IN (TABLE closed);
SELECT roadnet.create_network('open', 'open');
SELECT * FROM state('open');
INSERT INTO works VALUES (5);
SELECT * FROM state('open');
SELECT roadnet.refresh('open');
SELECT * FROM state('open');
UPDATE streets SET cost = 8 WHERE id = 4;
SELECT * FROM state('open');
SELECT roadnet.refresh('open');

-- So is a new definition, and then a write to a table that only the new one reads.
CREATE TABLE floods AS SELECT 4::bigint AS edge;
CREATE OR REPLACE VIEW closed AS SELECT edge FROM works UNION SELECT edge FROM floods;
SELECT * FROM state('open');
SELECT roadnet.refresh('open');
DELETE FROM floods;
SELECT * FROM state('open');

-- Changes to a materialized view cannot be noticed, but verify finds them.
CREATE MATERIALIZED VIEW frozen AS TABLE streets;
SELECT roadnet.create_network('frozen', 'frozen');
SELECT * FROM state('frozen');
DELETE FROM streets WHERE id = 5;
REFRESH MATERIALIZED VIEW frozen;
SELECT * FROM state('frozen');
SELECT roadnet.refresh('frozen');
SELECT * FROM state('frozen');

-- Without its triggers a network is out of date, and a refresh puts them back.
CALL test.create_town('town');
ALTER TABLE town DISABLE TRIGGER USER;
DELETE FROM town WHERE id = 5;
ALTER TABLE town ENABLE TRIGGER USER;
SELECT * FROM state('town');
UPDATE town SET cost = 2 WHERE id = 1;
SELECT is_current FROM roadnet.networks WHERE name = 'town';
SELECT roadnet.refresh('town');
SELECT * FROM state('town');
SELECT tgname AS on_update FROM pg_trigger WHERE tgrelid = 'town'::regclass AND tgtype & 16 <> 0 LIMIT 1 \gset
DROP TRIGGER :"on_update" ON town;
SELECT * FROM state('town');
SELECT roadnet.refresh('town');
UPDATE town SET cost = 1 WHERE id = 1;
SELECT * FROM state('town');

CALL test.quietly('DROP SCHEMA unfollowed CASCADE');
