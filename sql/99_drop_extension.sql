-- Dropping the extension leaves the user's tables writable, and nothing of ours.
CREATE SCHEMA survivors;
SET search_path = survivors, public;
CALL test.create_town('live');
CALL test.create_town('manual', maintenance => 'manual');
CREATE TABLE parts (LIKE live) PARTITION BY LIST (id);
CREATE TABLE part PARTITION OF parts DEFAULT;
CREATE VIEW seen AS TABLE live;
CALL test.quietly($$ SELECT roadnet.create_network('parts', 'parts'), roadnet.create_network('seen', 'seen') $$);
\pset tuples_only on

CALL test.refused('2BP01', 'DROP EXTENSION roadnet');
CALL test.quietly('DROP EXTENSION roadnet CASCADE');
TABLE test.traces;
SELECT evtname FROM pg_event_trigger;
SELECT nspname FROM pg_namespace WHERE nspname = 'roadnet_data';
SELECT pg_describe_object(classid, objid, 0) FROM pg_depend WHERE refobjid = to_regnamespace('roadnet');

UPDATE live SET cost = 'NaN' WHERE id = 9;
DELETE FROM manual WHERE id = 5;
INSERT INTO part TABLE live;
SELECT (SELECT count(*) FROM seen), (SELECT count(*) FROM manual), (SELECT count(*) FROM parts);
ALTER TABLE manual ALTER cost TYPE int;

-- The same connection can install it again, with PostGIS in a schema off the path.
DROP EXTENSION postgis;
CREATE SCHEMA "Spatial Things";
CREATE EXTENSION postgis SCHEMA "Spatial Things";
CREATE EXTENSION roadnet;
CALL test.refused('42704', $$ SELECT roadnet.distance('manual', 1, 5) $$);
SELECT roadnet.create_network('manual', 'manual');
SELECT test.route('manual', 1, 5), test.audit('manual');

CREATE TABLE drawn (id int, source int, target int, geom "Spatial Things".geometry(LineString, 4326));
SELECT roadnet.create_network('drawn', 'drawn');
INSERT INTO drawn VALUES (1, 1, 2, 'LINESTRING(0 0, 0.01 0)');
SELECT round(roadnet.distance('drawn', 1, 2));
SELECT id, "Spatial Things".ST_AsText(geom) FROM roadnet.vertices('drawn') ORDER BY id;

CALL test.quietly('DROP SCHEMA survivors CASCADE');
