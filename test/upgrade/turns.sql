-- A network with turns for each index, each form of turn table and each rule for U-turns.
SET client_min_messages = error;
CREATE TABLE turn_cases (network text PRIMARY KEY, form text, u_turn_cost float8, scale float8, build text, methods text[]);
INSERT INTO turn_cases VALUES
  ('turns_bare', 'paths', NULL, 1, $$drop_index(%L, 'hierarchy')$$, '{dijkstra}'),
  ('turns_paths', 'paths', NULL, 1, NULL, '{hierarchy}'),
  ('turns_pairs', 'pairs', 'Infinity', 1 + 2 ^ -30, NULL, '{hierarchy}'),
  ('turns_u_only', NULL, 7, 1, NULL, '{hierarchy}'),
  ('turns_grown', 'paths', 7, 1, NULL, '{hierarchy}'),
  ('turns_hod', 'paths', 7, 1, $$build_hierarchy(%L, 'hod')$$, '{hierarchy}'),
  ('turns_gl', 'paths', 0, 1, $$build_labels(%L, 'gl')$$, '{hierarchy,labels}'),
  ('turns_dl', 'pairs', NULL, 1, $$build_labels(%L, 'dl', 20)$$, '{labels}'),
  ('turns_ndl', 'paths', NULL, 1 + 2 ^ -30, $$build_labels(%L, 'ndl', 20, 4)$$, '{labels}'),
  ('turns_fragments', 'paths', NULL, 1, $$build_fragments(%L, 40, 'both', 2)$$, '{fragments,bsdm,xhop}'),
  ('turns_hiti', 'pairs', 7, 1, 'build_hiti(%L, 2)', '{hiti,hiti_parallel}');

-- From a vertex v of test.grid(12): right and down; down and right; right and back; then longer ones, which overlap.
CREATE TABLE grid_rules AS
SELECT path, v + via AS via_vertex, CASE WHEN v % 3 > 0 THEN 5 + v % 20 END::float8 AS cost
FROM generate_series(0::bigint, 119) AS v, LATERAL (VALUES
  (2, 1, ARRAY[2 * v, 2 * v + 3]), (5, 12, ARRAY[2 * v + 1, 2 * v + 24]), (11, 1, ARRAY[2 * v, 2 * v]),
  (7, NULL, ARRAY[2 * v, 2 * v + 2, 2 * v + 5]), (14, NULL, ARRAY[2 * v, 2 * v + 2, 2 * v + 5, 2 * v + 29])
) AS rule (every, via, path)
WHERE v % every = 0 AND v % 12 < 10;

SELECT
  format('CREATE TABLE %I AS SELECT id, source, target, cost * %s AS cost, reverse_cost FROM test.grid(12)', network, scale),
  CASE form
    WHEN 'paths' THEN format('CREATE TABLE %I AS TABLE grid_rules', rules)
    WHEN 'pairs' THEN format('CREATE TABLE %I AS SELECT path[1] AS from_edge, via_vertex, path[2] AS to_edge, cost
                              FROM grid_rules WHERE cardinality(path) = 2', rules) END,
  format('SELECT roadnet.create_network(%1$L, %1$L, turns => %2$L, u_turn_cost => %3$L)', network, rules, u_turn_cost),
  format('SELECT roadnet.' || build, network)
FROM turn_cases, LATERAL (SELECT CASE WHEN form IS NOT NULL THEN network || '_rules' END) AS named (rules) \gexec

-- What the release's own writes leave in the stored data: added states, freed ones, and a rule that waits for its edge.
INSERT INTO turns_grown VALUES (-1, 0, 77, 40, 40), (-2, 143, 200, 1, 1);
DELETE FROM turns_grown WHERE id IN (28, 101);
DELETE FROM turns_grown_rules WHERE path[1] = 84;
INSERT INTO turns_grown_rules (path, cost) VALUES ('{-1,154,156}', NULL), ('{0,-11}', 3), ('{1,-11}', 3);
UPDATE turns_gl SET cost = cost + 9 WHERE id = 52;
SELECT roadnet.distribute('turns_hiti', '{north,south}');

INSERT INTO subjects SELECT network, methods, to_regclass(network || '_rules') FROM turn_cases;
