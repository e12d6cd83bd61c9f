"""Conditions, penalties and times of day, against a search that knows nothing of estimates."""
import heapq
import math
import random
from datetime import datetime, timedelta

import pytest

from graphs import Edge
from test_points import close, create_grid, place_points
from test_turns import Town

MONDAY = datetime(1999, 12, 27)
DAY = 86400


def arrival(clock, work, factors):
    """Walks slice by slice."""
    if not factors:
        return clock + work
    if work > 0 and all(factor == math.inf for factor in factors):
        return math.inf
    length = (7 * DAY if len(factors) >= 168 else DAY) / len(factors)
    number = math.floor(clock / length)
    while work > 0:
        factor = max(factors[number % len(factors)] or 1, 1)
        number += 1
        if work * factor <= number * length - clock:
            return clock + work * factor
        work -= (number * length - clock) / factor
        clock = number * length
    return clock


def earliest(edges, slowdowns, start, clock):
    arcs = {}
    for edge in edges:
        for tail, head, cost, factors in ((edge.source, edge.target, edge.cost, slowdowns[edge.id][0]),
                                          (edge.target, edge.source, edge.reverse_cost, slowdowns[edge.id][1])):
            if cost >= 0:
                arcs.setdefault(tail, []).append((head, cost, factors))
    clock %= 7 * DAY
    times, queue = {}, [(clock, start)]
    while queue:
        now, vertex = heapq.heappop(queue)
        if vertex not in times and now < math.inf:
            times[vertex] = now
            for head, cost, factors in arcs.get(vertex, []):
                heapq.heappush(queue, (arrival(now, cost, factors), head))
    return {vertex: time - clock for vertex, time in times.items()}


def add_slowdowns(db, rng, edges):
    def factors(count):
        return [rng.choice([None, 0.5, 1.0, 1.0, 1.5, 2.0, 8.0, math.inf]) for _ in range(count)]

    kinds = [None, [], [math.inf], [2.0], factors(24), factors(96), factors(167), factors(168), factors(2016)]
    slowdowns = {edge.id: (rng.choice(kinds), rng.choice(kinds)) for edge in edges}
    db.run("ALTER TABLE edges ADD slow real[], ADD reverse_slow numeric[]")
    for kind in kinds:
        for column, side in ("slow", 0), ("reverse_slow", 1):
            db.run(f"UPDATE edges SET {column} = %s::float8[] WHERE id = ANY (%s)",
                   kind, [id for id, pair in slowdowns.items() if pair[side] is kind])
    return slowdowns


# Before midnight, before the week's end, and before PostgreSQL's epoch.
CLOCKS = [DAY - 300, 1400 * 7 * DAY - 500, 3 * DAY + 8 * 3600 + 0.5, -2 * DAY - 100]


@pytest.mark.parametrize("options", ["", ", hierarchy => 'none'", ", u_turn_cost => 0"])
@pytest.mark.parametrize("clock", CLOCKS)
def test_timed_paths_arrive_earliest(db, clock, options):
    rng = random.Random(clock)
    edges = create_grid(db, rng)
    slowdowns = add_slowdowns(db, rng, edges)
    db.run(f"SELECT roadnet.create_network('net', 'edges', replace => true{options})")
    start = rng.choice(edges).source
    expected = earliest([edge for edge in edges if edge.id % 23], slowdowns, start, clock)
    query = "SELECT max(agg_cost) FROM roadnet.timed_path('net', %s, %s, %s, 'slow', 'id %% 23 <> 0')"
    for end in rng.sample(sorted({edge.target for edge in edges} - {start}), 12):
        assert close(db.value(query, start, end, MONDAY + timedelta(seconds=clock)), expected.get(end, math.inf))
    end = max(expected)
    arrivals = [later + (db.value(query, start, end, MONDAY + timedelta(seconds=clock + later)) or 0)
                for later in range(0, 2000, 170)]
    assert all(first <= second + 1e-6 for first, second in zip(arrivals, arrivals[1:]))


@pytest.mark.parametrize("options", ["", ", u_turn_cost => 0"])
@pytest.mark.parametrize("seed", range(2))
def test_timed_routes_between_points(db, seed, options):
    rng = random.Random(seed)
    edges = create_grid(db, rng)
    slowdowns = add_slowdowns(db, rng, edges)
    db.run(f"SELECT roadnet.create_network('net', 'edges', replace => true{options})")
    points, cut_edges = place_points(edges, rng, 6)
    for start, point in enumerate(points, 1):
        expected = earliest(cut_edges, slowdowns, -start, CLOCKS[seed])
        for end, other in enumerate(points, 1):
            cost = db.value("SELECT max(cost) FROM roadnet.constrained_route('net', %s::geometry, %s::geometry, "
                            "depart_at => %s, slowdown_column => 'slow', connected => false)",
                            point, other, MONDAY + timedelta(seconds=CLOCKS[seed]))
            assert close(cost, expected.get(-end, math.inf))


@pytest.mark.parametrize("seed", range(4))
def test_a_condition_and_a_penalty_act_as_the_same_costs_stored(db, seed):
    rng = random.Random(seed)
    edges = create_grid(db, rng)
    db.run("CREATE TABLE turns AS SELECT from_edge, via_vertex, to_edge, (ARRAY[NULL, 9])[1 + from_edge % 2] AS cost "
           "FROM roadnet.junction_turns('net') WHERE (from_edge + 3 * to_edge) % 11 = 0; "
           "CREATE TABLE dearer AS SELECT * FROM edges WHERE id % 19 <> 0; "
           "UPDATE dearer SET cost = CASE WHEN cost < 0 THEN -1 ELSE cost + greatest(id % 50 - 20, 0) END, "
           "reverse_cost = CASE WHEN reverse_cost < 0 THEN -1 ELSE reverse_cost + greatest(id % 50 - 20, 0) END")
    options = ", turns => 'turns', u_turn_cost => 30" if seed % 2 else ""
    db.run(f"SELECT roadnet.create_network('net', 'edges', replace => true{options}), "
           f"roadnet.create_network('dearer', 'dearer'{options})")
    points, _ = place_points([edge if edge.id % 19 else Edge(*edge[:3], -1, -1) for edge in edges], rng, 6)
    terms = "'id %% 19 <> 0', 'id %% 50 - 20'"
    for point in points:
        for other in points:
            [row] = db.rows(f"""
                SELECT ours.cost, stored.cost AS expected, ST_Equals(ours.geom, stored.geom) IS NOT FALSE AS same
                FROM geometry(%s) a CROSS JOIN geometry(%s) b
                  LEFT JOIN roadnet.constrained_route('net', a, b, {terms}, connected => false) ours ON true
                  LEFT JOIN roadnet.route('dearer', a, b, connected => false) stored ON true""", point, other)
            assert close(row.cost, math.inf if row.expected is None else row.expected) and row.same
    for direction in "from", "to":
        shares = db.rows(f"""
            SELECT ST_Area(ST_SymDifference(ours.geom, stored.geom)) / ST_Area(stored.geom) AS share
            FROM geometry(%s) p,
              roadnet.constrained_isochrone('net', p, '{{400, 900}}', {terms}, direction => %s, margin => 30) ours
              JOIN roadnet.isochrone('dearer', p, '{{400, 900}}', %s, margin => 30) stored USING (seq)""",
                         points[0], direction, direction)
        assert len(shares) == 2 and all(row.share < 0.1 for row in shares)


@pytest.mark.parametrize("seed", range(10))
def test_the_guided_search_agrees_with_the_search_of_the_table(db, seed):
    town = Town(db, seed)
    if seed % 2:
        db.run("SELECT roadnet.create_network('net', 'edges', replace => true)")
    db.run("SELECT roadnet.create_network('plain', 'edges', hierarchy => 'none', turns => %s, u_turn_cost => %s)",
           *((None, None) if seed % 2 else ("turns", town.u_turn_cost)))
    query = ("SELECT max(agg_cost) FROM roadnet.constrained_path(%s, %s, %s, 'hashint8(id) %% 9 <> 0', "
             "budget_expression => 'abs(hashint8(id) %% 5)', budget => %s)")
    for _ in range(8):
        town.write()
        for _ in range(10):
            first, second = town.rng.sample(db.edges(), 2)
            arguments = first.source, second.target, town.rng.choice([4, 9, 15, 1000])
            expected = db.value(query, "plain", *arguments)
            assert close(db.value(query, "net", *arguments), math.inf if expected is None else expected)
