-- A map that the new importer has replaced is as good as one that it has made anew.
DO $$
DECLARE
  profile text;
  vids bigint[] := ARRAY(SELECT source FROM new_town_edges GROUP BY 1 ORDER BY 1);
BEGIN
  FOREACH profile IN ARRAY '{car,bike,foot}'::text[] LOOP
    ASSERT trial.agree(roadnet.distance_array('town_' || profile, vids, vids, 'hierarchy'),
                       roadnet.distance_array('new_town_' || profile, vids, vids)), profile || ' differs from a new import';
    CALL trial.require_sound('town_' || profile, 'a new import');
  END LOOP;
END $$;
