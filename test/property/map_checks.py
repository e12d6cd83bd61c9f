"""Checks of the query functions that take no method, on a network `net` whose edges are straight lines."""
import math
from collections import Counter

from reference import Reference, same_cost


def check_constrained(db, reference, start, end):
    allowed = Reference([edge for edge in reference.edges if edge.id % 5 != 0])
    rows = db.rows("SELECT * FROM roadnet.constrained_path('net', %s, %s, %s)", start, end, "id % 5 <> 0")
    assert bool(rows) == allowed.has_path(start, end)
    if rows:
        allowed.check_path(rows, start, end)
    rows = db.rows("SELECT * FROM roadnet.constrained_distances_from('net', %s)", start)
    assert {row.node for row in rows} == set(reference.distances_from(start))
    assert all(same_cost(row.agg_cost, reference.distance(start, row.node)) for row in rows)


def check_points(db, reference, rng):
    """From the middle of one edge to the middle of another, where no other line runs."""
    lines = Counter(frozenset((edge.source, edge.target)) for edge in reference.edges)
    alone = [edge for edge in reference.edges if lines[frozenset((edge.source, edge.target))] == 1
             and edge.source != edge.target and reference.halves(edge.id, edge.source, edge.target)]
    if len(alone) < 2:
        return
    first, last = rng.sample(alone, 2)
    leaving, arriving = (reference.halves(edge.id, edge.source, edge.target) for edge in (first, last))
    expected = min(out + reference.distance(head, tail) + into
                   for _, head, out in leaving for tail, _, into in arriving)
    limit = expected + 0.01 if expected < math.inf else 1e9
    [row] = db.rows("""
        SELECT (SELECT edge FROM roadnet.snap('net', a, 1, false)),
          (SELECT cost FROM roadnet.route('net', a, b, 1, false)),
          (SELECT max(agg_cost) FROM roadnet.route_steps('net', a, b, 1, false)) AS stepped,
          (SELECT agg_cost FROM roadnet.route_matrix('net', ARRAY[a], ARRAY[b], 1, false)),
          EXISTS (SELECT FROM roadnet.service_area('net', a, most, 'from', 1, false)
                  WHERE edge = last AND ST_DWithin(geom, b, 1e-6)) AS served,
          (SELECT ST_Covers(geom, b) FROM roadnet.isochrone('net', a, ARRAY[most], 'from', 1, false)) AS covered
        FROM (SELECT ST_LineInterpolatePoint(one.geom, 0.5), ST_LineInterpolatePoint(two.geom, 0.5), two.id, %s::float8
              FROM edges one, edges two WHERE (one.id, two.id) = (%s, %s)) AS ends (a, b, last, most)""",
                    limit, first.id, last.id)
    assert row.edge == first.id and row.served == (expected < math.inf)
    for found in row.cost, row.stepped, row.agg_cost:
        assert found is None if expected == math.inf else math.isclose(found, expected, abs_tol=1e-6)
    assert row.covered or expected == math.inf


def check_centrality(db, reference, samples):
    count = len(reference.vertices)
    closeness = dict(db.rows("SELECT node, harmonic FROM roadnet.closeness('net', %s)", count))
    betweenness = dict(db.rows("SELECT * FROM roadnet.betweenness('net', %s)", count))
    assert sorted(closeness) == sorted(betweenness) == reference.vertices
    for vertex in samples:
        ahead = reference.distances_from(vertex)
        assert same_cost(closeness[vertex] * max(count - 1, 1), sum(1 / cost for cost in ahead.values() if cost > 0))
        # It gets credit only from pairs that have a shortest path through it, and at most 1 from each.
        pairs = sum(same_cost(reference.distance(start, vertex) + rest, reference.distance(start, end))
                    for start in reference.vertices if reference.has_path(start, vertex)
                    for end, rest in ahead.items() if end not in (start, vertex))
        assert betweenness[vertex] <= pairs + 1e-6
