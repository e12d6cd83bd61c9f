-- The map that the release's own importer has made of town_file.sql.
DO $$
BEGIN
  ASSERT (SELECT array_agg(DISTINCT cardinality(path)) @> '{2,3}' AND bool_or(reason = 'barrier') FROM town_car_turns),
    'the town lacks a kind of turn rule';
END $$;

SELECT roadnet.build_labels('town_car');
INSERT INTO subjects VALUES
  ('town_car', '{hierarchy,labels}', 'town_car_turns'), ('town_bike', '{hierarchy}', 'town_bike_turns'), ('town_foot', '{hierarchy}', NULL);
