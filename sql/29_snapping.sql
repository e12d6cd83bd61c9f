-- Where a point lands, and how far it may move.
CREATE SCHEMA snapping;
SET search_path = snapping, public;
SET client_min_messages = warning;
CREATE TABLE template (id int PRIMARY KEY, source int, target int, cost float8, reverse_cost float8, geom geometry);
CREATE INDEX ON template USING gist (geom);
CREATE FUNCTION costs(network text, a geometry, b geometry)
RETURNS TABLE (route numeric, matrix numeric, totals numeric, length_m numeric, start_offset_m numeric, end_offset_m numeric)
LANGUAGE sql AS $$
  SELECT (SELECT round(cost::numeric) FROM roadnet.route(network, a, b)), round(m.agg_cost::numeric), round(t.cost::numeric),
    round(t.length_m::numeric), round(t.start_offset_m::numeric), round(t.end_offset_m::numeric)
  FROM roadnet.route_matrix(network, ARRAY[a], ARRAY[b]) m, roadnet.route_totals(network, ARRAY[a], ARRAY[b]) t
$$;

-- A street as a row for each direction.
CREATE TABLE twins (LIKE template INCLUDING ALL);
INSERT INTO twins VALUES (1, 1, 2, 1000, -1, 'LINESTRING(0 0,1000 0)'), (2, 2, 1, 1000, -1, 'LINESTRING(1000 0,0 0)');
SELECT roadnet.create_network('twins', 'twins'), roadnet.create_network('twins_turns', 'twins', u_turn_cost => 5);
SELECT n, c.* FROM unnest('{twins,twins_turns}'::text[]) n, costs(n, ST_Point(510, 3), ST_Point(490, 4)) c;
SELECT edge, ST_AsText(geom) FROM roadnet.service_area('twins', ST_Point(500, 0), 100);
SELECT edge, ST_AsText(geom) FROM roadnet.service_area('twins', 'MULTIPOINT(100 0,900 0)', 10);

-- A chain of 30 edges whose 25th is closed, and a tiny island 60 from its start.
CREATE TABLE chain (LIKE template INCLUDING ALL);
INSERT INTO chain SELECT i, i - 1, i, 100, 100, ST_MakeLine(ST_Point(100 * i - 100, 0), ST_Point(100 * i, 0)) FROM generate_series(1, 30) i;
INSERT INTO chain VALUES (99, 98, 99, 20, 20, 'LINESTRING(0 60,20 60)');
UPDATE chain SET cost = -1, reverse_cost = -1 WHERE id = 25;
SELECT roadnet.create_network('chain', 'chain');
SELECT * FROM costs('chain', ST_Point(2600, 0), ST_Point(3000, 0));
SELECT * FROM costs('chain', ST_Point(0, 0), ST_Point(3000, 0));
SELECT * FROM costs('chain', ST_Point(5, 61), ST_Point(15, 61));
SELECT * FROM costs('chain', ST_Point(5, 61), ST_Point(300, 0));
SELECT round(cost) AS by_way_of_the_island FROM roadnet.route('chain', ARRAY[ST_Point(300, 0), ST_Point(5, 61), ST_Point(200, 0)]);
SET roadnet.island_reach = 50;
SELECT * FROM costs('chain', ST_Point(5, 61), ST_Point(300, 0));
RESET roadnet.island_reach;
SELECT * FROM costs('chain', ST_Point(0, 0), ST_Point(0, 5000));

-- Only the part of an edge that meets an avoided area is closed to a route that starts or ends on it.
CREATE TABLE block (LIKE template INCLUDING ALL);
INSERT INTO block VALUES (1, 1, 2, 1000, 1000, 'LINESTRING(0 0,1000 0)'), (2, 2, 3, 300, 300, 'LINESTRING(1000 0,1000 300)'),
  (3, 3, 4, 1000, 1000, 'LINESTRING(1000 300,0 300)'), (4, 4, 1, 300, 300, 'LINESTRING(0 300,0 0)');
SELECT roadnet.create_network('block', 'block'), roadnet.create_network('block_turns', 'block', u_turn_cost => 5);
SELECT n, start, disc, (SELECT round(cost) FROM roadnet.route(n, ST_Point(start, 0), ST_Point(600, 0), avoid => ST_Buffer(ST_Point(disc, 0), 10)))
FROM unnest('{block,block_turns}'::text[]) n, (VALUES (400, 500), (400, 900), (0, 900), (1000, 900)) v (start, disc);
SELECT count(*) FROM roadnet.route('block', ST_Point(400, 0), ST_Point(600, 0), avoid => ST_Buffer(ST_Point(400, 0), 10));
SELECT count(*) FROM roadnet.route('block', ST_Point(400, 0), ST_Point(600, 0), avoid => ST_Point(500, 0.01));
CALL test.refused('22023', $$ SELECT roadnet.route('block', ST_Point(400, 0), ST_Point(600, 0),
  avoid => ST_MakeLine(ST_Point(500, 0), ST_Point('NaN', 1))) $$);

-- An area starts on a one-way street that leads its way, as a route does, and leaves one that does not.
CREATE TABLE inlet AS SELECT i AS id, i AS source, i + 1 AS target, 10 AS cost, CASE WHEN i > 1 THEN 10 ELSE -1 END AS reverse_cost,
  ST_MakeLine(ST_Point(50 * i, 0), ST_Point(50 * i + 50, 0)) AS geom FROM generate_series(0, 19) AS i;
CALL test.quietly($$SELECT roadnet.create_network('inlet', 'inlet'), roadnet.create_network('inlet_turns', 'inlet', u_turn_cost => 0)$$);
SELECT n, direction, ST_Extent(geom) FROM unnest('{inlet,inlet_turns}'::text[]) n, unnest('{from,to}'::text[]) direction,
  roadnet.service_area(n, ST_Point(25, 0), 100, direction) GROUP BY 1, 2 ORDER BY 1, 2;
-- Turn rules make traps in a small network too: no route may enter the last edge.
CREATE TABLE inlet_bans AS SELECT 18 AS from_edge, 19 AS to_edge;
CALL test.quietly($$SELECT roadnet.create_network('inlet_banned', 'inlet', turns => 'inlet_bans')$$);
SELECT edge FROM roadnet.snap('inlet_banned', ST_Point(975, 0));

-- Lines follow a write at once, and parts are put in order.
BEGIN;
UPDATE block SET geom = 'MULTILINESTRING((500 -100,1000 0),(0 0,200 -100),(500 -100,200 -100))' WHERE id = 1;
SELECT round(cost) AS cost, ST_AsText(geom, 3) FROM roadnet.route('block', 'POINT(0 100)', 'POINT(500 -101)');
ROLLBACK;
SELECT edge, ST_AsText(geom, 3) FROM roadnet.route_steps('block', 'POINT(0 100)', 'POINT(500 -101)');
UPDATE block SET geom = 'CIRCULARSTRING(0 0,500 -500,1000 0)' WHERE id = 1;
SELECT round(fraction::numeric, 3) AS fraction, round(distance) AS distance FROM roadnet.snap('block', 'POINT(500 -510)');

-- A role needs the geometry too.
CREATE ROLE regress_no_lines;
GRANT USAGE ON SCHEMA snapping TO regress_no_lines;
GRANT SELECT (id, source, target, cost, reverse_cost) ON block TO regress_no_lines;
SET ROLE regress_no_lines;
CALL test.refused('42501', $$SELECT roadnet.snap('block', 'POINT(0 0)')$$);
RESET ROLE;

DROP SCHEMA snapping CASCADE;
DROP ROLE regress_no_lines;
