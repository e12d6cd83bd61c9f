"""Compares each query function on the network `net` with the reference.

A new method joins by its entry in METHODS, and a new query function by its entry in QUERY_CHECKS.
"""
import math
from collections import defaultdict
from itertools import groupby, product

from reference import same_cost

METHODS = ["auto", "dijkstra", "hierarchy"]


def paths_in(rows, key):
    assert [row.seq for row in rows] == list(range(1, len(rows) + 1))
    return [(name, list(path)) for name, path in groupby(rows, key)]


def routable_pairs(reference, starts, ends):
    return sorted({pair for pair in product(starts, ends) if reference.has_path(*pair)})


def check_paths(reference, rows, starts, ends):
    paths = paths_in(rows, lambda row: (row.start_vid, row.end_vid))
    assert [pair for pair, _ in paths] == routable_pairs(reference, starts, ends)
    for pair, path in paths:
        reference.check_path(path, *pair)


def check_numbered_paths(reference, rows, pairs, last_edge=-1):
    paths = paths_in(rows, lambda row: row.path_id)
    routable = [number for number, pair in enumerate(pairs, 1) if reference.has_path(*pair)]
    assert [number for number, _ in paths] == routable
    for number, path in paths:
        reference.check_path(path, *pairs[number - 1], last_edge=last_edge if number == paths[-1][0] else -1)


def check_distance(db, reference, method, starts, ends):
    query = """SELECT a, b, roadnet.distance('net', a, b, %s), explained.agg_cost
               FROM unnest(%s) AS a, unnest(%s) AS b, roadnet.explain_path('net', a, b, %s) AS explained"""
    rows = db.rows(query, method, starts, ends, method)
    assert len(rows) == len(starts) * len(ends)
    for start, end, *answers in rows:
        expected = reference.distance(start, end)
        for found in answers:
            assert found is None if expected == math.inf else same_cost(found, expected), (start, end)


def check_shortest_path(db, reference, method, starts, ends):
    query = "SELECT * FROM roadnet.shortest_path('net', %s, %s, %s)"
    everything = db.rows(query, starts, ends, method)
    check_paths(reference, everything, starts, ends)
    # Ties break the same way, whichever form asks.
    start, end = starts[0], ends[-1]
    for first, second, some_starts, some_ends in [
        (start, end, [start], [end]), (start, ends, [start], ends), (starts, end, starts, [end])
    ]:
        expected = [row for row in everything if row.start_vid in some_starts and row.end_vid in some_ends]
        assert [row[1:] for row in db.rows(query, first, second, method)] == [row[1:] for row in expected]


def check_batch(db, reference, method, starts, ends):
    ends = ends[-len(starts):]
    rows = db.rows("SELECT * FROM roadnet.shortest_path_batch('net', %s, %s, %s)", starts, ends, method)
    check_numbered_paths(reference, rows, list(zip(starts, ends)))
    for start, end in list(zip(starts, ends))[:3]:
        edges = db.value("SELECT roadnet.path_edges('net', %s, %s, %s)", start, end, method)
        steps = db.rows("SELECT edge FROM roadnet.shortest_path('net', %s, %s, %s)", start, end, method)
        assert (edges or []) == [step.edge for step in steps[:-1]]


def check_via(db, reference, method, starts, ends):
    rows = db.rows("SELECT * FROM roadnet.shortest_path_via('net', %s, %s)", starts, method)
    check_numbered_paths(reference, rows, list(zip(starts, starts[1:])), last_edge=-2)
    travelled = 0
    for row in rows:
        assert same_cost(row.route_agg_cost, travelled)
        travelled += row.cost


def check_matrix(db, reference, method, starts, ends):
    rows = db.rows("SELECT * FROM roadnet.distance_matrix('net', %s, %s, %s)", starts, ends, method)
    assert [row[:2] for row in rows] == routable_pairs(reference, starts, ends)
    for start, end, found in rows:
        assert same_cost(found, reference.distance(start, end)), (start, end)


def check_array(db, reference, method, starts, ends):
    """Also against every vertex, so that no wrong cost on the way from these starts can hide."""
    for columns in ends, reference.vertices:
        array = db.value("SELECT roadnet.distance_array('net', %s, %s, %s)", starts, columns, method)
        for start, row in zip(starts, array, strict=True):
            for end, found in zip(columns, row, strict=True):
                assert same_cost(found, reference.distance(start, end)), (start, end)


QUERY_CHECKS = [check_distance, check_shortest_path, check_batch, check_via, check_matrix, check_array]


def check_avoiding(db, reference, starts, ends, method="auto"):
    """Avoids edges that the free paths use."""
    query = "SELECT * FROM roadnet.shortest_path('net', %s, %s, %s, %s::bigint[])"
    avoided = sorted({row.edge for row in db.rows(query, starts, ends, method, []) if row.edge != -1})[::4]
    check_paths(reference.without(avoided), db.rows(query, starts, ends, method, avoided), starts, ends)


def check_reach(db, reference, method, start, others):
    """The trees out of and into a vertex. The limit lies between two costs, so rounding cannot matter."""
    expected = reference.distances_from(start)
    costs = sorted(expected.values())
    gaps = [(low + high) / 2 for low, high in zip(costs, costs[1:]) if not same_cost(low, high)]
    limit = gaps[len(gaps) // 2] if gaps else math.inf
    rows = db.rows("SELECT * FROM roadnet.distances_from('net', %s, %s, %s)", start, limit, method)
    assert sorted(row.node for row in rows) == sorted(v for v, cost in expected.items() if cost <= limit)
    for row in rows:
        assert same_cost(row.agg_cost, expected[row.node])
        assert row.node == start or row.cost == reference.arcs[row.pred][row.edge, row.node]

    rows = db.rows("SELECT * FROM roadnet.distances_to('net', %s, method => %s)", start, method)
    towards = {row.node: row for row in rows}
    for other in others:
        found = towards[other].agg_cost if other in towards else math.inf
        assert same_cost(found, reference.distance(other, start))
    for row in towards.values():
        assert row.node == start or row.cost == reference.arcs[row.node][row.edge, row.succ]


def check_nearest(db, reference, starts, ends):
    # With a limit it searches; without one it may take a matrix.
    for limit in math.inf, 1e300:
        rows = db.rows("SELECT * FROM roadnet.nearest('net', %s, %s, 3, %s)", starts, ends, limit)
        for start in set(starts):
            costs = sorted(reference.distance(start, end) for end in set(ends))
            own = [row for row in rows if row.start_vid == start]
            for row, cost in zip(own, [cost for cost in costs if cost < math.inf][:3], strict=True):
                assert same_cost(row.agg_cost, cost)
                assert same_cost(cost, reference.distance(start, row.end_vid))


def check_vertices(db, reference, samples):
    rows = db.rows("SELECT id, component FROM roadnet.vertices('net') ORDER BY id")
    assert [row.id for row in rows] == reference.vertices
    members = defaultdict(set)
    for vertex, component in rows:
        members[component].add(vertex)
    sizes = [len(members[number]) for number in range(1, len(members) + 1)]
    assert sizes == sorted(sizes, reverse=True) and sum(sizes) == len(rows)
    for vertex in samples:
        assert reference.component(vertex) in members.values()


def check_bookkeeping(db, reference):
    assert db.rows("SELECT * FROM roadnet.verify('net')") == []
    status = db.rows("SELECT vertex_count, edge_count, is_current FROM roadnet.networks WHERE name = 'net'")
    assert status == [(len(reference.vertices), len(reference.edges), True)]


def check_network(db, reference, rng, samples=5, near=(), methods=METHODS):
    """Runs every check by every method, between random vertices and some of those `near` a change."""
    check_bookkeeping(db, reference)
    if not reference.vertices:
        return
    near = sorted(set(near) & set(reference.vertices)) or reference.vertices
    starts = rng.choices(near, k=2) + rng.choices(reference.vertices, k=samples)
    ends = rng.choices(near, k=2) + rng.choices(reference.vertices, k=samples + 1)
    for method, check in product(methods, QUERY_CHECKS):
        check(db, reference, method, starts, ends)
    check_avoiding(db, reference, starts, ends)
    for method in sorted(set(methods) & set(METHODS)):
        check_reach(db, reference, method, starts[0], starts)
    check_nearest(db, reference, starts, ends)
