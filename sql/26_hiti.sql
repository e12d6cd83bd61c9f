-- HiTi on one server, and on foreign servers that all lead back to this database.
CREATE SCHEMA hiti;
SET search_path = hiti, public;
CREATE TABLE grid AS
SELECT *, ST_MakeLine(ST_Point(source % 30, source / 30), ST_Point(target % 30, target / 30)) AS geom FROM test.grid(30);
CALL test.quietly($$ SELECT roadnet.create_network('grid', 'grid') $$);
CALL test.create_town('town');

CALL test.refused('55000', $$ SELECT roadnet.distance('grid', 0, 899, 'hiti') $$);
CALL test.refused('22023', $$ SELECT roadnet.build_hiti('grid', 0) $$);
CALL test.refused('22023', $$ SELECT roadnet.build_hiti('grid', 17) $$);
CALL test.refused('22023', $$ SELECT roadnet.build_hiti('grid', partition => 'hexagons') $$);
CALL test.refused('55000', $$ SELECT roadnet.build_hiti('town', partition => 'grid') $$);
SELECT roadnet.build_hiti('town', 16);
SELECT test.route('town', 1, 9, 'hiti');

-- The paper's example: 64, 16 and 4 cells under a root. Every edge lies in one cell.
SELECT roadnet.build_hiti('grid', 3, 'grid');
SELECT options FROM roadnet.indexes WHERE network = 'grid' AND index = 'hiti';
SELECT level, count(*) AS cells, sum(vertex_count) AS vertices, sum(boundary_count) AS boundary, sum(edge_count) AS edges,
  bool_and(ST_IsValid(geom)) AS outlined
FROM roadnet.hiti_cells('grid') GROUP BY level ORDER BY level;
SELECT test.audit('grid', '{hiti}');
CALL test.refused('0A000', $$ SELECT roadnet.distance('grid', 0, 899, 'hiti', '{1}') $$);
CALL test.refused('55000', $$ SELECT roadnet.distance('grid', 0, 899, 'hiti_parallel') $$);

CREATE EXTENSION postgres_fdw;
CREATE FOREIGN DATA WRAPPER other;
CREATE SERVER not_postgres FOREIGN DATA WRAPPER other;
SELECT format('CREATE SERVER %I FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host %L, port %L, dbname %L, fetch_size ''9'')',
  name, split_part(current_setting('unix_socket_directories'), ',', 1), current_setting('port'), current_database())
FROM unnest('{north,south,"odd name"}'::text[]) AS name
\set ECHO none
\gexec
\set ECHO all
CALL test.refused('42704', $$ SELECT roadnet.distribute('grid', '{north}') $$);
CREATE USER MAPPING FOR PUBLIC SERVER north;
CREATE USER MAPPING FOR PUBLIC SERVER south;
CREATE USER MAPPING FOR PUBLIC SERVER "odd name";
CALL test.refused('42704', $$ SELECT roadnet.distribute('grid', '{north,west}') $$);
CALL test.refused('42809', $$ SELECT roadnet.distribute('grid', '{not_postgres}') $$);
CALL test.refused('22004', $$ SELECT roadnet.distribute('grid', NULL) $$);
CALL test.refused('22004', $$ SELECT roadnet.distribute('grid', '{north,NULL}') $$);
CALL test.refused('22023', $$ SELECT roadnet.distribute('grid', '{}') $$);
CALL test.refused('22023', $$ SELECT roadnet.distribute('grid', '{north,north}') $$);
CALL test.refused('22023', $$ SELECT roadnet.distribute('grid', '{north,south}', 3) $$);

SELECT roadnet.distribute('grid', '{north,south,"odd name"}', 2);
SELECT server, count(*) AS shards, sum(vertex_count) AS vertices, bool_and(is_current) AS current, to_regclass(remote_table) IS NOT NULL AS stored
FROM roadnet.shards GROUP BY server, remote_table ORDER BY server;
SELECT count(*) AS leaves_at_home FROM roadnet.hiti_cells('grid') WHERE level = 1 AND shard IS NULL;
SELECT roadnet.drop_index('grid', 'hierarchy');
SELECT test.audit('grid', '{auto,hiti_parallel,hiti_concurrent}');
SELECT method, rounds, path_rounds, bytes_sent > 0 AS sent, longest_chain <= arcs_relaxed AS chained
FROM unnest('{auto,hiti_parallel,hiti_concurrent}'::text[]) AS asked, roadnet.explain_path('grid', 0, 899, asked);

-- Parallel workers make connections of their own.
BEGIN;
SELECT count(set_config(name, 'on', true)) FROM pg_settings WHERE name IN ('force_parallel_mode', 'debug_parallel_query');
SELECT count(*) FILTER (WHERE roadnet.distance('grid', source, 9, 'hiti_parallel') = roadnet.distance('grid', source, 9))
FROM grid WHERE id < 20;
ROLLBACK;

-- A batch shares its rounds, and the simulation takes as many.
SELECT batch.rounds, simulated.rounds, batch.agg_cost = simulated.agg_cost AS same_cost
FROM (SELECT array_agg(n * 37 % 900) AS a, array_agg(n * 101 % 900) AS b FROM generate_series(1, 50) AS n) AS pairs,
  roadnet.explain_path_batch('grid', a, b, 'hiti_parallel') AS batch,
  roadnet_data.simulate_servers('grid', a, b, 'hiti_parallel', 16) AS simulated;

-- The coordinator is left a small part of the work, and a matrix is exact.
SELECT coordinator_links < 0.1 * longest_chain AS handed_out
FROM (SELECT array_agg(n * 37 % 900) AS a, array_agg(n * 101 % 900) AS b FROM generate_series(1, 50) AS n) AS pairs,
  roadnet_data.simulate_servers('grid', a, b, 'hiti_parallel', 4);
SELECT count(*) AS cells, bool_and(abs(agg_cost - roadnet.distance('grid', start_vid, end_vid, 'dijkstra')) < 1e-9) AS exact
FROM roadnet.distance_matrix('grid', '{0,17,450,899}', '{0,18,31,600,870}', 'hiti_parallel');

-- A write makes it stale, and a refresh sends the changed leaf and the cells above it.
UPDATE grid SET cost = 0.5 WHERE id = 2;
CALL test.refused('55000', $$ SELECT roadnet.distance('grid', 0, 899, 'hiti_parallel') $$);
SELECT DISTINCT is_current FROM roadnet.shards;
SELECT roadnet.refresh('grid');
SELECT test.audit('grid', '{hiti_parallel}');
BEGIN;
UPDATE grid SET cost = 0.25 WHERE id = 2;
SELECT roadnet.refresh('grid');
SAVEPOINT moving;
SELECT roadnet.distribute('grid', '{south}');
ROLLBACK TO moving;
COMMIT;
SELECT test.audit('grid', '{hiti_parallel}');
BEGIN;
SELECT roadnet.undistribute('grid');
ROLLBACK;
SELECT test.audit('grid', '{hiti_concurrent}');

-- An ordinary role must not get in without a password.
CREATE ROLE regress_hiti_reader;
GRANT USAGE ON SCHEMA hiti TO regress_hiti_reader;
GRANT SELECT ON grid TO regress_hiti_reader;
SET ROLE regress_hiti_reader;
CALL test.refused('2F003', $$ SELECT roadnet.distance('grid', 0, 1, 'hiti_parallel') $$);
CALL test.refused('42501', $$ SELECT roadnet.distribute('grid', '{north}') $$);
CALL test.refused('42501', $$ SELECT roadnet.undistribute('grid') $$);
RESET ROLE;
DROP OWNED BY regress_hiti_reader;
DROP ROLE regress_hiti_reader;

-- Servers keep nothing that they no longer need.
CREATE VIEW shard_tables AS
SELECT count(*) AS shard_tables FROM pg_class WHERE relnamespace = 'roadnet_data'::regnamespace AND relname LIKE '%\_shard';
SELECT roadnet.distribute('grid', '{north,south}');
TABLE shard_tables;
SELECT roadnet.undistribute('grid');
SELECT roadnet.undistribute('grid');
TABLE shard_tables;
SELECT roadnet.distribute('grid', '{north}');
SELECT roadnet.drop_index('grid', 'hiti');
SELECT roadnet.distribute('town', '{south}');
SELECT roadnet.drop_network('town');
TABLE shard_tables;

CALL test.refused('0A000', $$ SELECT roadnet_data.serve_cells('x', 9, '', 0) $$);
CALL test.refused('42704', $$ SELECT roadnet_data.serve_cells('x', 1, '', 0) $$);
CALL test.refused('42704', $$ SELECT roadnet_data.serve_cells('x', 5, '', 0) $$);
CALL test.refused('XX001', $$ SELECT roadnet_data.serve_cells('x', 3, 'junk', 0) $$);
-- A call that was overtaken on its way changes nothing.
SELECT roadnet_data.serve_cells('x', 2, '', 20);
CALL test.refused('40001', $$ SELECT roadnet_data.serve_cells('x', 4, '', 10) $$);
SELECT roadnet_data.serve_cells('x', 4, '', 30);

SELECT roadnet.build_hiti('grid');
CALL test.quietly($$ SELECT roadnet.distribute('grid', '{north}') $$);
CALL test.quietly('DROP TABLE grid CASCADE');
TABLE shard_tables;

SET client_min_messages = warning;
DROP SCHEMA hiti CASCADE;
DROP FOREIGN DATA WRAPPER other CASCADE;
