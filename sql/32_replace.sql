-- create_network with replace => true.
CREATE ROLE regress_mapper;
CREATE ROLE regress_rival;
CREATE SCHEMA replacing;
GRANT ALL ON SCHEMA replacing TO PUBLIC;
SET search_path = replacing, public;
\pset tuples_only on
\pset format unaligned
CREATE FUNCTION state() RETURNS text LANGUAGE sql AS $$
  SELECT concat_ws(' ', edges, test.route(name, 1, 5), test.audit(name, '{auto}'),
    (SELECT string_agg(index, ',' ORDER BY index) FROM roadnet.indexes WHERE network = name AND is_current))
  FROM roadnet.networks WHERE name = 'car'
$$;
CREATE VIEW watched AS SELECT string_agg(DISTINCT tgrelid::regclass::text, ',') FROM pg_trigger WHERE tgname LIKE 'roadnet%';
GRANT SELECT ON watched TO PUBLIC;
SET ROLE regress_mapper;
CREATE TABLE ways AS SELECT * FROM test.town();
CREATE TABLE fresh AS SELECT * FROM test.town() WHERE id <> 5;

-- With no network of that name it creates one.
SELECT roadnet.create_network('car', 'ways', replace => true);
CALL test.refused('42710', $$ SELECT roadnet.create_network('car', 'fresh') $$);
SET client_min_messages = warning;
SELECT FROM roadnet.build_labels('car') AS a, roadnet.build_fragments('car', 16) AS b, roadnet.build_hiti('car', 2) AS c;
CREATE TEMP TABLE options AS SELECT index, options FROM roadnet.indexes;
SELECT state();

-- A swap by renames leaves the network with the old table, and says so.
RESET client_min_messages;
ALTER TABLE ways RENAME TO retired;
ALTER TABLE fresh RENAME TO ways;
SET client_min_messages = warning;
SELECT state();
SELECT roadnet.create_network('car', 'ways', replace => true);
SELECT state(), * FROM watched;
SELECT index, old.options, new.options FROM options AS old FULL JOIN roadnet.indexes AS new USING (index) ORDER BY 1;

-- The old table is free, and the new one is followed and protected.
UPDATE retired SET cost = 'NaN';
ALTER TABLE retired DROP cost;
DROP TABLE retired;
UPDATE ways SET cost = 8 WHERE id = 4;
SELECT state();
CALL test.refused('2BP01', 'ALTER TABLE ways DROP cost');

-- A replacement that fails or is rolled back changes nothing.
CREATE TABLE bad AS SELECT * FROM test.town() UNION ALL VALUES (1, 8, 9, 1, 1);
SELECT roadnet.refresh('car');
\set VERBOSITY sqlstate
SELECT roadnet.create_network('car', 'bad', replace => true);
\set VERBOSITY default
DELETE FROM bad WHERE id = 1;
BEGIN;
SELECT roadnet.create_network('car', 'bad', replace => true);
SELECT state();
ROLLBACK;
SELECT state(), * FROM watched;

-- On the same table, with other columns and options. Nothing of the old definition stays.
ALTER TABLE ways ADD minutes int DEFAULT 1;
SELECT roadnet.create_network('car', 'ways', cost_column => 'minutes', directed => false, maintenance => 'manual', replace => true);
SELECT cost_column, directed, maintenance, roadnet.distance(name, 1, 5) FROM roadnet.networks;
UPDATE ways SET minutes = 2;
SELECT is_current FROM roadnet.networks;
SELECT roadnet.create_network('car', 'ways', replace => true);
ALTER TABLE ways DROP minutes;
UPDATE ways SET cost = 7 WHERE id = 4;
SELECT state();

-- On partitions, a view and an empty table; twice in one transaction; without a hierarchy.
CREATE TABLE parts (LIKE ways) PARTITION BY LIST (id);
CREATE TABLE part PARTITION OF parts DEFAULT;
CREATE VIEW seen AS TABLE ways;
BEGIN;
SELECT roadnet.create_network('car', 'seen', replace => true);
SELECT state(), * FROM watched;
SELECT roadnet.create_network('car', 'parts', replace => true);
INSERT INTO part SELECT * FROM test.town();
COMMIT;
SELECT roadnet.refresh('car');
SELECT state(), * FROM watched;
SELECT roadnet.create_network('car', 'ways', hierarchy => 'none', replace => true);
SELECT index, is_current FROM roadnet.indexes ORDER BY index;

-- It takes the owner of the network and of the new table.
SET ROLE regress_rival;
CREATE UNLOGGED TABLE rivals AS SELECT * FROM test.town();
ALTER TABLE rivals ENABLE ROW LEVEL SECURITY;
CALL test.refused('42501', $$ SELECT roadnet.create_network('car', 'rivals', replace => true) $$);
SET ROLE regress_mapper;
CALL test.refused('42501', $$ SELECT roadnet.create_network('car', 'rivals', replace => true) $$);

-- The storage takes the new table's owner, row security and durability.
RESET ROLE;
SELECT roadnet.create_network('car', 'rivals', replace => true);
SELECT DISTINCT relowner::regrole, relrowsecurity, relpersistence FROM pg_class
WHERE relnamespace = 'roadnet_data'::regnamespace AND relkind = 'r';
SET ROLE regress_mapper;
SELECT * FROM test.outcomes('car');
RESET ROLE;

-- SET SCHEMA has the same notice, and CASCADE takes the network with its present table only.
CREATE SCHEMA attic AUTHORIZATION regress_rival;
RESET client_min_messages;
ALTER TABLE rivals SET SCHEMA attic;
SET client_min_messages = warning;
DROP SCHEMA replacing CASCADE;
SELECT edges, test.audit(name) FROM roadnet.networks;
DROP SCHEMA attic CASCADE;
TABLE test.traces;
DROP TABLE options;
DROP ROLE regress_mapper, regress_rival;
