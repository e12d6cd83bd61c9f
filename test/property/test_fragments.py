"""Fragments on random graphs: answers, the rows that show the index, and repairs."""
import math
import random
from collections import defaultdict

import pytest

from checks import check_avoiding, check_network
from graphs import COSTS, SHAPES, EdgeMaker
from reference import Reference, same_cost

METHODS = ["fragments", "bsdm", "xhop"]


def check_bsdm(db, reference, rng):
    members = defaultdict(list)
    for row in db.rows("SELECT * FROM roadnet.boundary_sets('net')"):
        members[row.boundary_set].append(row.node)
    rows = db.rows("SELECT * FROM roadnet.bsdm('net')")
    assert len(rows) == len(members) ** 2
    for row in rng.sample(rows, min(len(rows), 100)):
        costs = [reference.distance(a, b) for a in members[row.from_set] for b in members[row.to_set]]
        assert same_cost(row.min_cost, min(costs)) and same_cost(row.max_cost, max(costs))
    for row in db.rows("SELECT * FROM roadnet.boundary_distances('net') LIMIT 100"):
        assert reference.distance(row.start_vid, row.end_vid) <= row.agg_cost * (1 + 1e-9) < math.inf


@pytest.mark.parametrize("costs", COSTS)
@pytest.mark.parametrize("shape", SHAPES)
def test_fragments_match_the_reference(db, shape, costs):
    rng = random.Random(f"{shape} {costs}")
    db.create_network(EdgeMaker(rng, costs).graph(shape, 300))
    db.run("SELECT roadnet.build_fragments('net', %s, 'both', %s)", rng.randint(10, 60), rng.randint(1, 4))
    reference = Reference(db.edges())
    assert db.value("SELECT sum(edge_count) FROM roadnet.fragments('net')") == len(reference.edges)
    check_network(db, reference, rng, samples=3, methods=METHODS)
    for method in METHODS:
        check_avoiding(db, reference, *(rng.choices(reference.vertices, k=5) for _ in range(2)), method)
    check_bsdm(db, reference, rng)

    db.run("UPDATE edges SET cost = 0.3 WHERE id IN (SELECT id FROM edges ORDER BY hashint8(id) LIMIT 9)")
    check_network(db, Reference(db.edges()), rng, samples=2, methods=["fragments"])
