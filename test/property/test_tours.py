"""Tours against every order, alternatives against the reference search, and directions against routes."""
import itertools
import math
import random

import psycopg2
import pytest

from graphs import Edge, streets
from test_turns import Town, close
from turn_reference import TurnReference

SHAPES = list(itertools.product([True, False], repeat=2))
SIDE = 9


def orders(count, round_trip, fixed_end):
    last = [count - 1] if fixed_end else []
    return [[0, *middle, *last] + [0] * round_trip for middle in itertools.permutations(range(1, count - fixed_end))]


def check_tour(db, query, arguments, count, cost_of):
    for shape in SHAPES:
        costs = {tuple(order): cost_of(order) for order in orders(count, *shape)}
        if min(costs.values()) == math.inf:
            with pytest.raises(psycopg2.errors.InvalidParameterValue, match=r"point \d+ cannot be reached"):
                db.run(query, *arguments, *shape)
            continue
        rows = db.rows(query, *arguments, *shape)
        assert close(rows[-1].agg_cost, min(costs.values()))
        assert close(sum(row.cost for row in rows), costs[tuple(row.point_index - 1 for row in rows)])


@pytest.mark.parametrize("seed", range(12))
def test_a_small_tour_is_the_best_of_all_orders(db, seed):
    rng, count = random.Random(seed), 2 + seed % 6
    cells = [[None if rng.random() < 0.25 else rng.uniform(0, 99) for _ in range(count)] for _ in range(count)]
    check_tour(db, "SELECT * FROM roadnet.shortest_tour(%s::float8[], %s, %s)", [cells], count,
               lambda order: sum(cells[a][b] or math.inf for a, b in zip(order, order[1:])))


@pytest.mark.parametrize("count", [13, 60, 200])
def test_a_large_tour_finds_a_planted_cycle(db, count):
    rng = random.Random(count)
    cycle = [0, *rng.sample(range(1, count), count - 1)]
    place = {stop: 2 * math.pi * i / count for i, stop in enumerate(cycle)}
    # Points on a circle. Tolls for leaving add the same to every tour, and mislead a greedy one.
    tolls = [rng.uniform(0, 0.1) for _ in range(count)]
    cells = [[abs(math.sin((place[a] - place[b]) / 2)) + tolls[a] for b in range(count)] for a in range(count)]
    rows = db.rows("SELECT * FROM roadnet.shortest_tour(%s::float8[])", cells)
    assert [row.point_index - 1 for row in rows[1:-1]] in (cycle[1:], cycle[:0:-1])
    assert rows == db.rows("SELECT * FROM roadnet.shortest_tour(%s::float8[])", cells)


def make_town(db, seed, side):
    """Streets with lines and names; with turn rules for odd seeds. Returns its reference."""
    rng = random.Random(seed)
    edges = [Edge(i, a, b, rng.uniform(5, 15), -1.0 if rng.random() < 0.1 else rng.uniform(5, 15))
             for i, (a, b) in enumerate(streets(rng, side * side - 1))]
    db.run("CREATE TABLE edges (id bigint PRIMARY KEY, source bigint, target bigint, cost float8, reverse_cost float8)")
    db.run_on_edges("INSERT INTO edges VALUES %s", edges)
    db.run("ALTER TABLE edges ADD geom geometry, ADD name text")
    db.run(f"UPDATE edges SET name = 'Street ' || id / 9, geom = ST_MakeLine(ST_Point(source % {side} * 100, "
           f"source / {side} * 100), ST_Point(target % {side} * 100, target / {side} * 100))")
    hierarchy = ["auto", "hod", "none"][seed // 2 % 3]
    if seed % 2:
        town = Town(db, seed, edges, hierarchy=hierarchy)
        db.run("DELETE FROM turns WHERE n % 4 > 0" + ("" if town.pairs else " OR cardinality(path) > 3"))
    else:
        db.run("SELECT roadnet.create_network('net', 'edges', hierarchy => %s)", hierarchy)
    db.run("UPDATE edges SET cost = cost * 2 WHERE id % 11 = 0")
    return town.reference() if seed % 2 else TurnReference(db.edges(), [], 0.0)


def points_on(db, places):
    return [db.value("SELECT ST_LineInterpolatePoint(geom, %s) FROM edges WHERE id = %s", part, edge)
            for edge, part in places]


@pytest.mark.parametrize("seed", range(10))
def test_a_trip_is_the_best_legal_route_through_its_points(db, seed):
    reference, rng = make_town(db, seed, 5), random.Random(seed)
    edges = rng.sample(db.edges(), 4)
    places = [(edge.id, rng.uniform(0.1, 0.9)) for edge in [*edges, rng.choice(edges)]]

    def cost_of(order):
        stops = [places[stop] for stop in order]
        if seed % 2:
            return reference.between_points(stops)
        return sum(map(reference.between_points, zip(stops, stops[1:])))

    check_tour(db, "SELECT * FROM roadnet.trip('net', %s::geometry[], %s, %s, connected => false)",
               [points_on(db, places)], len(places), cost_of)


def check_quarters(reference, rows, has_turns):
    """With turns, a quarter must be the best way from the edge before it into the edge after it."""
    steps = [next(step for step in reference.exits[row.node] if step.edge == row.edge) for row in rows[:-1]]
    for first, start in enumerate(rows[:-1]):
        last = max(i for i, row in enumerate(rows) if row.agg_cost - start.agg_cost <= rows[-1].agg_cost / 4)
        before = tuple(steps[:first][-reference.memory:]) if has_turns else ()
        reached = reference.search({(start.node, before): 0})
        if has_turns and last < len(steps):
            last += 1
            history = tuple(steps[:last][-reference.memory:])
            best = reached[rows[last].node, history]
        else:
            best = min(cost for (vertex, _), cost in reached.items() if vertex == rows[last].node)
        assert close(rows[last].agg_cost - start.agg_cost, best)


@pytest.mark.parametrize("seed", range(6))
def test_alternatives_keep_their_three_promises(db, seed):
    reference, rng, others = make_town(db, seed, SIDE), random.Random(seed), 0
    for _ in range(8):
        start, end = rng.sample(reference.vertices, 2)
        stretch, overlap = rng.choice([1.1, 1.25, 2]), rng.choice([0.3, 0.8, 1])
        rows = db.rows("SELECT * FROM roadnet.path_alternatives('net', %s, %s, 4, %s, %s)",
                       start, end, stretch, overlap)
        paths = [list(path) for _, path in itertools.groupby(rows, lambda row: row.path_id)]
        costs, used = [path[-1].agg_cost for path in paths], set()
        assert close(costs[0] if paths else None, reference.distances(start)[end]) and len(paths) <= 4
        assert costs == sorted(costs) and len({tuple(row.edge for row in path) for path in paths}) == len(paths)
        for path, cost in zip(paths, costs):
            assert path[0].node == start and reference.is_legal([(r.node, r.edge, r.cost) for r in path[:-1]], end)
            assert cost <= stretch * costs[0] + 1e-9
            assert sum(row.cost for row in path if row.edge in used) <= overlap * cost + 1e-9
            if used:
                check_quarters(reference, path, seed % 2)
            used |= {row.edge for row in path}
        others += len(paths[1:])
    assert others >= 3


@pytest.mark.parametrize("seed", range(4))
def test_alternatives_and_directions_agree_with_the_route(db, seed):
    make_town(db, seed, SIDE)
    rng, routes = random.Random(seed), 0
    for _ in range(15):
        points = points_on(db, [(edge.id, rng.choice([0, 1, rng.random()])) for edge in rng.sample(db.edges(), 3)])
        rows = db.rows("SELECT * FROM roadnet.directions('net', %s::geometry[])", points)
        for route in db.rows("SELECT * FROM roadnet.route('net', %s::geometry[])", points):
            routes += 1
            assert close(sum(row.cost for row in rows), route.cost)
            assert close(sum(row.length_m for row in rows), route.length_m)
            assert [(row.leg, row.maneuver) for row in rows if row.maneuver in ("depart", "stop", "arrive")] == [
                (1, "depart"), (1, "stop"), (2, "depart"), (2, "arrive")]
        for row in db.rows("SELECT a.seq, a.cost, a.overlap, r.cost AS best, ST_Distance(ST_Boundary(a.geom), "
                           "ST_StartPoint(r.geom)) + ST_Distance(ST_EndPoint(a.geom), ST_EndPoint(r.geom)) AS gap "
                           "FROM (SELECT %s::geometry AS p, %s::geometry AS q) ends, roadnet.route('net', p, q) r, "
                           "roadnet.route_alternatives('net', p, q) a", *points[:2]):
            assert close(row.cost, row.best) if row.seq == 1 else row.best - 1e-9 <= row.cost <= 1.25 * row.best
            assert row.overlap <= 0.8 and (row.gap or 0) < 1e-6
    assert routes >= 5
