"""Catchments, accessibility and edge flows, against sums over the plain functions."""
import math
import random
from collections import Counter

import pytest

from graphs import COSTS, SHAPES, EdgeMaker
from reference import same_cost
from test_turns import Town

DECAYS = {"none": lambda _: 1, "linear": lambda part: max(1 - part, 0), "exponential": lambda part: math.exp(-part)}


def costs_of(db, ends, direction):
    """For each of the ends, every vertex's cost to it or from it."""
    costs = {end: {} for end in ends}
    query = f"""SELECT e, node, agg_cost
                FROM unnest(%s::bigint[]) AS e, roadnet.distances_{direction}('net', e, method => 'dijkstra')"""
    for end, node, cost in db.rows(query, list(costs)):
        costs[end][node] = cost
    return costs


def limit_among(rng, costs):
    """It lies between two costs, so rounding cannot matter."""
    found = sorted({cost for reached in costs.values() for cost in reached.values()})
    return rng.choice([(low + high) / 2 for low, high in zip(found, found[1:]) if high > low * 1.000001] or [1e300])


def check_catchments(db, rng, vertices):
    for direction, count in ("to", 4), ("from", 4), (rng.choice(["to", "from"]), 40):
        facilities = rng.choices(vertices, k=count)
        costs = costs_of(db, facilities, direction)
        offers = {}
        for facility, reached in costs.items():
            for node, cost in reached.items():
                offers.setdefault(node, []).append((cost, facility))
        for limit in math.inf, limit_among(rng, costs):
            rows = db.rows("SELECT * FROM roadnet.catchments('net', %s::bigint[], %s, %s)",
                           facilities, limit, direction)
            assert sorted(row.node for row in rows) == sorted(v for v in offers if min(offers[v])[0] <= limit)
            for node, facility, cost in rows:
                least, first = min(offers[node])
                assert same_cost(cost, least) and same_cost(costs[facility][node], least)
                # Only whole costs tie exactly.
                assert facility == node if node in costs else facility <= first or not least.is_integer()


def check_accessibility(db, rng, vertices):
    targets = rng.choices(vertices, k=rng.choice([3, 90]))
    weights = [rng.choice([None, 0.0, 1.0, rng.uniform(0, 50), rng.uniform(0, 50)]) for _ in targets]
    costs = costs_of(db, targets, "to")
    for decay, share in DECAYS.items():
        limit = limit_among(rng, costs)
        scale = None if decay == "none" else rng.choice([None, limit / 3, limit * 2])
        expected = dict.fromkeys(vertices, 0)
        for target, weight in zip(targets, weights):
            for node, cost in costs[target].items():
                expected[node] += (weight or 0) * share(cost / (scale or limit)) if cost <= limit else 0
        rows = db.rows("SELECT * FROM roadnet.accessibility('net', %s::bigint[], %s::float8[], %s, %s, %s)",
                       targets, weights, limit, decay, scale)
        assert len(rows) == len(expected) and dict(rows) == pytest.approx(expected, rel=1e-9, abs=1e-9)


def check_flows(db, rng, vertices):
    """The amounts take the very paths of shortest_path_batch, also where paths tie."""
    pairs = sorted(zip(rng.choices(rng.choices(vertices, k=25), k=150), rng.choices(vertices, k=150)))
    if db.value("SELECT method FROM roadnet.explain_path('net', %s, %s)", *pairs[0]) == "dijkstra":
        # Its search goes on from one end to the next, so with turns a tie depends on their order.
        pairs = list(dict(pairs).items())
    starts, ends = map(list, zip(*pairs, *pairs[:5]))
    amounts = [rng.choice([None, 0, 1, 7, rng.randrange(1000)]) for _ in starts]
    edges = {edge.id: edge for edge in db.edges()}
    expected = Counter()
    for step in db.rows("SELECT * FROM roadnet.shortest_path_batch('net', %s::bigint[], %s::bigint[]) WHERE edge <> -1",
                        starts, ends):
        expected[step.edge, step.node == edges[step.edge].source] += amounts[step.path_id - 1] or 0
    rows = db.rows("SELECT * FROM roadnet.edge_flows('net', %s::bigint[], %s::bigint[], %s::float8[])",
                   starts, ends, amounts)
    found = Counter()
    for edge, forward, backward in rows:
        found[edge, True] += forward
        # The rows of a path do not say which way it goes round a loop.
        found[edge, edges[edge].source == edges[edge].target] += backward
    assert +found == +expected
    assert [row.edge for row in rows] == sorted({edge for edge, _ in +expected})


def check_analysis(db, rng):
    vertices = [row.id for row in db.rows("SELECT id FROM roadnet.vertices('net') ORDER BY id")]
    for check in check_catchments, check_accessibility, check_flows:
        check(db, rng, vertices)


@pytest.mark.parametrize("order", ["separator", "hod"])
@pytest.mark.parametrize("seed", range(10))
def test_analysis_matches_the_plain_functions(db, order, seed):
    rng = random.Random(seed)
    shape, costs = list(SHAPES)[seed % 5], list(COSTS)[(seed + seed // 5 * 2) % 5]
    maker = EdgeMaker(rng, costs)
    db.create_network(maker.graph(shape, 60 if shape == "dense" else 200))
    db.run("SELECT roadnet.build_hierarchy('net', %s)", order)
    check_analysis(db, rng)
    # New edges bend the separator order, and leave the other stale.
    ends = [edge.source for edge in db.edges()] + [-5, -6] * 20
    for _ in range(4):
        db.run_on_edges("INSERT INTO edges VALUES %s", [maker.edge(*rng.choices(ends, k=2)) for _ in range(2)])
    db.run("DELETE FROM edges WHERE id IN (SELECT id FROM edges ORDER BY hashint8(id) LIMIT 5)")
    assert db.value("SELECT is_current FROM roadnet.indexes WHERE network = 'net'") == (order == "separator")
    check_analysis(db, rng)


@pytest.mark.parametrize("seed", range(12))
def test_analysis_obeys_the_turns(db, seed):
    town = Town(db, seed, hierarchy=["separator", "hod", "separator", "none", "hod"][seed % 5])
    check_analysis(db, town.rng)
    for _ in range(5):
        town.write()
    check_analysis(db, town.rng)


@pytest.mark.parametrize("order", ["separator", "hod"])
@pytest.mark.parametrize("u_turn_cost", [None, 3])
def test_a_grid_is_swept_with_little_memory(db, order, u_turn_cost):
    """It is large enough that no short search answers first, and the flows are passed down many times."""
    db.run("CREATE TABLE edges AS SELECT * FROM test.grid(36)")
    db.run("SELECT roadnet.create_network('net', 'edges', hierarchy => %s, u_turn_cost => %s)", order, u_turn_cost)
    db.run("SET maintenance_work_mem = '1MB'")
    check_analysis(db, random.Random(order))
