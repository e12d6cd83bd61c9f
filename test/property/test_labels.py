"""Every scheme of labels on random graphs: when built, through writes that they follow, when stale and refreshed."""
import math
import random

import pytest

from checks import QUERY_CHECKS, check_network, same_cost
from graphs import COSTS, SHAPES, EdgeMaker
from reference import Reference
from test_turns import Town
from writes import Transactions

SCHEMES = ["gl", "dl", "ndl"]


def build_labels(db, rng, scheme):
    db.run("SELECT roadnet.build_labels('net', %s, %s, %s)", scheme, rng.randint(2, 12), rng.randint(2, 12))


def write_in_place(db, rng, edges):
    """Changes, closes or deletes a few of the edges. Returns one of their ends."""
    edge, *others = rng.sample(edges, rng.choice([1, 1, 3]))
    whole = float(rng.randint(0, 1000))
    costs = rng.choice([
        (whole, whole), (0.0, 0.0),
        (whole, float(rng.randint(0, 9))), (-1.0, whole),  # the directions differ
        (0.1, 0.1), (2.0**24 + 1, 2.0**24 + 1), (1e39, 1e39),  # 4 bytes cannot hold these
        (2.0**24, 2.0**24),  # nor sums with this
        (rng.random(), rng.random()), (-1.0, -1.0), None])
    ids = [one.id for one in (edge, *others)]
    if costs is None:
        db.run("DELETE FROM edges WHERE id = ANY (%s)", ids)
    else:
        db.run("UPDATE edges SET cost = %s, reverse_cost = %s WHERE id = ANY (%s)", *costs, ids)
    return edge.source


def check_labels(db, distances_from, starts, ends):
    """The method is named, so stale labels are an error."""
    assert db.rows("SELECT * FROM roadnet.verify('net')") == []
    for start in starts:
        expected = distances_from(start)
        rows = db.rows("SELECT b, coalesce(roadnet.distance('net', %s, b, 'labels'), 'Infinity') AS cost "
                       "FROM unnest(%s::bigint[]) AS b", start, ends)
        assert [row for row in rows if not same_cost(row.cost, expected.get(row.b, math.inf))] == []


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("shape", SHAPES)
def test_labels_match_the_reference(db, shape, scheme):
    rng = random.Random(f"{shape} {scheme}")
    db.create_network(EdgeMaker(rng, rng.choice(sorted(COSTS))).graph(shape, 400))
    build_labels(db, rng, scheme)
    for _ in range(2):
        reference = Reference(db.edges())
        starts, ends = rng.choices(reference.vertices, k=10), rng.choices(reference.vertices, k=12)
        for check in QUERY_CHECKS:
            check(db, reference, "labels", starts, ends)
        db.run("UPDATE edges SET cost = %s WHERE id IN (SELECT id FROM edges ORDER BY hashint8(id) LIMIT 200)",
               rng.random())
        assert not db.value("SELECT is_current FROM roadnet.indexes WHERE network = 'net' AND index = 'labels'")
        check_network(db, Reference(db.edges()), rng, samples=2)
        db.run("SELECT roadnet.refresh('net')")


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("shape", SHAPES)
def test_labels_follow_writes(db, shape, scheme):
    """They start in their smallest form: two-way, with whole costs."""
    rng = random.Random(f"writes {shape} {scheme}")
    edges = [edge._replace(cost=cost, reverse_cost=cost) for edge in EdgeMaker(rng, "whole").graph(shape, 250)
             for cost in [float(rng.randint(0, 3 if shape == "sparse" else 1000))]]
    db.create_network(edges)
    build_labels(db, rng, scheme)
    transactions = Transactions(db, rng)
    for _ in range(20):
        near = write_in_place(db, rng, edges)
        transactions.step()
        reference = Reference(db.edges())
        starts = [rng.choice(reference.vertices)] + [near] * (near in reference.vertices)
        check_labels(db, reference.distances_from, starts, reference.vertices)
    for check in QUERY_CHECKS:
        check(db, reference, "labels", starts, rng.choices(reference.vertices, k=8))


@pytest.mark.parametrize("seed", range(9))
def test_labels_follow_writes_with_turns(db, seed):
    """A direction that was closed at the build would be a new vertex of the hierarchy, so it stays closed."""
    town = Town(db, seed)
    rng = town.rng
    build_labels(db, rng, SCHEMES[seed // 3])
    two_way = [edge for edge in db.edges() if all(cost is not None and 0 <= cost < math.inf for cost in edge[3:])]
    transactions = Transactions(db, rng)
    for step in range(12):
        if step % 4 == 3 or len(two_way) < 3:
            db.run("UPDATE turns SET cost = %s WHERE n %% 20 = %s", rng.choice([None, 0.0, 0.7]), step)
        else:
            write_in_place(db, rng, two_way)
        transactions.step()
        reference = town.reference()
        check_labels(db, reference.distances, rng.sample(reference.vertices, 2), reference.vertices)
    town.check(["labels"])
