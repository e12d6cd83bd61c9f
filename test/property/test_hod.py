"""The hod order on random graphs: when built, when stale and after a refresh."""
import random

import pytest

from checks import check_network
from graphs import COSTS, SHAPES, EdgeMaker
from reference import Reference


@pytest.mark.parametrize("costs", COSTS)
@pytest.mark.parametrize("shape", SHAPES)
def test_hod_matches_the_reference(db, shape, costs):
    rng = random.Random(f"{shape} {costs}")
    db.create_network(EdgeMaker(rng, costs).graph(shape, 500))
    db.run("SELECT roadnet.build_hierarchy('net', 'hod')")
    check_network(db, Reference(db.edges()), rng)
    db.run("UPDATE edges SET cost = 0.3 WHERE id IN (SELECT id FROM edges ORDER BY hashint8(id) LIMIT 9)")
    check_network(db, Reference(db.edges()), rng, samples=2, methods=["auto"])
    db.run("SELECT roadnet.refresh('net')")
    assert db.value("SELECT options->>'ordering' FROM roadnet.indexes") == "hod"
    check_network(db, Reference(db.edges()), rng, samples=2, methods=["hierarchy"])
