"""HiTi on random graphs, here and on foreign servers that lead back to this database."""
import random

import pytest

from checks import check_network
from graphs import COSTS, SHAPES, EdgeMaker
from reference import Reference

METHODS = ["hiti", "hiti_concurrent", "hiti_parallel"]


@pytest.mark.parametrize("costs", COSTS)
@pytest.mark.parametrize("shape", SHAPES)
def test_hiti_matches_the_reference(db, servers, shape, costs):
    rng = random.Random(f"{shape} {costs}")
    db.create_network(EdgeMaker(rng, costs).graph(shape, 300))
    db.run("SELECT roadnet.build_hiti('net', %s)", rng.choice([None, 2, 3, 5]))
    db.run("SELECT roadnet.distribute('net', %s::name[], %s)", servers, rng.randint(1, 2))
    check_network(db, Reference(db.edges()), rng, samples=3, methods=METHODS)
    db.run("SELECT roadnet.undistribute('net')")


def test_hiti_of_nothing_takes_in_edges(db, servers):
    rng = random.Random(1)
    db.create_network([])
    db.run("SELECT roadnet.build_hiti('net', 3); SELECT roadnet.distribute('net', %s::name[])", servers)
    db.run_on_edges("INSERT INTO edges VALUES %s", EdgeMaker(rng, "ties").graph("streets", 100))
    db.run("SELECT roadnet.refresh('net')")
    check_network(db, Reference(db.edges()), rng, methods=METHODS)
    db.run("SELECT roadnet.undistribute('net')")
