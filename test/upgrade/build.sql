-- A network for each stored format, and each variant of one.
CREATE TABLE cases (network text PRIMARY KEY, build text, methods text[]);
INSERT INTO cases VALUES
  ('bare', $$drop_index(%L, 'hierarchy')$$, '{dijkstra}'),
  ('separator', 'build_hierarchy(%L)', '{hierarchy}'),
  ('hod', $$build_hierarchy(%L, 'hod')$$, '{hierarchy}'),
  ('gl', $$build_labels(%L, 'gl')$$, '{labels}'),
  ('dl', $$build_labels(%L, 'dl', 20)$$, '{labels}'),
  ('ndl', $$build_labels(%L, 'ndl', 20, 4)$$, '{labels}'),
  ('fragments', $$build_fragments(%L, 40, 'both', 2)$$, '{fragments,bsdm,xhop}'),
  ('hiti', 'build_hiti(%L, 3)', '{hiti,hiti_parallel,hiti_concurrent}');

-- Whole numbers are stored narrow, and those of the second table wide.
INSERT INTO cases SELECT network || '_wide', build, methods FROM cases;
SELECT
  format('CREATE TABLE %I AS SELECT id, source, target, cost * %s AS cost, reverse_cost FROM test.grid(25)',
         network, CASE WHEN network LIKE '%wide' THEN 1 + 2 ^ -30 ELSE 1 END),
  format('SELECT roadnet.create_network(%1$L, %1$L)', network),
  format('SELECT roadnet.' || build, network)
FROM cases \gexec

INSERT INTO separator VALUES (-1, 0, 312, 1, 1), (-2, 624, 700, 1, 1);
SELECT roadnet.distribute(network, '{north,south}') FROM cases WHERE network LIKE 'hiti%';
