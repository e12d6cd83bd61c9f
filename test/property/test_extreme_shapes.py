"""Shapes on which a quadratic or recursive build would never finish. Arithmetic gives their answers."""
import math

import pytest

from checks import METHODS


def build(db, count, source, target):
    """Edge n costs 1 forwards and 2 backwards."""
    db.run(f"""CREATE UNLOGGED TABLE edges AS
               SELECT n AS id, {source} AS source, {target} AS target, 1 AS cost, 2 AS reverse_cost
               FROM generate_series(1, {count}) AS n""")
    db.run("SELECT roadnet.create_network('net', 'edges')")


def assert_routes(db, expected):
    """`expected` gives the cost and the number of edges for each pair of vertices."""
    query = """SELECT roadnet.distance('net', a, b, method), (SELECT count(*) FILTER (WHERE edge <> -1)
                 FROM roadnet.shortest_path('net', a, b, method))
               FROM (VALUES (%s, %s, %s)) AS call (a, b, method)"""
    for method in METHODS:
        assert {pair: tuple(db.rows(query, *pair, method)[0]) for pair in expected} == expected


def component_count(db):
    return db.value("SELECT max(component) FROM roadnet.vertices('net')")


def test_star(db):
    build(db, 100_000, "0", "n")
    assert_routes(db, {(1, 100_000): (3, 2), (0, 77): (1, 1), (77, 0): (2, 1)})
    db.run("UPDATE edges SET cost = 5 WHERE id = 77; INSERT INTO edges VALUES (0, 0, -1, 4, -1)")
    assert_routes(db, {(1, 77): (7, 2), (1, -1): (6, 2), (-1, 1): (None, 0)})
    assert component_count(db) == 2


def test_chain(db):
    length = 1_000_000
    build(db, length, "n - 1", "n")
    assert_routes(db, {(0, length): (length, length), (400_000, 399_000): (2000, 1000)})
    assert component_count(db) == 1
    db.run("UPDATE edges SET cost = -1 WHERE id = 500000")
    db.run("INSERT INTO edges VALUES (0, 10, %s, 7, -1)", length - 10)
    assert_routes(db, {(0, length): (27, 21), (499_999, 500_001): (2 * (length - 22) + 7, length - 21)})


def test_islands(db):
    build(db, 100_000, "2 * n", "2 * n + 1")
    assert_routes(db, {(2, 3): (1, 1), (200_001, 200_000): (2, 1), (3, 4): (None, 0)})
    array = db.value("SELECT roadnet.distance_array('net', '{2,5}', '{3,4}')")
    assert array == [[1, math.inf], [math.inf, 2]]
    assert component_count(db) == 100_000
    db.run("INSERT INTO edges VALUES (0, 3, 200000, 4, -1)")
    assert_routes(db, {(2, 200_001): (6, 3), (200_001, 2): (None, 0)})


@pytest.mark.parametrize("target", ["0", "1"], ids=["loops", "parallel"])
def test_many_edges_at_one_place(db, target):
    build(db, 100_000, "0", target)
    db.run("INSERT INTO edges VALUES (0, 0, 1, 3, 1)")
    assert_routes(db, {(0, 1): (3 if target == "0" else 1, 1), (1, 0): (1, 1)})
