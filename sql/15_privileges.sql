-- A network asks for the rights that its edge table would.
CREATE ROLE regress_owner;
CREATE ROLE regress_heir;
CREATE ROLE regress_reader;
CREATE ROLE regress_writer;
CREATE ROLE regress_stranger;
CREATE SCHEMA privileges;
GRANT ALL ON SCHEMA privileges TO PUBLIC;
SET search_path = privileges, public;
\pset tuples_only on

-- Default privileges of the role that installed the extension do not reach a network's storage.
ALTER DEFAULT PRIVILEGES IN SCHEMA roadnet_data GRANT ALL ON TABLES TO regress_stranger;

-- An ordinary role can do everything on its own table.
SET ROLE regress_owner;
CALL test.create_town('town');
UPDATE town SET cost = 2 WHERE id = 1;
SELECT roadnet.drop_index('town', 'hierarchy'), roadnet.build_hierarchy('town'), roadnet.refresh('town');
SELECT test.route('town', 1, 5), test.audit('town');
GRANT SELECT ON town TO regress_reader;
GRANT INSERT, UPDATE, DELETE, TRUNCATE ON town TO regress_writer;

SET ROLE regress_reader;
SELECT test.route('town', 1, 5), test.audit('town');
SELECT network, index FROM roadnet.indexes;

-- A role that may write the table needs no other right, and gains none.
SET ROLE regress_writer;
TRUNCATE town;
INSERT INTO town SELECT * FROM test.town();
UPDATE town SET reverse_cost = 1;
CALL test.refused('42501', $$ SELECT roadnet.distance('town', 1, 5) $$);
RESET ROLE;
SELECT test.route('town', 5, 1), test.audit('town');

-- Without SELECT there is nothing to learn from a function, a view or a stored relation.
SET ROLE regress_stranger;
SELECT * FROM test.outcomes('town');
CALL test.refused('42501', 'TABLE roadnet_data.town_edges');
CALL test.refused('42501', 'TABLE roadnet_data.town_graph');
CALL test.refused('42501', 'TABLE roadnet_data.town_hierarchy');
SELECT name, vertex_count, edge_count, bytes FROM roadnet.networks;
SELECT network, bytes FROM roadnet.indexes;
SELECT relname AS writable FROM pg_class
WHERE relnamespace IN ('roadnet'::regnamespace, 'roadnet_data'::regnamespace) AND relkind IN ('r', 'S')
  AND has_table_privilege(oid, 'INSERT, UPDATE, DELETE, TRUNCATE, TRIGGER');

-- Only the owner manages a network.
SET ROLE regress_reader;
CALL test.refused('42501', $$ SELECT roadnet.create_network('mine', 'town') $$);
CALL test.refused('42501', $$ SELECT roadnet.refresh('town') $$);
CALL test.refused('42501', $$ SELECT roadnet.build_hierarchy('town') $$);
CALL test.refused('42501', $$ SELECT roadnet.drop_index('town', 'hierarchy') $$);
CALL test.refused('42501', $$ SELECT roadnet.drop_network('town', if_exists => true) $$);
CALL test.refused('42501', 'DELETE FROM roadnet_data.town_graph');
CALL test.refused('42501', 'DROP VIEW roadnet_data.town_edges');
CALL test.refused('42501', 'CREATE TABLE roadnet_data.town_labels ()');
CREATE TABLE own OF test.edge;
CALL test.refused('42710', $$ SELECT roadnet.create_network('town', 'own') $$);

-- Its triggers, copied to another table, do not reach it.
DO $$
DECLARE
  definition text;
BEGIN
  FOR definition IN SELECT pg_get_triggerdef(oid) FROM pg_trigger WHERE tgrelid = 'town'::regclass LOOP
    EXECUTE regexp_replace(definition, ' ON (privileges\.)?town ', ' ON own ');
  END LOOP;
  INSERT INTO own VALUES (10, 5, 1, 0.5, 0.5);
  TRUNCATE own;
EXCEPTION WHEN insufficient_privilege OR trigger_protocol_violated THEN
END $$;
SELECT test.route('town', 5, 1), test.audit('town');

-- Rights on the columns in use are enough, and a revoked right counts at once.
PREPARE trip AS SELECT roadnet.distance('town', 5, 1);
RESET ROLE;
ALTER TABLE town ADD secret text;
GRANT SELECT (id, source, target, cost, reverse_cost) ON town TO regress_stranger;
BEGIN;
SET ROLE regress_stranger;
EXECUTE trip;
RESET ROLE;
REVOKE SELECT (reverse_cost) ON town FROM regress_stranger;
SET ROLE regress_stranger;
CALL test.refused('42501', 'EXECUTE trip');
COMMIT;

-- One expression, evaluated by two roles in one transaction.
RESET ROLE;
DO $$
DECLARE
  who text;
BEGIN
  FOREACH who IN ARRAY '{regress_reader,regress_stranger}'::text[] LOOP
    PERFORM set_config('role', who, true);
    RAISE INFO '% reads %', who, roadnet.distance('town', 5, 1);
  END LOOP;
EXCEPTION WHEN insufficient_privilege THEN
  RAISE INFO '% is refused', who;
END $$;

-- The code in an owner's view runs as that owner, whoever builds, refreshes or verifies the network.
SET ROLE regress_owner;
CREATE FUNCTION only_as_owner(cost float8) RETURNS float8 LANGUAGE plpgsql AS $$
BEGIN
  ASSERT current_user = 'regress_owner', 'runs as ' || current_user;
  RETURN cost;
END $$;
CREATE VIEW computed AS SELECT id, source, target, only_as_owner(cost) AS cost FROM town;
RESET ROLE;
CALL test.quietly($$ SELECT roadnet.create_network('computed', 'computed') $$);
SELECT roadnet.refresh('computed');
SELECT count(*) FROM roadnet.verify('computed');
CALL test.quietly('DROP VIEW computed CASCADE');

-- A network changes owner with its table.
CREATE VIEW owners AS
  SELECT DISTINCT relowner::regrole FROM pg_class WHERE relnamespace = 'roadnet_data'::regnamespace AND relname ~ '^town';
ALTER TABLE town OWNER TO regress_heir;
TABLE owners;
SET ROLE regress_owner;
CALL test.refused('42501', $$ SELECT roadnet.distance('town', 1, 5) $$);
CALL test.refused('42501', $$ SELECT roadnet.drop_network('town') $$);
SET ROLE regress_heir;
DELETE FROM town WHERE id = 5;
SELECT roadnet.refresh('town');
SELECT test.route('town', 1, 5), test.audit('town');
RESET ROLE;
REASSIGN OWNED BY regress_heir TO regress_owner;
TABLE owners;
SET ROLE regress_owner;
SELECT roadnet.drop_network('town');
CALL test.create_town('last');

RESET ROLE;
CALL test.quietly('DROP OWNED BY regress_owner, regress_stranger CASCADE');
SELECT count(*) FROM test.traces;
CALL test.quietly('DROP SCHEMA privileges CASCADE');
DROP ROLE regress_owner, regress_heir, regress_reader, regress_writer, regress_stranger;
