-- Builds a network on the table :edges with the cost column :cost and the turn table :turns, routes across it,
-- closes a road and bans a turn.
\set reverse_cost reverse_ :cost
\pset footer off

\echo
\echo '== Build the network'
\timing on
SELECT roadnet.create_network('demo', :'edges', cost_column => :'cost', turns => :'turns') \gset
\timing off
SELECT name, vertex_count, edge_count, pg_size_pretty(bytes) AS size FROM roadnet.networks;

SELECT id_column FROM roadnet.networks \gset
SET client_min_messages = warning;
CREATE TEMP TABLE junctions AS
SELECT id, ST_X(geom) + ST_Y(geom) AS diagonal FROM roadnet.vertices('demo') WHERE component = 1;
RESET client_min_messages;
SELECT ids[1 + cardinality(ids) / 50] AS start, ids[cardinality(ids) - cardinality(ids) / 50] AS finish
FROM (SELECT array_agg(id ORDER BY diagonal, id) AS ids FROM junctions) AS ordered \gset

CREATE TEMP VIEW route AS
SELECT path.*, coalesce(nullif(road.name, ''), '(no name)') AS road
FROM roadnet.shortest_path('demo', :start, :finish) AS path
JOIN :edges AS road ON road.:"id_column" = path.edge;

\echo '== From the south-west to the north-east:' roadnet.shortest_path('''demo''', :start, :finish)
SELECT road, count(*) AS edges, round(sum(cost)) AS seconds
FROM (SELECT *, seq - row_number() OVER (PARTITION BY road ORDER BY seq) AS stretch FROM route) AS steps
GROUP BY road, stretch
ORDER BY min(seq);

\timing on
SELECT count(*) - 1 AS edges, round(max(agg_cost)::numeric, 1) AS seconds
FROM roadnet.shortest_path('demo', :start, :finish);
\timing off

\echo
\echo '== 10,000 distances between random junctions'
CREATE TEMP TABLE pairs AS
SELECT ids[1 + floor(random() * cardinality(ids))] AS start, ids[1 + floor(random() * cardinality(ids))] AS finish
FROM (SELECT array_agg(id) AS ids FROM junctions) AS everywhere, generate_series(1, 10000);
SELECT count(roadnet.distance('demo', start, finish)) AS routes,
  round(extract(epoch FROM clock_timestamp() - statement_timestamp()) * 1e6 / count(*), 1) AS microseconds_each
FROM pairs;

SELECT edge AS closed, road AS closed_road FROM route ORDER BY abs(seq - (SELECT avg(seq) FROM route)), seq LIMIT 1 \gset
\echo '== Close edge' :closed of :closed_road 'with an UPDATE, and route again in the same transaction'
BEGIN;
\timing on
UPDATE :edges SET :"cost" = -1, :"reverse_cost" = -1 WHERE :"id_column" = :closed;
\timing off
SELECT coalesce(round(roadnet.distance('demo', :start, :finish)::numeric, 1)::text, 'no route') AS seconds_with_closure;
ROLLBACK;
SELECT round(roadnet.distance('demo', :start, :finish)::numeric, 1) AS seconds_after_rollback;

SELECT ARRAY[before, edge] AS banned, road_before, road AS road_after
FROM (SELECT *, lag(edge) OVER steps AS before, lag(road) OVER steps AS road_before FROM route WINDOW steps AS (ORDER BY seq)) AS turns
ORDER BY road = road_before, abs(seq - (SELECT avg(seq) FROM route)), seq LIMIT 1 \gset
\echo '== Ban the turn from' :road_before 'into' :road_after 'with an INSERT'
BEGIN;
\timing on
INSERT INTO :turns (path) VALUES (:'banned');
\timing off
SELECT coalesce(round(roadnet.distance('demo', :start, :finish)::numeric, 1)::text, 'no route') AS seconds_with_ban;
ROLLBACK;
