-- Sample networks and checks, shared by the regression, TAP and property tests.
CREATE SCHEMA test;
GRANT USAGE ON SCHEMA test TO PUBLIC;

CREATE TYPE test.edge AS (id bigint, source bigint, target bigint, cost float8, reverse_cost float8);

-- No two routes tie. 9 is a one-way trap, and 7 and 8 are an island.
--
--   1 --1-- 2 --2-- 3
--   |       |       |
--   5       9       3          7 --4-- 8
--   |       |       v
--   4 --7-- 5 <-1-- 6 --2-> 9
CREATE FUNCTION test.town() RETURNS SETOF test.edge LANGUAGE sql IMMUTABLE
BEGIN ATOMIC
  VALUES (1, 1, 2, 1, 1), (2, 2, 3, 2, 2), (3, 1, 4, 5, 5), (4, 2, 5, 9, 9), (5, 3, 6, 3, -1), (6, 4, 5, 7, 7),
    (7, 5, 6, -1, 1), (8, 7, 8, 4, 4), (9, 6, 9, 2, -1);
END;

-- Vertices 0 to side² - 1. Edge 2v leads right from v and edge 2v + 1 down; every seventh is one-way.
CREATE FUNCTION test.grid(side int) RETURNS SETOF test.edge LANGUAGE sql IMMUTABLE
BEGIN ATOMIC
  SELECT id, id / 2, id / 2 + CASE id % 2 WHEN 0 THEN 1 ELSE side END,
    1 + id * 7919 % 97, CASE id % 7 WHEN 3 THEN -1 ELSE 1 + id * 104729 % 89 END
  FROM generate_series(0::bigint, 2 * side * side - 1) AS id
  WHERE CASE id % 2 WHEN 0 THEN id / 2 % side ELSE id / 2 / side END < side - 1;
END;

-- Fails unless the statement fails with that SQLSTATE, and shows what its user would read.
CREATE PROCEDURE test.refused(expected_state text, statement text) LANGUAGE plpgsql AS $$
DECLARE
  hint text;
BEGIN
  BEGIN
    EXECUTE statement;
  EXCEPTION WHEN OTHERS THEN
    IF SQLSTATE <> expected_state THEN
      RAISE 'SQLSTATE % instead of %: %', SQLSTATE, expected_state, SQLERRM;
    END IF;
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    RAISE INFO '%', SQLERRM || coalesce(E'\nHINT:  ' || nullif(hint, ''), '');
    RETURN;
  END;
  RAISE 'the statement was not refused';
END $$;

CREATE PROCEDURE test.quietly(statement text) LANGUAGE plpgsql SET client_min_messages = warning AS $$
BEGIN
  EXECUTE statement;
END $$;

-- Makes a copy of the town, and a network of the same name on it.
CREATE PROCEDURE test.create_town(name text, maintenance text = 'immediate')
LANGUAGE plpgsql SET client_min_messages = warning AS $$
BEGIN
  EXECUTE format('CREATE TABLE %I AS SELECT * FROM test.town()', name);
  PERFORM roadnet.create_network(name, quote_ident(name)::regclass, maintenance => maintenance);
END $$;

CREATE FUNCTION test.route(network text, start_vid bigint, end_vid bigint, method text = 'auto')
RETURNS text LANGUAGE sql STABLE AS $$
  SELECT coalesce(max(agg_cost) || ' by ' || string_agg(edge::text, ',' ORDER BY seq) FILTER (WHERE edge <> -1), 'none')
  FROM roadnet.shortest_path(network, start_vid, end_vid, method)
$$;

-- 'exact', or what is wrong with a network on a table of test.edge's columns, all under one snapshot. For a
-- variant, `rows` has the edges as it should see them.
--
-- With positive costs, only the true distances satisfy Bellman's equations: 0 at the start, and elsewhere the least
-- sum over the arcs that arrive. That proves distance_array from a few starts to every vertex, with no search of
-- our own. Each method's distances and paths are then compared with it.
CREATE FUNCTION test.audit(network text, methods text[] = '{dijkstra,hierarchy}', rows regclass = NULL) RETURNS text
LANGUAGE plpgsql STABLE SET jit = off SET enable_nestloop = off AS $$
DECLARE
  problems text;
BEGIN
  EXECUTE format($query$
    WITH edge AS (SELECT id, source, target, cost, reverse_cost FROM %s),
    arc AS (
      SELECT id, source, target, cost FROM edge WHERE cost >= 0
      UNION ALL SELECT id, target, source, reverse_cost FROM edge WHERE reverse_cost >= 0),
    vertex AS (
      SELECT id, rank() OVER (ORDER BY md5(id::text)) AS lot
      FROM (SELECT source FROM edge UNION SELECT target FROM edge) AS ends (id)),
    claim AS (
      SELECT origin.id AS start_vid, reached.*
      FROM vertex AS origin, (SELECT array_agg(id ORDER BY lot) FROM vertex) AS everywhere (ids),
        unnest(ids, roadnet.distance_array($1, ARRAY[origin.id], ids)) WITH ORDINALITY AS reached (end_vid, total, lot)
      WHERE origin.lot <= CASE WHEN cardinality(ids) <= 20 THEN 20 ELSE 3 END),
    arrival AS (
      SELECT start_vid, arc.target AS end_vid, min(total + arc.cost) AS best
      FROM claim JOIN arc ON arc.source = end_vid GROUP BY 1, 2),
    trial AS (SELECT *, row_number() OVER () AS number FROM claim, unnest($2) AS method WHERE lot <= 20),
    step AS (
      SELECT number, node, edge, cost, lead(node) OVER (PARTITION BY number ORDER BY seq) AS next_node
      FROM trial, roadnet.shortest_path($1, trial.start_vid, trial.end_vid, method)),
    problem (text) AS (
      SELECT format('distance_array from %%s to %%s', start_vid, end_vid)
      FROM claim LEFT JOIN arrival USING (start_vid, end_vid)
      WHERE total IS DISTINCT FROM CASE WHEN start_vid = end_vid THEN 0 ELSE coalesce(best, 'Infinity') END
      UNION ALL
      SELECT format('%%s from %%s to %%s', method, start_vid, end_vid)
      FROM trial LEFT JOIN (SELECT number, sum(cost) AS walked FROM step GROUP BY 1) AS path USING (number)
      WHERE roadnet.distance($1, start_vid, end_vid, method) IS DISTINCT FROM nullif(total, 'Infinity')
        OR walked IS DISTINCT FROM nullif(nullif(total, 'Infinity'), 0)
      UNION ALL
      SELECT format('step along edge %%s', edge)
      FROM (SELECT edge, node, next_node, cost FROM step WHERE next_node IS NOT NULL EXCEPT TABLE arc) AS stray
      UNION ALL
      SELECT 'the row in networks' FROM roadnet.networks
      WHERE name = $1 AND (NOT is_current OR edge_count <> (SELECT count(*) FROM edge)
        OR vertex_count <> (SELECT count(*) FROM vertex))
      UNION ALL
      SELECT concat(index, ': ', problem) FROM roadnet.verify($1))
    SELECT string_agg(text, '; ') FROM (TABLE problem LIMIT 5) AS first_few
  $query$, coalesce(rows, (SELECT edges FROM roadnet.networks WHERE name = network))) INTO problems USING network, methods;
  RETURN coalesce(problems, 'exact');
END $$;

-- Calls every function that reads a network, and says which ended in which way.
CREATE FUNCTION test.outcomes(network text) RETURNS TABLE (outcome text, functions text) LANGUAGE plpgsql AS $$
DECLARE
  name text;
  arguments text;
  ends jsonb := '{}';
BEGIN
  FOR name, arguments IN VALUES ('shortest_path', ', 1, 5'), ('shortest_path_batch', ', ARRAY[1], ARRAY[5]'),
    ('shortest_path_via', ', ARRAY[1, 5]'), ('distance', ', 1, 5'), ('distance_matrix', ', ARRAY[1, 5]'),
    ('distance_array', ', ARRAY[1, 5]'), ('explain_path', ', 1, 5'), ('distances_from', ', 1'),
    ('catchments', ', ARRAY[1]'), ('accessibility', ', ARRAY[1], NULL, 9'), ('edge_flows', ', ARRAY[1], ARRAY[5]'),
    ('closeness', ''), ('betweenness', ''), ('vertices', ''), ('shortcuts', ''), ('verify', '')
  LOOP
    BEGIN
      EXECUTE format('SELECT count(*) FROM roadnet.%I(%L%s)', name, network, arguments);
      ends := ends || jsonb_build_object(name, 'answers');
    EXCEPTION WHEN OTHERS THEN
      ends := ends || jsonb_build_object(name, SQLSTATE);
    END;
  END LOOP;
  RETURN QUERY
    SELECT value, CASE WHEN count(*) = sum(count(*)) OVER () THEN 'all' ELSE string_agg(key, ', ' ORDER BY key) END
    FROM jsonb_each_text(ends) GROUP BY value ORDER BY value;
END $$;

-- The CRC-32C that a stored chunk carries: over the key's bytes, least significant first, and then the data.
CREATE FUNCTION test.checksum(key bigint, data bytea) RETURNS int LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
  crc bigint := x'FFFFFFFF'::bigint;
BEGIN
  FOR at IN -8 .. length(data) - 1 LOOP
    crc := crc # CASE WHEN at < 0 THEN get_byte(int8send(key), -1 - at) ELSE get_byte(data, at) END;
    FOR shift IN 1 .. 8 LOOP
      crc := (crc >> 1) # ((crc & 1) * x'82F63B78'::bigint);
    END LOOP;
  END LOOP;
  RETURN (~crc)::bit(32)::int;
END $$;

-- Everything that networks have added to the database.
CREATE VIEW test.traces AS
  SELECT relname::text AS name FROM pg_class
  WHERE relnamespace = to_regnamespace('roadnet_data') AND relkind IN ('r', 'v')
  UNION ALL SELECT tgname || ' on ' || tgrelid::regclass FROM pg_trigger WHERE tgname LIKE 'roadnet%';
GRANT SELECT ON test.traces TO PUBLIC;
