"""Routes and service areas between points, against a reference in which the points are vertices."""
import math
import random

import pytest

from graphs import Edge
from reference import Reference

SIDE = 50  # large enough that snapping looks for islands locally


def position(vertex):
    return vertex % SIDE * 100, vertex // SIDE * 100


def close(found, expected):
    return found is None if expected == math.inf else math.isclose(found, expected, abs_tol=1e-6)


def create_grid(db, rng):
    def cost():
        return -1 if rng.random() < 0.15 else rng.uniform(1, 100)

    pairs = [(v, v + step) for v in range(SIDE * SIDE) for step in (1, SIDE)
             if v + step < SIDE * SIDE and (step == SIDE or (v + 1) % SIDE)]
    edges = [Edge(i, a, b, cost(), cost()) for i, (a, b) in enumerate(pairs)]
    db.run("CREATE TABLE edges (LIKE test.edge, geom geometry, PRIMARY KEY (id))")
    db.run_on_edges("INSERT INTO edges VALUES %s", edges)
    db.run(f"""UPDATE edges SET geom = ST_MakeLine(ST_Point(source % {SIDE} * 100, source / {SIDE} * 100),
                                                   ST_Point(target % {SIDE} * 100, target / {SIDE} * 100));
               UPDATE edges SET geom = ST_Reverse(geom) WHERE id % 3 = 0;
               CREATE INDEX ON edges USING gist (geom);
               SELECT roadnet.create_network('net', 'edges')""")
    return edges


def place_points(edges, rng, count):
    """Cuts edges at new vertices -1, -2, …, and returns the points and the edges as cut."""
    edges = dict(enumerate(edges))
    points = []
    usable = [i for i, edge in edges.items() if max(edge.cost, edge.reverse_cost) > 0]
    for number, i in enumerate(rng.sample(usable, count), 1):
        edge, part = edges[i], rng.uniform(0.05, 0.95)
        edges[i] = Edge(i, edge.source, -number, edge.cost * part, edge.reverse_cost * part)
        edges[-number] = Edge(i, -number, edge.target, edge.cost * (1 - part), edge.reverse_cost * (1 - part))
        (x, y), (end_x, end_y) = position(edge.source), position(edge.target)
        points.append(f"POINT({x + part * (end_x - x) + 1e-3} {y + part * (end_y - y)})" if x == end_x
                      else f"POINT({x + part * (end_x - x)} {y + 1e-3})")
    return points, list(edges.values())


@pytest.mark.parametrize("seed", range(3))
def test_routes_and_areas_match_the_reference(db, seed):
    rng = random.Random(seed)
    points, edges = place_points(create_grid(db, rng), rng, 8)
    reference = Reference(edges)
    cells = db.rows("SELECT * FROM roadnet.route_matrix('net', %s::geometry[], %s::geometry[], 1, false)",
                    points, points)
    assert len(cells) == len(points) ** 2
    for _, start, end, cost in cells:
        expected = reference.distance(-start, -end)
        assert close(cost, expected)
        routes = db.rows("""SELECT cost, length_m, ST_Distance(ST_StartPoint(geom), a) AS off_start,
                              ST_Distance(ST_EndPoint(geom), b) AS off_end,
                              (SELECT sum(ST_Length(geom)) FROM roadnet.route_steps('net', a, b, 1, false))
                            FROM geometry(%s) a, geometry(%s) b, roadnet.route('net', a, b, 1, false)""",
                         points[start - 1], points[end - 1])
        assert len(routes) == (expected < math.inf)
        for route in routes:
            assert close(route.cost, expected) and max(route.off_start, route.off_end) < 0.01
            assert close(route.length_m, route.sum or 0), "the steps do not join up"

    for direction in "from", "to":
        for number, point in enumerate(points[1:], 2):
            cost = reference.distance(-1, -number) if direction == "from" else reference.distance(-number, -1)
            for limit, inside in [(cost + 0.01, True), (cost - 0.01, False)] if cost < math.inf else []:
                assert inside == db.value(
                    """SELECT count(*) > 0 FROM roadnet.service_area('net', %s::geometry, %s, %s, 1, false)
                       WHERE ST_DWithin(geom, %s::geometry, 2e-3)""", points[0], limit, direction, point)


def test_a_large_network_passes_over_an_island_and_a_trap(db):
    create_grid(db, random.Random(0))
    db.run("""INSERT INTO edges VALUES (-1, -1, -2, 1, 1, 'LINESTRING(-50 500, -50 520)'),
                                       (-2, 1000, -3, 1, -1, 'LINESTRING(0 2000, -80 2000)')""")
    for point, nearest in ("POINT(-51 510)", -1), ("POINT(-70 2001)", -2):
        assert db.value("SELECT edge FROM roadnet.snap('net', %s::geometry, 1000, false)", point) == nearest
        assert db.value("SELECT edge FROM roadnet.snap('net', %s::geometry)", point) >= 0


def random_points(rng, count):
    return [f"POINT({rng.uniform(0, 100 * SIDE)} {rng.uniform(0, 100 * SIDE)})" for _ in range(count)]


@pytest.mark.parametrize("options", ["", ", u_turn_cost => 7", ", hierarchy => 'none'", ", hierarchy => 'hod'"])
def test_routes_matrices_and_totals_agree(db, options):
    rng = random.Random(options)
    create_grid(db, rng)
    # Bent lines make the lengths differ, and more one-way streets make traps.
    db.run("UPDATE edges SET geom = ST_AddPoint(geom, ST_Translate(ST_Centroid(geom), id % 7, id % 11), 1), "
           "reverse_cost = CASE WHEN hashint8(id) % 3 = 0 THEN -1 ELSE reverse_cost END")
    db.run(f"SELECT roadnet.create_network('other', 'edges'{options})")
    points = random_points(rng, 22) + ["POINT(100 100)", "POINT(130 100)", "POINT(160 100)"]
    totals = db.rows("SELECT * FROM roadnet.route_totals('other', %s::geometry[], %s::geometry[])", points, points)
    cells = db.rows("SELECT * FROM roadnet.route_matrix('other', %s::geometry[], %s::geometry[])", points, points)
    assert len(totals) == len(cells) == len(points) ** 2
    for total, cell in zip(totals, cells):
        routes = db.rows("SELECT cost, length_m, ST_Distance(ST_StartPoint(geom), a) AS off_start "
                         "FROM geometry(%s) a, roadnet.route('other', a, geometry(%s))",
                         points[total.start_index - 1], points[total.end_index - 1])
        assert close(cell.agg_cost, routes[0].cost if routes else math.inf)
        assert close(total.cost, routes[0].cost if routes else math.inf)
        assert close(total.length_m, routes[0].length_m if routes else math.inf)
        assert not routes or close(total.start_offset_m, routes[0].off_start)
    assert len({round(total.start_offset_m, 6) for total in totals}) > 22, "no point left an island"


@pytest.mark.parametrize("srid", [0, 4326, 3857, 32633])
def test_snapping_finds_the_nearest_line_through_writes(db, srid):
    rng = random.Random(srid)
    create_grid(db, rng)
    placed = "{}" if srid == 0 else "ST_SetSRID(ST_Translate({}, 400000, 7700000), 32633)"
    stored = placed if srid == 0 else f"ST_Transform({placed}, {srid})"
    measured = "{}" if srid == 0 else "ST_Transform({}, 32633)"
    db.run(f"CREATE TABLE moved AS SELECT id, source, target, 1 AS cost, {stored.format('geom')} AS geom FROM edges; "
           "ALTER TABLE moved ADD PRIMARY KEY (id); CREATE INDEX ON moved USING gist (geom); "
           "CREATE VIEW seen AS TABLE moved; "
           "SELECT roadnet.create_network('moved', 'moved'), roadnet.create_network('seen', 'seen')")
    for write in ["", "UPDATE moved SET geom = ST_Reverse(geom) WHERE id % 2 = 0", "VACUUM FULL moved",
                  "UPDATE moved SET geom = NULL WHERE id % 3 = 0", "VACUUM moved"]:
        db.run(write or "SELECT")
        for point in random_points(rng, 6):
            [row] = db.rows(f"""
                SELECT direct.distance, queried.distance AS by_query, direct.edge = queried.edge AS same,
                  (SELECT min(ST_Distance({measured.format('geom')}, p)) FROM moved) AS least
                FROM (SELECT {placed.format('%s::geometry')}) given (p),
                  roadnet.snap('moved', p, 1000, false) direct, roadnet.snap('seen', p, 1000, false) queried""", point)
            assert row.same and close(row.distance, row.by_query)
            assert math.isclose(row.distance, row.least, rel_tol=1e-3, abs_tol=1e-3)
