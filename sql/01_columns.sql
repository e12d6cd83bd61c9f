-- Which columns create_network takes, and what their values mean.
CREATE SCHEMA columns;
SET search_path = columns, public;

-- Parallel edges: each direction takes its own cheapest.
CREATE TABLE twins (id int, source int, target int, cost float8, reverse_cost float8);
INSERT INTO twins VALUES (1, 1, 2, 5, 5), (2, 1, 2, 3, 9);
SELECT roadnet.create_network('twins', 'twins');
SELECT method, test.route('twins', 1, 2, method) AS there, test.route('twins', 2, 1, method) AS back
FROM unnest('{dijkstra,hierarchy}'::text[]) AS method;

-- Zero, tiny and huge costs, and a loop.
CREATE TABLE extremes OF test.edge;
INSERT INTO extremes VALUES (1, 1, 2, 0, 0), (2, 2, 2, 0, 0), (3, 2, 3, 1e-12, 1e-12), (4, 3, 4, 1e9, -1);
SELECT roadnet.create_network('extremes', 'extremes');
SELECT method, test.route('extremes', 1, 3, method) AS tiny, test.route('extremes', 1, 4, method) AS huge,
  test.route('extremes', 4, 1, method) AS closed, test.route('extremes', 2, 1, method) AS free
FROM unnest('{dijkstra,hierarchy}'::text[]) AS method;

-- Ids come back unchanged.
CREATE TABLE wide_ids OF test.edge;
INSERT INTO wide_ids VALUES (5000000000, 0, -7, 1, 1), (0, -7, 9000000000123, 1, 1),
  (-9223372036854775808, 9000000000123, 9223372036854775807, 1, 1),
  (9223372036854775807, 9223372036854775807, -9223372036854775808, 1, 1);
SELECT roadnet.create_network('wide_ids', 'wide_ids');
SELECT node, edge FROM roadnet.shortest_path('wide_ids', 0, -9223372036854775808);
SELECT node, edge FROM roadnet.shortest_path('wide_ids', 0, -9223372036854775808, 'dijkstra');

-- NULL, Infinity, a negative cost and one at or above closed_from each close a direction.
CREATE TABLE closures OF test.edge;
INSERT INTO closures VALUES (1, 0, 1, NULL, 1), (2, 0, 2, 'Infinity', 1), (3, 0, 3, -0.5, 1), (4, 0, 4, 100, 1),
  (5, 0, 5, 99.5, NULL), (6, 0, 6, '-Infinity', 1), (7, 0, 7, '-0', 101);
SELECT roadnet.create_network('closures', 'closures', closed_from => 100);
SELECT vid, roadnet.distance('closures', 0, vid) AS outward, roadnet.distance('closures', vid, 0) AS inward
FROM generate_series(1, 7) AS vid;

-- Undirected, each open direction serves both ways.
CREATE TABLE undirected OF test.edge;
INSERT INTO undirected VALUES (1, 1, 2, 5, 3), (2, 2, 3, -1, 4), (3, 3, 4, -1, -1);
SELECT roadnet.create_network('undirected', 'undirected', directed => false);
SELECT roadnet.distance_array('undirected', '{1,2,3,4}');

-- Nothing to route on.
CREATE TABLE empty OF test.edge;
SELECT roadnet.create_network('empty', 'empty');
SELECT roadnet.distance('empty', 1, 2);
CREATE TABLE single AS SELECT 1 AS id, 1 AS source, 2 AS target, 2.5 AS cost;
SELECT roadnet.create_network('single', 'single');
SELECT roadnet.distance_array('single', '{1,2}');
CREATE TABLE all_closed AS SELECT id, source, target, -1 AS cost FROM test.town();
SELECT roadnet.create_network('all_closed', 'all_closed');
SELECT roadnet.distance_array('all_closed', '{1,2}');
SELECT name, vertex_count, edge_count FROM roadnet.networks WHERE name IN ('empty', 'single', 'all_closed') ORDER BY 1;

-- Names in any letter case, and any numeric type.
CREATE SCHEMA "Road Data";
CREATE TABLE "Road Data"."Straßen 2024" (
  "ID" numeric(10, 0), "Source" numeric(10, 0), "Target" real, "Cost" real, "Reverse_Cost" numeric(10, 0));
INSERT INTO "Road Data"."Straßen 2024" SELECT * FROM test.town();
SELECT roadnet.create_network('Straßen', '"Road Data"."Straßen 2024"');
UPDATE "Road Data"."Straßen 2024" SET "Cost" = 0.5 WHERE "ID" = 1;
SELECT test.route('Straßen', 1, 5), test.route('Straßen', 5, 1);

CREATE DOMAIN vertex_id AS smallint;
CREATE DOMAIN seconds AS numeric CHECK (VALUE > -2);
CREATE TABLE domains (id float8, source vertex_id, target vertex_id, cost seconds, reverse_cost smallint);
INSERT INTO domains SELECT * FROM test.town();
SELECT roadnet.create_network('domains', 'domains');
SELECT test.route('domains', 1, 5), test.route('domains', 5, 1);

-- Quotes, semicolons and format specifiers stay part of a name.
CREATE TABLE "it's; ""a"" %s" ("i;d" int, "fr'om" int, "t""o" int, "%I --" float8);
INSERT INTO "it's; ""a"" %s" VALUES (1, 1, 2, 3);
SELECT roadnet.create_network('o''; "x" %s', '"it''s; ""a"" %s"', 'i;d', 'fr''om', 't"o', '%I --');
INSERT INTO "it's; ""a"" %s" VALUES (2, 2, 3, 4);
SELECT roadnet.refresh('o''; "x" %s');
SELECT test.route('o''; "x" %s', 1, 3);
SELECT roadnet.drop_network('o''; "x" %s');

-- Names too long for an identifier stay apart, and NULL asks for an option's default.
CALL test.quietly($$ SELECT
  roadnet.create_network(repeat('ß', 100) || 'a', 'twins', directed => NULL, maintenance => NULL, hierarchy => NULL),
  roadnet.create_network(repeat('ß', 100) || 'b', 'twins', directed => false) $$);
UPDATE twins SET cost = 4 WHERE id = 2;
SELECT right(name, 2), directed, maintenance, test.route(name, 2, 1, 'hierarchy')
FROM roadnet.networks WHERE name LIKE 'ß%' ORDER BY name;

-- Of columns that differ only in case, the one that is named exactly.
CREATE TABLE cases AS SELECT 1 AS id, 1 AS source, 2 AS target, 3 AS "Cost", 4 AS cost, 5 AS "COST";
SELECT roadnet.create_network('lower', 'cases'), roadnet.create_network('upper', 'cases', cost_column => 'COST');
SELECT roadnet.distance('lower', 1, 2), roadnet.distance('upper', 1, 2);

-- The other names that are looked for, and their order.
CREATE TABLE ogr (fid int, ogc_fid int, from_node int, to_node int, weight float8, length float8, reverse_length float8);
INSERT INTO ogr VALUES (1, 10, 1, 2, 3, 4, 5);
SELECT roadnet.create_network('ogr', 'ogr');
SELECT test.route('ogr', 1, 2), test.route('ogr', 2, 1);
CREATE TABLE keyed (link bigint PRIMARY KEY, u int, v int, weight float8, length float8, travel_time float8);
INSERT INTO keyed VALUES (20, 1, 2, 3, 4, 5);
SELECT roadnet.create_network('keyed', 'keyed');
SELECT test.route('keyed', 1, 2), test.route('keyed', 2, 1);

-- With no cost column, the cost is the length in metres, whatever the unit of the coordinates.
CREATE TABLE degrees AS
  SELECT 1 AS id, 1 AS source, 2 AS target, 'SRID=4326;LINESTRING(0 0, 0.01 0)'::geometry(LineString, 4326) AS shape;
CREATE TABLE globe AS SELECT id, source, target, shape::geography FROM degrees;
CREATE TABLE feet AS
  SELECT id, source, target, 'SRID=2263;LINESTRING(1e6 2e5, 1001000 2e5)'::geometry(LineString, 2263) AS shape
  FROM degrees;
CREATE TABLE mercator AS
  SELECT id, source, target, ST_Transform('SRID=4326;LINESTRING(0 60, 0.01 60)'::geometry, 3857) AS shape FROM degrees;
CREATE TABLE plain AS SELECT id, source, target, 'LINESTRING(0 0, 3 4)'::geometry AS shape FROM degrees;
CREATE VIEW measured AS SELECT unnest('{degrees,globe,feet,mercator,plain}'::text[]) AS name;
CALL test.quietly('SELECT roadnet.create_network(name, name::regclass) FROM measured');
SELECT name, round(roadnet.distance(name, 1, 2)) AS metres FROM measured;
UPDATE degrees SET shape = 'SRID=4326;LINESTRING(0 0, 0.02 0)';
SELECT round(roadnet.distance('degrees', 1, 2)) AS metres;

CALL test.quietly('DROP SCHEMA columns, "Road Data" CASCADE');
