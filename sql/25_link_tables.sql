-- Link-table layouts, and searches of the edge table itself.
CREATE SCHEMA links;
SET search_path = links, public;
CREATE TABLE grid AS
SELECT *, ST_MakeLine(ST_Point(source % 50, source / 50), ST_Point(target % 50, target / 50)) AS geom, 0 AS dropped,
  repeat('x', (id % 90)::int) AS name
FROM test.grid(50);
ALTER TABLE grid ADD PRIMARY KEY (id), ADD CHECK (source >= 0), DROP dropped, ADD lanes int DEFAULT 2;
CREATE VIEW wide AS SELECT id FROM grid WHERE lanes = 2;
CREATE TABLE signs (edge bigint REFERENCES grid);
GRANT SELECT ON grid TO PUBLIC;
CALL test.quietly($$ SELECT roadnet.create_network('grid', 'grid') $$);
CREATE VIEW kept AS SELECT (SELECT md5(string_agg(grid::text, '' ORDER BY id)) FROM grid) AS rows,
  (SELECT count(*) FROM wide) AS in_view, (SELECT count(*) FROM pg_trigger WHERE tgrelid = 'grid'::regclass) AS triggers,
  (SELECT count(*) FROM pg_constraint WHERE conrelid = 'grid'::regclass) AS constraints,
  has_table_privilege('public', 'grid', 'SELECT') AS granted;
CREATE TABLE before AS TABLE kept;

CREATE FUNCTION try(layout text, OUT fill numeric, OUT split_origins bigint, OUT misses float8) LANGUAGE plpgsql AS $$
BEGIN
  PERFORM roadnet.cluster_links('grid', layout);
  SELECT count(*) INTO split_origins FROM (SELECT FROM grid GROUP BY source HAVING count(DISTINCT (ctid::text::point)[0]) > 1) s;
  SELECT round(report.fill::numeric, 1), page_misses INTO fill, misses FROM roadnet.layout_report('grid', 16) AS report;
END $$;
CREATE TABLE tried AS SELECT * FROM unnest('{random,topoc,SPC,hybrid,twpc_con,twpc_wgt,twpc,auto}'::text[]) AS layout, try(layout);
SELECT layout, fill, split_origins, misses * 3 < max(misses) OVER () AS a_third_of_random FROM tried;
SELECT kept = before::text::kept AS all_kept, test.audit('grid') FROM kept, before;
SELECT indexname FROM pg_indexes WHERE schemaname = 'links' ORDER BY 1;

-- A rollback or a copy leaves the table as it was.
CREATE TABLE places AS SELECT id, ctid AS place FROM grid;
BEGIN;
UPDATE grid SET cost = 1 WHERE id = 0;
SELECT roadnet.cluster_links('grid', 'random');
SELECT count(*), test.audit('grid') FROM grid;
ROLLBACK;
SELECT roadnet.cluster_links('grid', 'topoc', copy_to => '"The Copy"');
SELECT bool_and(grid.ctid = place) AS unmoved, (SELECT count(*) FROM (TABLE grid EXCEPT TABLE "The Copy") d) AS missing
FROM grid JOIN places USING (id);
CALL test.refused('42P07', $$ SELECT roadnet.cluster_links('grid', copy_to => 'places') $$);
CALL test.refused('55006', $$ SELECT roadnet.cluster_links('grid', 'spc') FROM grid $$);
CALL test.refused('22023', $$ SELECT roadnet.cluster_links('grid', 'best') $$);

CREATE TABLE town (LIKE test.edge, toll boolean, high float8) PARTITION BY HASH (id);
CREATE TABLE town_0 PARTITION OF town FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE town_1 PARTITION OF town FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO town SELECT *, id = 2, CASE id WHEN 2 THEN 6 WHEN 5 THEN 5 WHEN 4 THEN 3 END FROM test.town();
CREATE VIEW viewed AS TABLE town;
CALL test.quietly($$ SELECT roadnet.create_network('town', 'town'), roadnet.create_network('viewed', 'viewed') $$);
CALL test.refused('55000', $$ SELECT roadnet.cluster_links('town', 'spc') $$);
CALL test.refused('42809', $$ SELECT roadnet.cluster_links('viewed') $$);
CALL test.refused('42809', $$ SELECT * FROM roadnet.layout_report('viewed') $$);
SELECT roadnet.cluster_links('town'), roadnet.cluster_links('viewed', 'random', 'unviewed');
SELECT pages FROM roadnet.layout_report('town');

-- The paper's queries: a filter, a cost of one's own, a budget, what lies within reach, and a spatial filter.
SELECT * FROM roadnet.constrained_path('town', 1, 5, 'NOT toll -- no tolls');
SELECT edge, agg_cost FROM roadnet.constrained_path('viewed', 5, 3, cost_expression => '1');
SELECT edge, agg_cost FROM roadnet.constrained_path('town', 5, 3, cost_expression => '1', reverse_cost_expression => '0.5');
SELECT budget, (SELECT max(agg_cost) FROM roadnet.constrained_path('town', 1, 5, budget_expression => 'high', budget => budget))
FROM unnest('{11, 10.9, 2}'::float8[]) AS budget;
SELECT * FROM roadnet.constrained_distances_from('town', 1, 10, 'NOT toll');
SELECT bool_and(node / 50 > 39) FILTER (WHERE node % 50 = 25) AS goes_round
FROM roadnet.constrained_path('grid', 0, 49, 'NOT ST_Intersects(geom, ST_MakeEnvelope(24.5, -1, 25.5, 39.5))');
SELECT count(*) FROM roadnet.constrained_path('town', 1, 404);
SELECT count(*) FROM roadnet.constrained_path('town', NULL, 5);

-- A row that the search does not reach is never evaluated.
SELECT max(agg_cost) FROM roadnet.constrained_path('grid', 0, 1, cost_expression => '1 + 0 / (id - 4000)');

CALL test.refused('42601', $$ SELECT * FROM roadnet.constrained_path('town', 1, 5, 'true; DROP TABLE town') $$);
CALL test.refused('42601', $$ SELECT * FROM roadnet.constrained_path('town', 1, 5, 'true) OR (true') $$);
CALL test.refused('42601', $$ SELECT * FROM roadnet.constrained_path('town', 1, 5, cost_expression => '1 FROM town') $$);
CALL test.refused('42601', $$ SELECT * FROM roadnet.constrained_path('town', 1, 5, cost_expression => '1, 2') $$);
CALL test.refused('42703', $$ SELECT * FROM roadnet.constrained_path('town', 1, 5, 'no_such_column') $$);
CALL test.refused('0A000', $$ SELECT * FROM roadnet.constrained_path('town', 1, 5, 'EXISTS (SELECT FROM signs FOR UPDATE)') $$);
CALL test.refused('22023', $$ SELECT * FROM roadnet.constrained_path('town', 1, 5, cost_expression => '''NaN''') $$);
CALL test.refused('22023', $$ SELECT * FROM roadnet.constrained_path('town', 1, 5, budget_expression => '-1', budget => 1) $$);
CALL test.refused('22023', $$ SELECT * FROM roadnet.constrained_path('town', 1, 5, budget => 1) $$);
SET roadnet.search_memory = '64kB';
CALL test.refused('54000', $$ SELECT * FROM roadnet.constrained_path('grid', 0, 2499, cost_expression => 'cost') $$);
CALL test.refused('54000', $$ SELECT * FROM roadnet.constrained_path('grid', 0, 2499, budget_expression => '1', budget => 90) $$);
RESET roadnet.search_memory;

-- It runs with the caller's rights, and row security shapes the route.
CREATE ROLE regress_driver;
GRANT USAGE ON SCHEMA links TO regress_driver;
SET ROLE regress_driver;
CALL test.refused('42501', $$ SELECT * FROM roadnet.constrained_path('town', 1, 5) $$);
CALL test.refused('42501', $$ SELECT * FROM roadnet.constrained_path('grid', 0, 1, 'EXISTS (SELECT FROM signs)') $$);
CALL test.refused('42501', $$ SELECT roadnet.cluster_links('grid') $$);
RESET ROLE;
GRANT SELECT ON town TO regress_driver;
ALTER TABLE town ENABLE ROW LEVEL SECURITY;
CREATE POLICY free ON town USING (NOT toll);
SET ROLE regress_driver;
SELECT edge FROM roadnet.constrained_path('town', 1, 5);
CALL test.refused('42501', $$ SELECT * FROM roadnet.layout_report('town') $$);
RESET ROLE;

CALL test.quietly('DROP SCHEMA links CASCADE');
DROP ROLE regress_driver;
