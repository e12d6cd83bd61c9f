-- A value for each argument of a released function. A row for one function overrides the row for all.
CREATE SCHEMA app;
CREATE TABLE app.samples (function name, argument text, value text);
-- A call cannot end with one of these, as it needs the next too.
CREATE TABLE app.paired (function, argument) AS VALUES (NULL, 'depart_at'), (NULL, 'decay'), ('create_edges', 'source_column');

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
  ('turns', 'spare_rules'), ('u_turn_cost', '5'), ('replace round_trip', 'true'), ('fixed_end', 'false'),
  ('facility_vids target_vids', '{9,54}'), ('weights amounts', '{2,3}'), ('decay', 'exponential'), ('decay_cost', '60'),
  ('costs', '{{0,4,9},{5,0,2},{3,8,0}}'), ('max_stretch', '1.5'), ('max_overlap', '0.7'), ('gps_error', '8'),
  ('name_column', 'name'), ('penalty_expression', 'id % 3'), ('depart_at', '2026-03-02 08:00'), ('slowdown_column', 'traffic'),
  ('profile', 'car'), ('tags', '{"highway": "primary", "oneway": "yes"}'), ('length_m', '100'), ('speeds', '{"highway=primary": 36}'),
  ('forward_values', '{yes}'), ('backward_values', '{against}'), ('both_values', '{no}'), ('closed_values', '{shut}'),
  ('track', 'SRID=4326;LINESTRING(10.0004 50.00101, 10.0015 50.00101, 10.0026 50.00101, 10.00301 50.0016)'),
  -- Each lies beside the middle of one edge, so that there is no doubt where it snaps.
  ('point origin start_point start_text', 'SRID=4326;POINT(10.0024 50.00105)'),
  ('end_point end_text', 'SRID=4326;POINT(10.0056 50.00605)'),
  ('points start_points end_points', '{"SRID=4326;POINT(10.0024 50.00105)":"SRID=4326;POINT(10.0056 50.00605)"}')
) AS sample (arguments, value), string_to_table(arguments, ' ') AS argument;

INSERT INTO app.samples VALUES
  ('create_network', 'network', 'another'), ('build_labels', 'scheme', 'ndl'), ('build_fragments', 'pruning', 'both'),
  ('nearest', 'max_cost', '1000'), ('create_edges', 'oneway_column', 'way'), ('create_edges', 'profile', NULL),
  ('constrained_isochrone', 'direction', 'from'),
  ('distribute', 'network', 'spare'), ('undistribute', 'network', 'spare'), ('cluster_links', 'network', 'spare');
