-- The tables that people really have, and what create_edges and create_network make of them.
CREATE SCHEMA files;
SET search_path = files, public;
CREATE FUNCTION shown(edges regclass, label text DEFAULT 'NULL')
RETURNS TABLE (name text, source bigint, target bigint, cost numeric, reverse_cost numeric, line text)
LANGUAGE plpgsql AS $$
BEGIN
  RETURN QUERY EXECUTE format('SELECT %s::text, source, target, round(cost::numeric, 1), round(reverse_cost::numeric, 1),
    ST_AsText(geom, 2) FROM %s ORDER BY id', label, edges);
  EXECUTE format('DROP TABLE %s CASCADE', edges);
END $$;
CREATE FUNCTION street(n bigint) RETURNS geometry RETURN ST_MakeLine(ST_Point(0, n), ST_Point(100, n));

-- OpenStreetMap as ogr2ogr loads it, and with the tags as JSON.
CREATE TABLE ogr AS SELECT highway, other_tags, street(row_number() OVER ()) AS geom FROM (VALUES
  ('residential', NULL), ('primary', '"oneway"=>"-1","maxspeed"=>"36"'), ('tertiary', '"junction"=>"roundabout"'),
  ('motorway', '"name"=>"The \"A\", east"'), ('steps', NULL), (NULL, '"railway"=>"rail"'),
  ('residential', '"oneway"=>"yes","oneway:bicycle"=>"no"'), ('service', '"access"=>"private"')) v (highway, other_tags);
SELECT * FROM shown(roadnet.create_edges('ogr', 'e'), 'highway');
SELECT * FROM shown(roadnet.create_edges('ogr', 'e', profile => 'car'), 'tags');
SET client_min_messages = warning;
SELECT * FROM shown(roadnet.create_edges('ogr', 'e', profile => 'bike'), 'highway');
CREATE TABLE flex AS SELECT '{"highway": "primary", "oneway": "yes", "maxspeed": 36}'::jsonb AS tags, street(1) AS geom;
SELECT * FROM shown(roadnet.create_edges('flex', 'e', profile => 'car'), 'line_tags');
UPDATE ogr SET other_tags = '"oneway"=>"ye' WHERE highway = 'steps';
CALL test.refused('22023', $$SELECT roadnet.create_edges('ogr', 'e', profile => 'car')$$);
CALL test.refused('22023', $$SELECT roadnet.create_edges('flex', 'e', profile => 'boat')$$);

-- A road for local traffic leads to a house, but is no short cut.
CREATE TABLE local AS SELECT 'residential' AS highway, access, geom::geometry FROM (VALUES
  (NULL, 'LINESTRING(0 0,0 90,100 90,100 0)'), ('destination', 'LINESTRING(0 0,30 0,100 0)'),
  ('destination', 'LINESTRING(30 0,30 -20)')) v (access, geom);
SELECT * FROM shown(roadnet.create_edges('local', 'e', profile => 'car'), 'access');

-- Geofabrik's shapefiles mark no roundabouts. This one is in two halves, and the square block is none.
CREATE TABLE shapefile AS SELECT fclass, oneway, 0 AS maxspeed, ST_CurveToLine(geom::geometry, 4) AS geom FROM (VALUES
  ('primary', 'B', 'CIRCULARSTRING(0 0,20 -20,40 0)'), ('primary', 'B', 'CIRCULARSTRING(40 0,20 20,0 0)'),
  ('residential', 'B', 'LINESTRING(40 0,80 0,80 40,40 40,40 0)'), ('motorway', 'B', 'LINESTRING(0 50,100 50)'),
  ('secondary', 'T', 'LINESTRING(0 60,100 60)'), ('steps', 'B', 'LINESTRING(0 70,100 70)')) v (fclass, oneway, geom);
SELECT name, cost > 0 AS forward, reverse_cost > 0 AS backward FROM shown(roadnet.create_edges('shapefile', 'e', profile => 'car'), 'fclass');

-- One-way codes.
RESET client_min_messages;
CREATE TABLE codes AS SELECT kind, oneway, ST_Transform(ST_SetSRID(street(n), 32631), 4326) AS geom
FROM (VALUES ('csv', '{t,f}'), ('dbf', '{T,F}'), ('words', '{reversible,alternating,Y,N}'), ('esri', '{FT,TF,N,NULL}'),
  ('french', '{Direct,Inverse,Double,Sans}')) v (kind, list), unnest(list::text[]) WITH ORDINALITY u (oneway, n);
CREATE FUNCTION ways(kind text, arguments text DEFAULT '') RETURNS TABLE (code text, forward boolean, backward boolean)
LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format('CREATE OR REPLACE VIEW some_codes AS SELECT * FROM codes WHERE kind = %L', kind);
  RETURN QUERY EXECUTE format($q$SELECT name, cost > 0, reverse_cost > 0
    FROM shown(roadnet.create_edges('some_codes', 'e', oneway_column => 'oneway' %s), 'oneway')$q$, arguments);
END $$;
SELECT kind, w.* FROM unnest('{csv,dbf,words,esri}'::text[]) kind, ways(kind) w;
SELECT * FROM ways('dbf', $$, forward_values => '{T}', both_values => '{F}'$$);
CALL test.refused('22023', $$SELECT ways('french')$$);
CALL test.refused('22023', $$SELECT ways('dbf', $a$, forward_values => '{T}'$a$)$$);
SELECT * FROM ways('french', $$, forward_values => '{direct}', backward_values => '{Inverse}', both_values => '{Double}', closed_values => '{Sans}'$$);
CREATE VIEW french AS SELECT oneway AS sens, oneway AS dir_travel, geom FROM codes;
SELECT count(*) FROM shown(roadnet.create_edges('french', 'e'));
CALL test.refused('42703', $$SELECT roadnet.create_edges('french', 'e', profile => 'car')$$);

-- Speeds, and a line's own costs.
SET client_min_messages = warning;
CREATE TABLE speeds AS SELECT speed, street(n) AS geom
FROM unnest('{70 MPH,30kph,"30,5",50;30,100|120,walk,none,PT:urban,signals}'::text[]) WITH ORDINALITY u (speed, n);
SELECT name, cost FROM shown(roadnet.create_edges('speeds', 'e', speed_column => 'speed'), 'speed');
CREATE TABLE timed (travel_time int, back text, geom geometry);
INSERT INTO timed VALUES (60, '120', 'MULTILINESTRING((0 0,10 0,30 0),(30 0,60 0))'), (5, '-1', 'LINESTRING(10 0,10 9)'),
  (NULL, '7', 'LINESTRING(70 0,80 0)');
SELECT * FROM shown(roadnet.create_edges('timed', 'e', cost_column => 'travel_time', reverse_cost_column => 'back'), 'round(travel_time)');
CALL test.refused('22023', $$SELECT roadnet.create_edges('timed', 'e', cost_column => 'travel_time', speed_column => 'back')$$);

-- Node ids decide: the bridge shares a point with the street, and the last line has a gap and parts out of order.
RESET client_min_messages;
CREATE TABLE noded (id serial, from_node text, to_node text, geom geometry);
INSERT INTO noded (from_node, to_node, geom) VALUES ('a', 'b', 'LINESTRING(0 0,50 0,100 0)'),
  ('c', 'd', 'LINESTRING(50 -50,50 0,50 50)'), ('b', 'd', 'MULTILINESTRING((100 50,50 50),(101 0,100 50))');
CALL test.refused('42804', $$SELECT roadnet.create_network('n', 'noded')$$);
SELECT * FROM shown(roadnet.create_edges('noded', 'e'));
UPDATE noded SET to_node = 'a' WHERE id = 2;
SELECT count(*) FROM shown(roadnet.create_edges('noded', 'e'));
SET client_min_messages = warning;
UPDATE noded SET from_node = 10 * ascii(from_node), to_node = 10 * ascii(to_node);
SELECT source, target FROM shown(roadnet.create_edges('noded', 'e', source_column => 'from_node', target_column => 'to_node'));

-- Levels, tolerances and the date line. Each case gives its edges' ends and lines.
CREATE FUNCTION joined(lines geometry[], tolerance float8 DEFAULT 0, levels int[] DEFAULT '{}')
RETURNS TABLE (source bigint, target bigint, line text) LANGUAGE plpgsql AS $$
BEGIN
  CREATE TABLE drawn AS SELECT * FROM unnest(lines, levels) u (geom, level);
  RETURN QUERY SELECT s.source, s.target, s.line FROM shown(roadnet.create_edges('drawn', 'e', tolerance, level_column => 'level')) s;
  DROP TABLE drawn;
END $$;
SELECT * FROM joined('{"LINESTRING(0 0,5 0,9 0)":"LINESTRING(5 -5,5 0,5 5)":"LINESTRING(5 0,8 8)"}', levels => '{0,1,1}');
SELECT * FROM joined('{"LINESTRING(0 0,5 0,9 0)":"LINESTRING(5 0,5 5)"}', levels => '{0,1}');
SELECT * FROM joined('{"LINESTRING(100 0.3,100 100)":"LINESTRING(0 0,100 0,200 0)":"LINESTRING(100 -100,100 0)"}', 0.5);
SELECT * FROM joined('{"LINESTRING(0 0,200 0)":"LINESTRING(100 0.01,100 100)"}', 1);
SELECT * FROM joined('{"SRID=4326;LINESTRING(179.9 -16,180 -16)":"SRID=4326;LINESTRING(-180 -16,-179.9 -16)"}');

-- Overture: connectors in mid-segment, rules by heading and by stretch, and a prohibited transition.
CREATE TABLE overture (id text, subtype text DEFAULT 'road', class text DEFAULT 'residential', connectors json,
  access_restrictions text, speed_limits jsonb, prohibited_transitions json, geom geometry);
INSERT INTO overture (id, connectors, access_restrictions, speed_limits, prohibited_transitions, geom) VALUES
  ('main', '[{"connector_id": "w", "at": 0}, {"connector_id": "x", "at": 0.5}, {"connector_id": "e", "at": 1}]', NULL,
   '[{"max_speed": {"value": 36, "unit": "km/h"}}, {"max_speed": {"value": 18, "unit": "km/h"}, "between": [0.75, 1]}]',
   '[{"sequence": [{"connector_id": "x", "segment_id": "side"}], "final_heading": "forward", "when": {"heading": "forward"}}]',
   'LINESTRING(0 0,100 0,200 0)'),
  ('side', '[{"connector_id": "x", "at": 0}, {"connector_id": "n", "at": 1}]',
   '[{"access_type": "denied", "when": {"heading": "backward"}}, {"access_type": "designated", "when": {"mode": ["bicycle"]}}]',
   NULL, NULL, 'LINESTRING(100 0,100 100)'),
  ('private', '[{"connector_id": "w", "at": 0}, {"connector_id": "n", "at": 1}]',
   '[{"access_type": "allowed", "when": {"recognized": ["as_private"]}}]', NULL, NULL, 'LINESTRING(0 0,100 100)');
SELECT name, cost, reverse_cost FROM shown(roadnet.create_edges('overture', 'e'), 'line_id');
SELECT name, cost > 0 AS forward, reverse_cost > 0 AS backward FROM shown(roadnet.create_edges('overture', 'e', profile => 'foot'), 'line_id');
SELECT roadnet.create_network('overture', roadnet.create_edges('overture', 'drive', profile => 'car'));
TABLE drive_turns;
SELECT edge, line_id, round(p.cost) AS cost FROM roadnet.shortest_path('overture', 1, 5) p JOIN drive ON id = edge ORDER BY seq;

-- Going round a roundabout with two entries is no U-turn: here it is the only way into the side street.
INSERT INTO overture (id, connectors, access_restrictions, geom)
SELECT id, json_build_array(json_build_object('connector_id', a, 'at', 0), json_build_object('connector_id', b, 'at', 1)),
  '[{"access_type": "denied", "when": {"heading": "backward"}}]', geom
FROM (VALUES ('out', 'e', 'r', 'LINESTRING(200 0,210 -10,220 0)'), ('back', 'r', 'e', 'LINESTRING(220 0,210 10,200 0)')) v (id, a, b, geom);
SELECT roadnet.create_network('ring', roadnet.create_edges('overture', 'ring', profile => 'car'));
SELECT line_id FROM roadnet.shortest_path('ring', (SELECT source FROM ring WHERE id = 1), (SELECT target FROM ring WHERE line_id = 'side'))
JOIN ring ON id = edge ORDER BY seq;
-- Its tags give the same costs again.
SELECT count(*) AS edges, bool_and(abs(e.cost - c.cost) + abs(e.reverse_cost - c.reverse_cost) < 1e-9) AS same
FROM ring e, roadnet.profile_costs('car', tags, length_m) c;

-- create_network on OSMnx's rows, on rows that all turn out one-way, on degrees, and on osm2pgrouting's -0.
CREATE TABLE osmnx AS SELECT n AS fid, n AS u, n + 1 AS v, n + 1 AS "from", n AS "to", n = 1 AS oneway, 10 AS length
FROM generate_series(1, 60) n;
SELECT roadnet.create_network('osmnx', 'osmnx');
SELECT roadnet.distance('osmnx', 61, 1) AS down, roadnet.distance('osmnx', 2, 61) AS up, roadnet.distance('osmnx', 1, 2) AS against;
UPDATE osmnx SET oneway = false WHERE fid = 1;
SELECT roadnet.distance('osmnx', 1, 2) AS opened;
SELECT roadnet.create_network('chain', 'osmnx', source_column => 'u', target_column => 'v');
CREATE TABLE paris AS SELECT 1 AS id, 1 AS source, 2 AS target, 'LINESTRING(2.35 48.85,2.351 48.85)'::geometry AS geom;
SELECT roadnet.create_network('paris', 'paris');
CREATE TABLE zero AS SELECT 1 AS gid, 1 AS source, 2 AS target, 0::float8 AS cost, '-0'::float8 AS reverse_cost, 1 AS one_way, 0 AS length_m;
SELECT roadnet.create_network('zero', 'zero'), roadnet.create_network('zero_m', 'zero', cost_column => 'length_m');
SELECT roadnet.distance(n, 1, 2) AS forward, roadnet.distance(n, 2, 1) AS backward FROM unnest('{zero,zero_m}'::text[]) n;

-- Edges that are closed, as footways are to cars, do not make a network look broken, unless all are.
CREATE TABLE mixed AS SELECT n AS id, n AS source, n + 1 AS target, CASE WHEN n <= 20 THEN 1 ELSE -1 END AS cost, -1 AS shut
FROM generate_series(1, 60) n;
SELECT roadnet.create_network('mixed', 'mixed', directed => false);
SELECT roadnet.create_network('shut', 'mixed', cost_column => 'shut', reverse_cost_column => 'shut');

-- A view may have columns that no table can.
CREATE VIEW boxes AS SELECT ST_XMin(geom) AS xmin, ST_XMax(geom) AS xmax, geom FROM overture WHERE id = 'side';
SELECT roadnet.create_edges('boxes', 'box_edges');
SELECT line_xmin, line_xmax FROM box_edges;

DROP SCHEMA files CASCADE;
