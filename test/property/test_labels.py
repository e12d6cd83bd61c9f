"""Every scheme of labels on random graphs, when built, when stale and after a refresh."""
import random

import pytest

from checks import QUERY_CHECKS, check_network
from graphs import COSTS, SHAPES, EdgeMaker
from reference import Reference


@pytest.mark.parametrize("scheme", ["gl", "dl", "ndl"])
@pytest.mark.parametrize("shape", SHAPES)
def test_labels_match_the_reference(db, shape, scheme):
    rng = random.Random(f"{shape} {scheme}")
    db.create_network(EdgeMaker(rng, rng.choice(sorted(COSTS))).graph(shape, 400))
    db.run("SELECT roadnet.build_labels('net', %s, %s, %s)", scheme, rng.randint(2, 20), rng.randint(2, 12))
    for _ in range(2):
        reference = Reference(db.edges())
        starts, ends = rng.choices(reference.vertices, k=10), rng.choices(reference.vertices, k=12)
        for check in QUERY_CHECKS:
            check(db, reference, "labels", starts, ends)
        db.run("UPDATE edges SET cost = 0.3 WHERE id IN (SELECT id FROM edges ORDER BY hashint8(id) LIMIT 9)")
        check_network(db, Reference(db.edges()), rng, samples=2)
        db.run("SELECT roadnet.refresh('net')")
