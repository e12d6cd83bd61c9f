"""Networks stay exact through random writes, savepoints, rollbacks and refreshes."""
import random

import pytest

from checks import check_network, check_vertices
from graphs import COSTS, SHAPES, EdgeMaker
from reference import Reference
from writes import Transactions, Writer


def follow_writes(db, seed, shape, costs, size, steps):
    rng = random.Random(seed)
    maker = EdgeMaker(rng, costs)
    directed = rng.random() < 0.8
    db.create_network(maker.graph(shape, size), directed, indexed=rng.random() < 0.7)
    writer = Writer(db, maker)
    transactions = Transactions(db, rng)

    def check(touched):
        near = [end for edge in touched for end in (edge.source, edge.target)]
        check_network(db, Reference(db.edges(), directed), rng, samples=2, near=near)

    for _ in range(steps):
        touched = writer.write()
        if rng.random() < 0.04:
            db.run(rng.choice(["SELECT roadnet.refresh('net')", "SELECT roadnet.build_hierarchy('net')"]))
        check(touched)
        if transactions.step():
            check(touched)
    reference = Reference(db.edges(), directed)
    check_vertices(db, reference, reference.vertices[:1] if size < 100 else [])


@pytest.mark.parametrize("costs", COSTS)
@pytest.mark.parametrize("shape", SHAPES)
def test_small_networks_follow_writes(db, shape, costs):
    follow_writes(db, f"{shape} {costs}", shape, costs, size=30, steps=20)


@pytest.mark.parametrize("shape, costs", list(zip(SHAPES, COSTS)))
def test_networks_of_many_pages_follow_writes(db, shape, costs):
    follow_writes(db, shape, shape, costs, size=1200, steps=12)


def test_a_network_grows_from_nothing(db):
    rng = random.Random(1)
    edges = EdgeMaker(rng, "ties").graph("streets", 150)
    db.create_network([])
    for count, edge in enumerate(edges, 1):
        db.run_on_edges("INSERT INTO edges VALUES %s", [edge])
        if count % 25 == 0:
            check_network(db, Reference(edges[:count]), rng, near=[edge.source])
