"""Networks stay exact through random writes, savepoints, rollbacks and refreshes."""
import random

import psycopg2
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


def test_a_write_of_every_cost_misses_no_other_change(db):
    """Such a write is first tried as one of costs alone."""
    rng = random.Random(2)
    maker = EdgeMaker(rng, "whole")
    edges = maker.graph("streets", 500)
    db.create_network(edges, indexed=False)
    loop = next(edge for edge in edges if edge.source == edge.target)
    plain, other = [edge for edge in edges if edge.source != edge.target][:2]

    def write(old, new):
        kept = ", ".join(f"{column} = CASE id WHEN {old.id} THEN {getattr(new, column)} ELSE {column} END"
                         for column in ("id", "source", "target"))
        db.run(f"UPDATE edges SET cost = abs(id % 97) + 0.5, reverse_cost = abs(id % 89), {kept}")

    for old, new in [(plain, plain), (plain, plain._replace(source=plain.target, target=plain.source)),
                     (plain, plain._replace(source=loop.source)), (plain, plain._replace(target=loop.source)),
                     (plain, plain._replace(target=plain.source)), (loop, loop._replace(target=other.target)),
                     (plain, plain._replace(id=maker.new_id()))]:
        db.run("BEGIN")
        write(old, new)
        check_network(db, Reference(db.edges()), rng, samples=1, near=old[1:3], methods=["hierarchy"])
        db.run("ROLLBACK")
    with pytest.raises(psycopg2.Error, match="is repeated"):
        write(plain, other)


def test_a_network_grows_from_nothing(db):
    rng = random.Random(1)
    edges = EdgeMaker(rng, "ties").graph("streets", 150)
    db.create_network([])
    for count, edge in enumerate(edges, 1):
        db.run_on_edges("INSERT INTO edges VALUES %s", [edge])
        if count % 25 == 0:
            check_network(db, Reference(edges[:count]), rng, near=[edge.source])
