"""create_edges on seeded random lines, against what PostGIS says of their geometry."""
import random

import pytest


def draw(db, rng, count):
    db.run("CREATE TABLE lines (line integer, geom geometry)")
    for line in range(count):
        # On a coarse grid lines often share points, overlap and touch; the noise makes near misses.
        points = [(rng.randrange(12) * 10 + rng.choice([0, 0, 0.3, -0.6]), rng.randrange(12) * 10)
                  for _ in range(rng.randint(2, 4))]
        if len(set(points)) > 1:
            text = ", ".join(f"{x} {y}" for x, y in points)
            db.run("INSERT INTO lines VALUES (%s, %s::geometry)", line, f"LINESTRING({text})")


def joined_lines(db, edges):
    return set(db.rows(f"WITH ends AS (SELECT line, unnest(ARRAY[source, target]) AS vertex FROM {edges}) "
                       "SELECT a.line AS a, b.line AS b FROM ends a JOIN ends b USING (vertex) WHERE a.line < b.line"))


def check_vertices_are_places(db, edges):
    assert not db.rows(f"SELECT vertex FROM {edges}, LATERAL (VALUES (source, ST_StartPoint(geom)), "
                       "(target, ST_EndPoint(geom))) v (vertex, point) GROUP BY 1 "
                       "HAVING count(DISTINCT ST_AsBinary(point)) > 1")


@pytest.mark.parametrize("seed", range(10))
def test_crossings_join_the_lines_that_intersect(db, seed):
    draw(db, random.Random(seed), 30)
    db.run("SELECT roadnet.create_edges('lines', 'edges', split => 'crossings')")
    meeting = "SELECT a.line AS a, b.line AS b FROM lines a JOIN lines b ON a.line < b.line AND "
    assert set(db.rows(meeting + "ST_Intersects(a.geom, b.geom)")) <= joined_lines(db, "edges")
    assert joined_lines(db, "edges") <= set(db.rows(meeting + "ST_DWithin(a.geom, b.geom, 1e-9)"))
    check_vertices_are_places(db, "edges")
    assert not db.rows("SELECT line FROM lines JOIN (SELECT line, sum(cost) FROM edges GROUP BY 1) e USING (line) "
                       "WHERE abs(sum - ST_Length(geom)) > 1e-6")


@pytest.mark.parametrize("split", ["ends", "shared_points", "crossings"])
@pytest.mark.parametrize("seed", range(10))
def test_a_tolerance_only_adds_connections_and_moves_little(db, seed, split):
    draw(db, random.Random(seed), 60)
    db.run("SELECT roadnet.create_edges('lines', 'exact', 0, %s), roadnet.create_edges('lines', 'edges', 0.7, %s)",
           split, split)
    db.run("DELETE FROM exact WHERE line NOT IN (SELECT line FROM edges)")  # so short that they became a point
    assert joined_lines(db, "exact") < joined_lines(db, "edges")
    check_vertices_are_places(db, "edges")
    assert not db.rows("SELECT line FROM lines JOIN (SELECT line, ST_Collect(geom) AS pieces FROM edges GROUP BY 1) e "
                       "USING (line) WHERE ST_HausdorffDistance(geom, pieces) > 0.7 + 1e-9")
