-- Damaged storage gives an error that names the structure and the remedy. verify reports it, and refresh mends it.
CREATE SCHEMA damage;
SET search_path = damage, public;
CALL test.create_town('town');
CREATE VIEW mended AS SELECT test.audit('town');
\pset tuples_only on

SELECT bool_and(checksum = test.checksum(key, data))
FROM (TABLE roadnet_data.town_graph UNION ALL TABLE roadnet_data.town_hierarchy) AS chunks;

-- An edited hierarchy, which this connection has read before. Dijkstra does not need it.
TABLE mended;
UPDATE roadnet_data.town_hierarchy SET data = set_byte(data, 0, get_byte(data, 0) # 1) WHERE key >> 56 IN (1, 2, 3, 4, 5, 6);
CALL test.refused('XX001', $$ SELECT roadnet.distance('town', 1, 5) $$);
SELECT * FROM test.outcomes('town');
SELECT test.route('town', 1, 5, 'dijkstra');
SELECT * FROM roadnet.verify('town');
SELECT roadnet.refresh('town');
TABLE mended;

-- An edited graph.
UPDATE roadnet_data.town_graph SET data = data || '\x00'::bytea WHERE key <> 0;
CALL test.refused('XX001', $$ SELECT roadnet.distance('town', 1, 5, 'dijkstra') $$);
SELECT * FROM test.outcomes('town');
SELECT * FROM roadnet.verify('town');
SELECT roadnet.refresh('town');
TABLE mended;

-- Missing chunks.
DELETE FROM roadnet_data.town_hierarchy WHERE key >> 56 IN (1, 2, 3, 4, 5, 6);
CALL test.refused('XX001', $$ SELECT roadnet.distance('town', 1, 5) $$);
SELECT * FROM roadnet.verify('town');
TRUNCATE roadnet_data.town_graph;
SELECT * FROM test.outcomes('town');
SELECT * FROM roadnet.verify('town');
SELECT name, is_current FROM roadnet.networks;
SELECT roadnet.refresh('town');
TABLE mended;

-- A dropped table, and a write that meets damage: it fails rather than go unfollowed.
DROP TABLE roadnet_data.town_graph;
CALL test.refused('XX001', $$ SELECT roadnet.distance('town', 1, 5) $$);
CALL test.refused('XX001', 'DELETE FROM town WHERE id = 5');
SELECT roadnet.refresh('town');
TABLE mended;

-- A chunk under another key, and empty ones.
UPDATE roadnet_data.town_graph SET key = key + 1 WHERE key <> 0;
CALL test.refused('XX001', $$ SELECT roadnet.distance('town', 1, 5) $$);
SELECT roadnet.refresh('town');
UPDATE roadnet_data.town_hierarchy SET data = '', checksum = test.checksum(key, '');
CALL test.refused('XX001', $$ SELECT roadnet.distance('town', 1, 5) $$);
SELECT roadnet.refresh('town');
TABLE mended;

-- Vertices whose node is "none".
UPDATE roadnet_data.town_hierarchy SET (data, checksum) = (ones, test.checksum(key, ones))
FROM decode(repeat('ff', 36), 'hex') AS ones WHERE key = 6::bigint << 56;
CALL test.refused('XX001', $$ SELECT roadnet.distance_array('town', '{1,5}') $$);
SELECT roadnet.refresh('town');
TABLE mended;

-- A format from another release is refused by name.
UPDATE roadnet_data.town_hierarchy SET data = set_byte(data, 0, 99), checksum = test.checksum(key, set_byte(data, 0, 99))
WHERE key = 0;
CALL test.refused('0A000', $$ SELECT roadnet.distance('town', 1, 5, 'hierarchy') $$);
SELECT * FROM roadnet.verify('town');
UPDATE roadnet_data.town_graph SET data = set_byte(data, 0, 2), checksum = test.checksum(key, set_byte(data, 0, 2))
WHERE key = 0;
CALL test.refused('0A000', $$ SELECT roadnet.distance('town', 1, 5, 'dijkstra') $$);
SELECT roadnet.refresh('town');
TABLE mended;

-- Storage of another shape is never read as chunks, and the network can still be dropped.
ALTER TABLE roadnet_data.town_hierarchy ALTER data TYPE int USING 7;
CALL test.refused('XX001', $$ SELECT roadnet.distance('town', 1, 5) $$);
ALTER TABLE roadnet_data.town_graph DROP checksum;
CALL test.refused('XX001', $$ SELECT roadnet.distance('town', 1, 5) $$);
SELECT roadnet.drop_network('town');
SELECT count(*) FROM test.traces;

CALL test.quietly('DROP SCHEMA damage CASCADE');
