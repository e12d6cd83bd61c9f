"""Every method and query function on freshly built random graphs."""
import random

import pytest

from checks import METHODS, check_network, check_vertices
from graphs import COSTS, SHAPES, EdgeMaker
from reference import Reference, same_cost


@pytest.mark.parametrize("size", [6, 60, 900])
@pytest.mark.parametrize("costs", COSTS)
@pytest.mark.parametrize("shape", SHAPES)
def test_queries_match_the_reference(db, shape, costs, size):
    rng = random.Random(f"{shape} {costs} {size}")
    reference = Reference(EdgeMaker(rng, costs).graph(shape, size), directed=rng.random() < 0.8)
    db.create_network(reference.edges, reference.directed)
    check_network(db, reference, rng, samples=10)
    check_vertices(db, reference, rng.choices(reference.vertices, k=5) if size < 100 else [])


@pytest.mark.parametrize("shape", SHAPES)
def test_ties_break_the_same_way_after_a_rewrite_and_a_refresh(db, shape):
    rng = random.Random(shape)
    reference = Reference(EdgeMaker(rng, "ties").graph(shape, 400))
    db.create_network(reference.edges)
    vertices = rng.choices(reference.vertices, k=15)

    def paths():
        query = "SELECT * FROM roadnet.shortest_path('net', %s, %s, %s)"
        return [db.rows(query, vertices, vertices, method) for method in METHODS]

    before = paths()
    db.run("CREATE INDEX by_cost ON edges (cost); CLUSTER edges USING by_cost")
    db.run("SELECT roadnet.refresh('net')")
    assert paths() == before


@pytest.mark.parametrize("shape", SHAPES)
def test_shortcuts_keep_all_distances(db, shape):
    rng = random.Random(shape)
    reference = Reference(EdgeMaker(rng, "fractions").graph(shape, 200))
    db.create_network(reference.edges)
    query = "SELECT row_number() OVER (), source, target, cost, -1 FROM roadnet.shortcuts('net')"
    arcs = Reference(db.edges(query))
    for start in rng.choices(reference.vertices, k=10):
        for end in reference.vertices:
            assert same_cost(arcs.distance(start, end), reference.distance(start, end))
