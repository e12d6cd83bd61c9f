-- A value for each argument of a released function. A row for one function overrides the row for all.
CREATE SCHEMA app;
CREATE TABLE app.samples (function name, argument text, value text);

INSERT INTO app.samples
SELECT NULL, argument, value FROM (VALUES
  ('network', 'followed'), ('edges', 'spare'), ('lines', 'lines'), ('edges_table', 'made'), ('copy_to', 'copied'),
  ('id_column', 'id'), ('source_column', 'source'), ('target_column', 'target'), ('geom_column', 'geom'),
  ('cost_column cost_expression', 'cost'), ('reverse_cost_column reverse_cost_expression', 'reverse_cost'),
  ('oneway_column speed_column level_column margin budget_expression budget max_bytes avoid', NULL),
  ('method pruning scheme layout hierarchy ordering', 'auto'), ('directed connected if_exists', 'true'),
  ('maintenance', 'manual'), ('index', 'hiti'), ('partition', 'separator'), ('servers', '{south}'),
  ('split', 'shared_points'), ('direction', 'to'), ('condition', 'id <> 4'),
  ('start_vid vid', '1'), ('end_vid', '62'), ('start_vids', '{1,20}'), ('end_vids', '{62,7}'),
  ('via_vids', '{1,20,62}'), ('avoid_edges', '{2,3}'),
  ('max_cost', '150'), ('max_costs', '{80,150}'), ('max_snap closed_from', '500'), ('tolerance', '0.5'),
  ('samples sources buffer_pages', '8'), ('seed replicas', '1'), ('k hops levels', '2'),
  ('fragment_size default_speed', '20'),
  -- Each lies beside the middle of one edge, so that there is no doubt where it snaps.
  ('point origin start_point', 'SRID=4326;POINT(10.0024 50.00105)'), ('end_point', 'SRID=4326;POINT(10.0056 50.00605)'),
  ('points start_points end_points', '{"SRID=4326;POINT(10.0024 50.00105)":"SRID=4326;POINT(10.0056 50.00605)"}')
) AS sample (arguments, value), string_to_table(arguments, ' ') AS argument;

INSERT INTO app.samples VALUES
  ('create_network', 'network', 'another'), ('build_labels', 'scheme', 'ndl'), ('build_fragments', 'pruning', 'both'),
  ('nearest', 'max_cost', '1000'),
  ('distribute', 'network', 'spare'), ('undistribute', 'network', 'spare'), ('cluster_links', 'network', 'spare');
