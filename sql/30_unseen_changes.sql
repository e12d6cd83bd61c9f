-- Changes that fire no trigger are followed, or mark the network.
CREATE SCHEMA unseen;
SET search_path = unseen, public;
SET client_min_messages = error;
\pset tuples_only on
\pset format unaligned

-- Runs a change on a fresh network. Gives the distance from 1 to 4 that the network then vouches for.
CREATE FUNCTION after(network text, change text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
  PERFORM roadnet.refresh(network);
  EXECUTE change;
  RETURN state(network);
END $$;
CREATE FUNCTION state(network text) RETURNS text LANGUAGE sql AS $$
  SELECT CASE WHEN is_current IS NULL THEN 'cannot know' WHEN NOT is_current THEN 'out of date'
    WHEN EXISTS (SELECT FROM roadnet.verify(name)) THEN 'WRONG' ELSE roadnet.distance(name, 1, 4)::text END
  FROM roadnet.networks WHERE name = network
$$;
CREATE TABLE ways (id int PRIMARY KEY, source int, target int, cost float8);
INSERT INTO ways VALUES (1, 1, 2, 1), (2, 2, 3, 1), (3, 3, 4, 1), (4, 1, 4, 10);
SELECT FROM roadnet.create_network('ways', 'ways');

-- However the triggers were enabled, they fire under session_replication_role = replica.
CREATE FUNCTION as_replica(cost float8) RETURNS void LANGUAGE sql SET session_replication_role = replica
AS 'UPDATE ways SET cost = $1 WHERE id = 1';
SELECT after('ways', 'ALTER TABLE ways DISABLE TRIGGER ALL');
SELECT after('ways', 'ALTER TABLE ways DISABLE TRIGGER ALL; ALTER TABLE ways ENABLE TRIGGER ALL');
SELECT after('ways', 'SELECT as_replica(2)');
SELECT after('ways', 'ALTER TABLE ways ENABLE TRIGGER USER; SELECT as_replica(3)');
SELECT after('ways', 'ALTER TABLE ways ENABLE TRIGGER roadnet_ways_update; SELECT as_replica(4)');
SELECT after('ways', 'ALTER TABLE ways ENABLE REPLICA TRIGGER roadnet_ways_update; UPDATE ways SET cost = 5 WHERE id = 1');
SELECT after('ways', 'ALTER TABLE ways DISABLE TRIGGER ALL; SELECT as_replica(1); ALTER TABLE ways ENABLE TRIGGER ALL');

-- DDL is seen in that role too.
SET session_replication_role = replica;
SELECT after('ways', 'ALTER TABLE ways DISABLE TRIGGER ALL; UPDATE ways SET cost = 2 WHERE id = 1');
RESET session_replication_role;

-- A trigger that is renamed or replaced is as good as dropped, and a refresh puts it back.
SELECT after('ways', 'ALTER TRIGGER roadnet_ways_update ON ways RENAME TO mine; UPDATE ways SET cost = 3 WHERE id = 1');
SELECT after('ways', 'DROP TRIGGER IF EXISTS mine ON ways; UPDATE ways SET cost = 4 WHERE id = 1');
CREATE FUNCTION nothing() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
SELECT after('ways', 'CREATE OR REPLACE TRIGGER roadnet_ways_update AFTER UPDATE ON ways EXECUTE FUNCTION nothing();
  UPDATE ways SET cost = 5 WHERE id = 1');
SELECT after('ways', $$ CREATE OR REPLACE TRIGGER roadnet_ways_update AFTER UPDATE ON ways
  REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows WHEN (false) EXECUTE FUNCTION roadnet_data.on_write('ways');
  UPDATE ways SET cost = 6 WHERE id = 1 $$);
SELECT after('ways', 'UPDATE ways SET cost = 1 WHERE id = 1');

-- Functions that a view reaches: directly, or through other views, bodies, operators, aggregates and casts.
CREATE FUNCTION toll(float8) RETURNS float8 IMMUTABLE LANGUAGE sql RETURN $1;
CREATE FUNCTION parsed(float8) RETURNS float8 IMMUTABLE LANGUAGE sql RETURN toll($1);
CREATE FUNCTION quoted(float8) RETURNS float8 IMMUTABLE LANGUAGE sql AS 'SELECT unseen.toll($1)';
CREATE FUNCTION procedural(float8) RETURNS float8 IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN unseen.toll($1); END';
CREATE FUNCTION add_toll(float8, float8) RETURNS float8 IMMUTABLE LANGUAGE sql RETURN $1 + toll($2);
CREATE FUNCTION defaulted(float8, float8 = toll(1)) RETURNS float8 IMMUTABLE LANGUAGE sql RETURN $1 * $2;
CREATE OPERATOR @@@ (RIGHTARG = float8, FUNCTION = toll);
CREATE AGGREGATE tolls(float8) (SFUNC = add_toll, STYPE = float8, INITCOND = 0);
CREATE TYPE fare AS (amount float8);
CREATE FUNCTION amount(fare) RETURNS float8 IMMUTABLE LANGUAGE sql RETURN toll(($1).amount);
CREATE CAST (fare AS float8) WITH FUNCTION amount(fare);
CREATE VIEW tolled AS SELECT id, toll(cost) FROM ways;
CREATE TABLE routes (name, cost) AS VALUES ('direct', 'toll(cost)'), ('parsed', 'parsed(cost)'), ('quoted', 'quoted(cost)'),
  ('procedural', 'procedural(cost)'), ('defaulted', 'defaulted(cost)'), ('operator', '@@@ cost'),
  ('aggregate', '(SELECT tolls(x) FROM (VALUES (cost)) AS one (x))'), ('window', 'tolls(cost) OVER (PARTITION BY id)'),
  ('cast', 'ROW(cost)::fare::float8'), ('nested', '(SELECT toll FROM tolled WHERE tolled.id = ways.id)'), ('untouched', 'cost');
DO $$
DECLARE
  route record;
BEGIN
  FOR route IN TABLE routes LOOP
    EXECUTE format('CREATE VIEW %I AS SELECT id, source, target, %s AS cost FROM ways', 'by_' || route.name, route.cost);
    PERFORM roadnet.create_network(route.name, ('by_' || route.name)::regclass);
  END LOOP;
END $$;
SELECT name, state(name) FROM routes;
CREATE OR REPLACE FUNCTION toll(float8) RETURNS float8 IMMUTABLE LANGUAGE sql RETURN 2 * $1;
SELECT name, state(name) FROM routes;
SELECT after('direct', 'CREATE OR REPLACE FUNCTION unrelated() RETURNS int IMMUTABLE RETURN 1');
SELECT after('direct', 'ALTER FUNCTION toll STRICT');
SELECT after('aggregate', 'CREATE OR REPLACE AGGREGATE tolls(float8) (SFUNC = add_toll, STYPE = float8, INITCOND = 1)');
SELECT after('quoted', 'ALTER FUNCTION toll RENAME TO old_toll; CREATE FUNCTION toll(float8) RETURNS float8 IMMUTABLE RETURN $1');
SELECT after('procedural', 'DROP FUNCTION toll; CREATE FUNCTION toll(float8) RETURNS float8 IMMUTABLE RETURN 3 * $1');
SELECT after('quoted', 'ALTER FUNCTION toll RENAME TO dear_toll; ALTER FUNCTION old_toll RENAME TO toll');

-- A new query for the view, by its rule.
SELECT after('untouched', 'CREATE OR REPLACE RULE "_RETURN" AS ON SELECT TO by_untouched
  DO INSTEAD SELECT id, source, target, cost + 1 AS cost FROM ways');

-- A label of an enum is compared as text.
CREATE TYPE surface AS ENUM ('paved', 'gravel');
CREATE TABLE surfaces AS SELECT id, 'paved'::surface FROM ways;
CREATE VIEW paved AS SELECT ways.* FROM ways JOIN surfaces USING (id) WHERE surface::text = 'paved';
SELECT FROM roadnet.create_network('paved', 'paved');
SELECT after('paved', $$ ALTER TYPE surface RENAME VALUE 'paved' TO 'asphalt' $$);

-- Materialized views, and views of them.
CREATE MATERIALIZED VIEW frozen AS TABLE ways;
CREATE UNIQUE INDEX ON frozen (id);
CREATE VIEW thawed AS TABLE frozen;
SELECT FROM roadnet.create_network('frozen', 'frozen'), roadnet.create_network('thawed', 'thawed') AS other;
SELECT after('frozen', 'UPDATE ways SET cost = 2 WHERE id = 1; REFRESH MATERIALIZED VIEW frozen'), state('thawed');
SELECT after('frozen', 'UPDATE ways SET cost = 1 WHERE id = 1; REFRESH MATERIALIZED VIEW CONCURRENTLY frozen');
SELECT after('thawed', 'REFRESH MATERIALIZED VIEW frozen WITH NO DATA');

-- A child can have rows and columns before it joins, and can go with its schema or its owner.
CREATE ROLE regress_lender;
CREATE SCHEMA annex;
CREATE TABLE annex.shortcuts AS SELECT 5 AS id, 1 AS source, 4 AS target, 2::float8 AS cost;
ALTER TABLE annex.shortcuts ALTER id SET NOT NULL;
SELECT after('ways', 'ALTER TABLE annex.shortcuts INHERIT ways');
SELECT after('ways', 'DROP SCHEMA annex CASCADE');
SELECT after('ways', 'CREATE TABLE lent () INHERITS (ways); INSERT INTO lent VALUES (5, 1, 4, 2)');
SELECT after('ways', 'ALTER TABLE lent OWNER TO regress_lender; DROP OWNED BY regress_lender');

-- A temporary child has rows for one connection only, and goes without a trace.
CALL test.refused('0A000', 'CREATE TEMP TABLE private () INHERITS (ways)');

-- A write that a foreign key makes is a write like any other.
CREATE TABLE junctions (id int PRIMARY KEY);
INSERT INTO junctions VALUES (1), (2), (3);
ALTER TABLE ways ADD FOREIGN KEY (source) REFERENCES junctions ON DELETE CASCADE;
SELECT after('ways', 'DELETE FROM junctions WHERE id = 2');
SELECT after('ways', 'TRUNCATE junctions CASCADE; INSERT INTO junctions VALUES (1); INSERT INTO ways VALUES (1, 1, 4, 7)');

DROP SCHEMA unseen CASCADE;
DROP ROLE regress_lender;
