-- The triggers that the release put on edge tables still see every kind of write, whatever session_replication_role is.
CREATE PROCEDURE pg_temp.write(map maps, statement text, edge bigint) LANGUAGE plpgsql AS $$
DECLARE
  step text := format('%s as %s: %s: ', map.network, current_setting('session_replication_role'), statement);
BEGIN
  EXECUTE format(statement, map.written) USING edge;
  IF NOT map.follows THEN
    ASSERT (SELECT NOT is_current FROM roadnet.networks WHERE name = map.network), step || 'not noticed';
    PERFORM roadnet.refresh(map.network);
  END IF;
  ASSERT test.audit(map.network, '{dijkstra,auto}') = 'exact', step || test.audit(map.network, '{dijkstra,auto}');
END $$;

CREATE PROCEDURE pg_temp.write_all(map maps) LANGUAGE plpgsql AS $$
DECLARE
  beside geometry := ST_Centroid(ST_MakeLine(test.place(0), test.place(9)));
BEGIN
  CALL pg_temp.write(map, 'INSERT INTO %s VALUES ($1, 0, 9, 1, 1, ST_MakeLine(test.place(0), test.place(9)))', 1000);
  ASSERT (SELECT edge FROM roadnet.snap(map.network, beside)) = 1000, map.network || ' does not snap to a new edge';
  -- In the partitioned table this moves the row.
  CALL pg_temp.write(map, 'UPDATE %s SET id = -id, cost = 0.5 WHERE id = $1', 1000);
  ASSERT roadnet.distance(map.network, 0, 9) = 0.5, map.network || ' has missed a new cost';
  CALL pg_temp.write(map, 'DELETE FROM %s WHERE id = $1', -1000);
  ASSERT (SELECT edge FROM roadnet.snap(map.network, beside)) >= 0, map.network || ' snaps to a deleted edge';
END $$;

SELECT format('SET session_replication_role = %s', role), format('CALL pg_temp.write_all(%L)', maps)
FROM unnest('{replica,origin}'::text[]) AS role, maps \gexec
RESET session_replication_role;

-- The uses name every index.
SELECT format('CALL test.quietly(%L)', format('SELECT roadnet.refresh(%L)', network)) FROM maps \gexec
