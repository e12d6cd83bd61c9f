"""create_edges on seeded random lines, against what PostGIS says of their geometry."""
import math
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


def draw_in_pieces(db, rng, street, start, angle, length, piece, gap=0.0):
    """A straight street as lines of `piece` metres with gaps between them, in any order and direction."""
    def at(metres):
        return f"{start[0] + metres * math.cos(angle)!r} {start[1] + metres * math.sin(angle)!r}"

    count = round(length / piece)
    pieces = [rng.sample([at(i * piece), at((i + 1) * piece - (gap if i + 1 < count else 0))], 2) for i in range(count)]
    rng.shuffle(pieces)
    db.run("CREATE TABLE IF NOT EXISTS lines (street integer, geom geometry)")
    db.run("INSERT INTO lines SELECT %s, unnest(%s::text[])::geometry", street,
           [f"LINESTRING({a}, {b})" for a, b in pieces])


def check_is_one_tree(db):
    db.run("SELECT roadnet.create_network('net', 'edges', hierarchy => 'none')")
    assert db.rows("SELECT count(DISTINCT component) AS parts, count(*) - 1 AS links FROM roadnet.vertices('net')") == [
        (1, db.value("SELECT count(*) FROM edges"))]


@pytest.mark.parametrize("split", ["ends", "shared_points", "crossings"])
@pytest.mark.parametrize("tolerance, gap", [(1, 0), (5, 0), (1, 0.01), (1, 0.5), (5, 0.3)])
def test_a_street_in_pieces_shorter_than_the_tolerance_keeps_its_length(db, split, tolerance, gap):
    draw_in_pieces(db, random.Random(1), 1, (0, 0), 0, 100, 0.8, gap)
    db.run("SELECT roadnet.create_edges('lines', 'edges', %s, %s)", tolerance, split)
    assert db.value("SELECT sum(length_m) FROM edges") == pytest.approx(100)
    check_is_one_tree(db)


@pytest.mark.parametrize("main_piece, side_piece", [(0.8, 0.8), (100, 0.8), (0.8, 40)])
@pytest.mark.parametrize("tolerance", [1, 5])
@pytest.mark.parametrize("seed", range(4))
def test_streets_in_short_pieces_are_joined_once(db, seed, tolerance, main_piece, side_piece):
    rng = random.Random(seed)
    draw_in_pieces(db, rng, 1, (0, 0), 0, 100, main_piece)
    short_by = rng.choice([0.1, 0.5, 0.98])
    draw_in_pieces(db, rng, 2, (rng.uniform(40, 60), short_by), rng.uniform(0.5, 2.6), 40, side_piece)
    db.run("SELECT roadnet.create_edges('lines', 'edges', %s)", tolerance)
    assert db.value("SELECT sum(length_m) FROM edges") == pytest.approx(140, abs=2)
    check_is_one_tree(db)


def test_a_gap_is_closed_in_a_ring_that_is_smaller_than_the_tolerance(db):
    db.run("CREATE TABLE lines AS SELECT 'LINESTRING(0 0, 6 0, 6 6, 0 6, 0 0.3)'::geometry AS geom")
    db.run("SELECT roadnet.create_edges('lines', 'edges', 10)")
    assert db.value("SELECT bool_and(source = target) FROM edges")


def test_ends_that_are_gathered_in_pairs_become_one_junction(db):
    db.run("CREATE TABLE lines AS SELECT ST_MakeLine(ST_Point(x, y), ST_Point(x * 100, y * 100)) AS geom "
           "FROM unnest('{-0.3,0.3}'::float8[]) x, unnest('{-0.1,0.1}'::float8[]) y")
    db.run("SELECT roadnet.create_edges('lines', 'edges', 1, 'ends')")
    assert db.value("SELECT count(DISTINCT source) FROM edges") == 1
