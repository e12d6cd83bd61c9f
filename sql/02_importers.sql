-- Edge tables as the common OpenStreetMap importers write them.
CREATE SCHEMA importers;
SET search_path = importers, public;

-- osm2pgrouting negates the cost of a closed direction, and length_m has no direction.
CREATE TABLE ways (
  gid bigint PRIMARY KEY, osm_id bigint, length float8, length_m float8, source bigint, target bigint,
  cost float8, reverse_cost float8, cost_s float8, reverse_cost_s float8, the_geom geometry(LineString, 4326));
INSERT INTO ways VALUES
  (1, 70, 0.001, 111, 1, 2, 0.001, -0.001, 8, -8, 'LINESTRING(0 0, 0.001 0)'),
  (2, 70, 0.002, 222, 2, 3, 0.002, 0.002, 16, 20, 'LINESTRING(0.001 0, 0.003 0)'),
  (3, 71, 0.003, 333, 1, 3, -0.003, 0.003, -24, 24, 'LINESTRING(0 0, 0.003 0)');
SELECT roadnet.create_network('degrees', 'ways');
SELECT roadnet.create_network('seconds', 'ways', cost_column => 'cost_s');
SELECT roadnet.create_network('metres', 'ways', cost_column => 'length_m');
CREATE VIEW routes AS
  SELECT name, test.route(name, 1, 3) AS "1 to 3", test.route(name, 2, 1) AS "2 to 1", test.route(name, 3, 2) AS "3 to 2"
  FROM unnest('{degrees,seconds,metres}'::text[]) AS name;
TABLE routes;

-- Opening a direction reaches the network that takes only its sign from that column.
UPDATE ways SET reverse_cost = 0.001 WHERE gid = 1;
TABLE routes;

CREATE TABLE ways_3 AS SELECT gid AS id, source, target, cost, reverse_cost, length_m, the_geom AS geom FROM ways;
SELECT roadnet.create_network('version_3', 'ways_3', cost_column => 'length_m');
SELECT test.route('version_3', 1, 3), test.route('version_3', 3, 1);

-- osm2po writes a million for a closed direction.
CREATE TABLE town_2po_4pgr (
  id int PRIMARY KEY, osm_id bigint, clazz int, source int, target int, km float8, kmh int,
  cost float8, reverse_cost float8, geom_way geometry(LineString, 4326));
INSERT INTO town_2po_4pgr VALUES
  (1, 70, 32, 1, 2, 1, 50, 0.02, 1000000, 'LINESTRING(0 0, 0.01 0)'),
  (2, 71, 32, 2, 3, 2, 50, 0.04, 0.04, 'LINESTRING(0.01 0, 0.03 0)');
SELECT roadnet.create_network('hours', 'town_2po_4pgr');
SELECT roadnet.create_network('km', 'town_2po_4pgr', cost_column => 'km');
SELECT name, test.route(name, 1, 3) AS along, test.route(name, 3, 2) AS back, test.route(name, 2, 1) AS against
FROM unnest('{hours,km}'::text[]) AS name;

-- Elsewhere a million is a cost like any other.
CREATE TABLE dear AS SELECT id, source, target, cost, reverse_cost FROM town_2po_4pgr;
SELECT roadnet.create_network('dear', 'dear');
SELECT test.route('dear', 2, 1);

-- OSMnx has a row for each direction and no id. The hint is the statement that adds one.
CREATE TABLE osmnx (u bigint, v bigint, key int, osmid text, length float8, geometry geometry(LineString, 4326));
INSERT INTO osmnx VALUES
  (9000000001, 9000000002, 0, '70', 12.5, 'LINESTRING(0 0, 1 0)'),
  (9000000002, 9000000001, 0, '70', 12.5, 'LINESTRING(1 0, 0 0)'),
  (9000000002, 9000000003, 0, '[71, 72]', 30, 'LINESTRING(1 0, 2 0)');
CALL test.refused('42703', $$ SELECT roadnet.create_network('osmnx', 'osmnx') $$);
DO $$
DECLARE
  hint text;
BEGIN
  PERFORM roadnet.create_network('osmnx', 'osmnx');
EXCEPTION WHEN undefined_column THEN
  GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
  EXECUTE substring(hint FROM 'ALTER TABLE [^;]*');
END $$;
SELECT roadnet.create_network('osmnx', 'osmnx');
SELECT test.route('osmnx', 9000000001, 9000000003), test.route('osmnx', 9000000003, 9000000001);

CALL test.quietly('DROP SCHEMA importers CASCADE');
