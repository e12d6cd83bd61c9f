"""Compares with pgRouting on real networks, from the folder that ROADNET_DATA names."""
import os
import random
import subprocess
from pathlib import Path

import pytest

from checks import METHODS, paths_in
from reference import Reference, same_cost

DATA = os.environ.get("ROADNET_DATA")
pytestmark = pytest.mark.skipif(not DATA, reason="ROADNET_DATA is not set")

# The table, its id and its cost; and how many starts and ends to take.
SETS = {"andorra": ("andorra.ways", "gid", "cost_s", 25), "porto": ("porto.ways", "gid", "cost_s", 12),
        "ny": ("ny", "id", "cost", 6)}


@pytest.fixture(autouse=True)
def pgrouting(db):
    if not db.rows("SELECT name FROM pg_available_extensions WHERE name = 'pgrouting'"):
        pytest.skip("this PostgreSQL has no pgRouting")
    db.run("CREATE EXTENSION IF NOT EXISTS pgrouting SCHEMA public")


def load(db, name):
    server = db.connection.info
    environment = {"PGHOST": server.host, "PGPORT": str(server.port), "PGDATABASE": server.dbname}
    subprocess.run([Path(DATA, "load"), name], env=os.environ | environment, check=True)


@pytest.fixture(params=SETS)
def real(request, db):
    """Loads a set, and gives its entry of SETS."""
    load(db, request.param)
    yield SETS[request.param]
    db.run(f"DROP TABLE {SETS[request.param][0]} CASCADE")


def compare_with_pgrouting(db, edges_query, rng, count):
    """Returns the edges of the paths."""
    reference = Reference(db.edges(edges_query))
    starts, ends = rng.sample(reference.vertices, count), rng.sample(reference.vertices, count)
    theirs = db.rows("SELECT * FROM pgr_dijkstraCost(%s, %s, %s)", edges_query, starts, ends)
    costs = {(start, end): cost for start, end, cost in theirs}
    assert len(costs) > count * count / 2

    for method in METHODS:
        matrix = db.rows("SELECT * FROM roadnet.distance_matrix('net', %s, %s, %s)", starts, ends, method)
        rows = db.rows("SELECT * FROM roadnet.shortest_path('net', %s, %s, %s)", starts, ends, method)
        paths = paths_in(rows, lambda row: (row.start_vid, row.end_vid))
        assert [row[:2] for row in matrix] == [pair for pair, _ in paths] == sorted(costs)
        for cell, (pair, path) in zip(matrix, paths):
            reference.check_walk(path, *pair)
            assert same_cost(path[-1].agg_cost, costs[pair]) and same_cost(cell.agg_cost, costs[pair])
    return sorted({row.edge for row in rows} - {-1})


def test_routes_match_pgrouting_before_and_after_writes(db, real):
    table, key, cost, count = real
    rng = random.Random(table)
    edges_query = f"""SELECT {key} AS id, source, target, {cost} AS cost, reverse_{cost} AS reverse_cost
                      FROM {table}"""
    db.run("SELECT roadnet.create_network('net', %s, cost_column => %s)", table, cost)
    used = compare_with_pgrouting(db, edges_query, random.Random(1), count)

    for edge in rng.sample(used, 10):
        db.run(f"UPDATE {table} SET {cost} = -1, reverse_{cost} = reverse_{cost} / 3 WHERE {key} = %s", edge)
    db.run(f"DELETE FROM {table} WHERE {key} = ANY (%s)", rng.sample(used, 3))
    assert compare_with_pgrouting(db, edges_query, random.Random(1), count) != used
    assert db.rows("SELECT * FROM roadnet.verify('net')") == []


def test_via_and_tsp_fit_pgrouting(db):
    db.run("CALL test.create_town('net')")
    stops = [1, 3, 5, 4, 2]
    theirs = db.rows("SELECT * FROM pgr_dijkstraVia('TABLE net', %s)", stops)
    ours = db.rows("SELECT * FROM roadnet.shortest_path_via('net', %s)", stops)
    assert [row._asdict() for row in ours] == [row._asdict() for row in theirs]
    matrix = "SELECT * FROM roadnet.distance_matrix('net', '{1,2,3,4}')"
    tour = db.rows("SELECT node FROM pgr_TSP(%s)", matrix)
    assert len(tour) == 5 and {row.node for row in tour} == {1, 2, 3, 4}


def test_a_shapefile_gives_a_route_in_three_statements(db):
    load(db, "malta")
    db.run("SELECT roadnet.create_edges('public.malta', 'edges')")
    db.run("SELECT roadnet.create_network('net', 'edges')")
    [route] = db.rows("SELECT * FROM roadnet.route('net', ST_Point(14.51, 35.898, 4326), "
                      "ST_Point(14.35, 35.98, 4326))")
    assert 17_000 < route.length_m < 25_000 and route.cost == pytest.approx(route.length_m, rel=1e-4)
    db.run("DROP TABLE public.malta")
