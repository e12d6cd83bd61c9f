-- The views, vertices and shortcuts.
CREATE SCHEMA inspection;
SET search_path = inspection, public;
CALL test.create_town('town');
CALL test.quietly($$
  SELECT roadnet.create_network('walk', 'town', directed => false, maintenance => 'manual', hierarchy => 'none') $$);

SELECT name, edges, vertex_count, edge_count, is_current, refresh_due, maintenance, directed, bytes > 0 AS stored
FROM roadnet.networks ORDER BY name;
SELECT name, id_column, source_column, target_column, cost_column, reverse_cost_column, geom_column
FROM roadnet.networks ORDER BY name;
SELECT network, index, options, bytes > 0 AS stored, is_current FROM roadnet.indexes;

-- Components are strongly connected, and numbered from the largest.
SELECT component, array_agg(id ORDER BY id), count(geom) AS located FROM roadnet.vertices('town') GROUP BY 1 ORDER BY 1;
SELECT component, array_agg(id ORDER BY id) FROM roadnet.vertices('walk') GROUP BY 1 ORDER BY 1;
CALL test.refused('55000', $$ SELECT * FROM roadnet.shortcuts('walk') $$);
DELETE FROM town WHERE id IN (3, 4, 8);
SELECT array_agg(id ORDER BY id) AS ids, array_agg(id ORDER BY id) FILTER (WHERE component = 1) AS largest
FROM roadnet.vertices('town');

CREATE TABLE drawn (id int, source int, target int, cost float8, geom geometry(Geometry, 3857));
INSERT INTO drawn VALUES (1, 1, 2, 1, 'LINESTRING(0 0, 5 5, 10 0)'), (2, 2, 3, 1, 'MULTILINESTRING((10 0, 20 0))'),
  (3, 3, 4, 1, NULL);
CALL test.quietly($$ SELECT roadnet.create_network('drawn', 'drawn') $$);
SELECT id, ST_AsEWKT(geom) FROM roadnet.vertices('drawn') ORDER BY id;

-- An arc is an edge of the table, or two arcs that meet at its via.
CREATE TABLE grid AS SELECT * FROM test.grid(12);
CALL test.quietly($$ SELECT roadnet.create_network('grid', 'grid') $$);
CREATE TABLE arcs AS SELECT * FROM roadnet.shortcuts('grid');
SELECT count(edge) > 0 AS has_edges, count(via) > 0 AS has_shortcuts, bool_and((edge IS NULL) <> (via IS NULL)) AS either
FROM arcs;
SELECT edge, source, target, cost FROM arcs WHERE edge IS NOT NULL
EXCEPT (SELECT id, source, target, cost FROM grid UNION SELECT id, target, source, reverse_cost FROM grid);
SELECT source, via, target, cost FROM arcs WHERE via IS NOT NULL
EXCEPT SELECT down.source, down.target, up.target, down.cost + up.cost
FROM arcs AS down JOIN arcs AS up ON up.source = down.target;

CALL test.refused('42704', $$ SELECT * FROM roadnet.shortcuts('nowhere') $$);
CALL test.refused('42704', $$ SELECT * FROM roadnet.vertices('nowhere') $$);

CALL test.quietly('DROP SCHEMA inspection CASCADE');
