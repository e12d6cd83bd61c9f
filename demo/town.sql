-- Defines pg_temp.generate_town(vertices, seed): a made-up road network, the same on every machine.
--
-- Junctions lie on a bent and jittered lattice, 100 m apart, and a quarter of the streets are missing. Every
-- 8th line is an avenue and every 32nd an expressway. Streets end at the border of their district (16 lines)
-- and only expressways leave a borough (64 lines), which gives the small separators that real roads have.

-- A number in [0, 1) that depends on nothing but its arguments.
CREATE FUNCTION pg_temp.chance(seed int, purpose int, key bigint) RETURNS float8
LANGUAGE sql IMMUTABLE
RETURN (hashint8extended(key * 8 + purpose, seed) & 4294967295)::float8 / 4294967296;

CREATE FUNCTION pg_temp.town_point(x float8, y float8) RETURNS geometry
LANGUAGE sql IMMUTABLE
RETURN ST_MakePoint(10 + (x + 2 * sin(y / 11)) * 0.0014, 50 + (y + 2 * sin(x / 13)) * 0.0009);

CREATE FUNCTION pg_temp.junction(seed int, side int, vertex bigint) RETURNS geometry
LANGUAGE sql IMMUTABLE
RETURN pg_temp.town_point(vertex % side + 0.5 * pg_temp.chance(seed, 0, vertex),
                          vertex / side + 0.5 * pg_temp.chance(seed, 1, vertex));

-- The roads without their shapes. The number of vertices is rounded up to a square of whole districts.
CREATE FUNCTION pg_temp.town_links(vertices int, seed int)
RETURNS TABLE (link bigint, tail bigint, head bigint, side int, line int, eastward boolean, kind text, speed int,
               one_way boolean)
LANGUAGE sql STABLE
AS $$
  WITH lattice AS (
    SELECT side, line, step, eastward,
      CASE WHEN eastward THEN line::bigint * side + step ELSE step::bigint * side + line END AS tail,
      CASE WHEN line % 32 = 12 THEN 'Expressway' WHEN line % 8 = 4 THEN 'Avenue' ELSE 'Street' END AS kind
    FROM (SELECT 16 * ceil(sqrt(vertices) / 16)::int) AS town (side),
      generate_series(0, side - 1) AS line, generate_series(0, side - 2) AS step,
      unnest('{t,f}'::boolean[]) AS eastward
  ), links AS (
    SELECT *, 2 * tail + eastward::int AS link, tail + CASE WHEN eastward THEN 1 ELSE side END AS head,
      -- A street is one-way for the whole width of a district.
      kind = 'Street' AND pg_temp.chance(seed, 2, (line::bigint * side + step / 16) * 2 + eastward::int) < 0.25
        AS one_way
    FROM lattice
  )
  SELECT link, tail, head, side, line, eastward, kind,
    CASE kind WHEN 'Street' THEN 30 WHEN 'Avenue' THEN 50 ELSE 90 END, one_way
  FROM links
  WHERE CASE kind WHEN 'Street' THEN step % 16 <> 15 AND pg_temp.chance(seed, 3, link) >= 0.25
                  WHEN 'Avenue' THEN step % 64 <> 63
                  ELSE true END
$$;

-- Costs are seconds.
CREATE FUNCTION pg_temp.generate_town(vertices int, seed int DEFAULT 1)
RETURNS TABLE (id bigint, source bigint, target bigint, cost float8, reverse_cost float8, name text, geom geometry)
LANGUAGE sql STABLE
AS $$
  WITH roads AS MATERIALIZED (
    SELECT *, pg_temp.junction(seed, side, tail) AS start, pg_temp.junction(seed, side, head) AS finish
    FROM pg_temp.town_links(vertices, seed)
  ), drawn AS MATERIALIZED (
    SELECT *, ST_SetSRID(ST_MakeLine(ARRAY[start, bend, finish]), 4326) AS shape
    FROM roads, LATERAL (
      SELECT ST_MakePoint((ST_X(start) + ST_X(finish)) / 2 + 0.0002 * (pg_temp.chance(seed, 4, link) - 0.5),
                          (ST_Y(start) + ST_Y(finish)) / 2 + 0.0002 * (pg_temp.chance(seed, 5, link) - 0.5))
    ) AS middle (bend)
  ), timed AS MATERIALIZED (
    SELECT *, round(ST_Length(shape::geography, false) * 36 / speed) / 10 AS seconds
    FROM drawn
  )
  SELECT row_number() OVER (ORDER BY link), tail + 1, head + 1,
    CASE WHEN one_way AND line % 2 = 0 THEN -1 ELSE seconds END,
    CASE WHEN one_way AND line % 2 = 1 THEN -1 ELSE seconds END,
    concat_ws(' ', CASE WHEN eastward THEN 'East' ELSE 'North' END, kind, line + 1), shape
  FROM timed
$$;
