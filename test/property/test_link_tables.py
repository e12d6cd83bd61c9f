"""Searches of the edge table by the caller's SQL, in every layout."""
import math
import random

import pytest

from graphs import COSTS, SHAPES, EdgeMaker
from reference import Reference, same_cost

LAYOUTS = ["auto", "topoc", "twpc_con", "twpc_wgt", "random"]
SPEND = "abs(id % 4)"


def least_cost_within(reference, start, end, budget):
    """Dijkstra on a copy of the graph for each amount spent."""
    layered = Reference([])
    for tail, arcs in list(reference.arcs.items()):
        for (edge, head), cost in arcs.items():
            for spent in range(budget + 1 - abs(edge) % 4):
                layered.arcs[tail, spent][edge, (head, spent + abs(edge) % 4)] = cost
    return min(layered.distance((start, 0), (end, spent)) for spent in range(budget + 1))


@pytest.mark.parametrize("costs", COSTS)
@pytest.mark.parametrize("shape", SHAPES)
def test_constrained_searches_match_the_reference(db, shape, costs):
    rng = random.Random(f"{shape} {costs}")
    directed = rng.random() < 0.8
    db.create_network(EdgeMaker(rng, costs).graph(shape, 300), directed)
    edges = db.edges()
    db.run("SELECT roadnet.cluster_links('net', %s)", rng.choice(LAYOUTS))
    assert db.edges() == edges and db.rows("SELECT * FROM roadnet.verify('net')") == []

    reference = Reference([edge for edge in edges if edge.id % 7 != 0], directed)
    turned = Reference([edge._replace(cost=edge.reverse_cost, reverse_cost=edge.cost) for edge in edges], directed)
    query = "SELECT * FROM roadnet.constrained_path('net', %s, %s, %s, %s, %s, %s, %s)"
    for start in rng.choices(reference.vertices, k=4):
        reached = reference.distances_from(start)
        rows = db.rows("SELECT * FROM roadnet.constrained_distances_from('net', %s, condition => %s)",
                       start, "id % 7 <> 0")
        assert {row.node for row in rows} == set(reached)
        assert all(same_cost(row.agg_cost, reached[row.node]) for row in rows)

        end = rng.choice(sorted(reached))
        if end == start:
            continue
        reference.check_path(db.rows(query, start, end, "id % 7 <> 0", None, None, None, None), start, end)
        turned.check_path(db.rows(query, end, start, None, "reverse_cost", "cost", None, None), end, start)
        budget = rng.randint(0, 25)
        rows = db.rows(query, start, end, "id % 7 <> 0", None, None, SPEND, budget)
        assert same_cost(rows[-1].agg_cost if rows else math.inf, least_cost_within(reference, start, end, budget))
        if rows:
            reference.check_walk(rows, start, end)
            assert sum(abs(row.edge) % 4 for row in rows[:-1]) <= budget
