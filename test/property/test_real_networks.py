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
# Those that need an index of their own.
INDEXED_METHODS = ["labels", "fragments", "bsdm", "xhop", "hiti", "hiti_concurrent", "hiti_parallel"]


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


def compare_with_pgrouting(db, edges_query, count, methods):
    """Returns the edges of the paths."""
    rng = random.Random(1)
    reference = Reference(db.edges(edges_query))
    starts, ends = rng.sample(reference.vertices, count), rng.sample(reference.vertices, count)
    theirs = db.rows("SELECT * FROM pgr_dijkstraCost(%s, %s, %s)", edges_query, starts, ends)
    costs = {(start, end): cost for start, end, cost in theirs}
    assert len(costs) > count * count / 2

    used = set()
    for turn, method in enumerate(methods):
        matrix = db.rows("SELECT * FROM roadnet.distance_matrix('net', %s, %s, %s)", starts, ends, method)
        assert [row[:2] for row in matrix] == sorted(costs), method
        assert all(same_cost(row.agg_cost, costs[row[:2]]) for row in matrix), method
        # Walking a path takes longer than finding it, so the methods take turns at the starts.
        some = starts if method == "hierarchy" else (starts * 4)[2 * turn:2 * turn + 2]
        rows = db.rows("SELECT * FROM roadnet.shortest_path('net', %s, %s, %s)", some, ends, method)
        paths = paths_in(rows, lambda row: (row.start_vid, row.end_vid))
        assert [pair for pair, _ in paths] == sorted(pair for pair in costs if pair[0] in some), method
        for pair, path in paths:
            reference.check_walk(path, *pair)
            assert same_cost(path[-1].agg_cost, costs[pair]), method
        if method == "hierarchy":
            used = {row.edge for row in rows} - {-1}
    return sorted(used)


def test_routes_match_pgrouting_before_and_after_writes(db, servers, real):
    table, key, cost, count = real
    rng = random.Random(table)
    edges_query = f"""SELECT {key} AS id, source, target, {cost} AS cost, reverse_{cost} AS reverse_cost
                      FROM {table}"""
    db.run("SELECT roadnet.create_network('net', %s, cost_column => %s)", table, cost)
    db.run("SELECT roadnet.build_labels('net'), roadnet.build_fragments('net', pruning => 'both'), "
           "roadnet.build_hiti('net')")
    db.run("SELECT roadnet.distribute('net', %s::name[])", servers)
    used = compare_with_pgrouting(db, edges_query, count, METHODS + INDEXED_METHODS)
    db.run("SELECT roadnet.drop_index('net', 'labels'), roadnet.drop_index('net', 'hiti')")

    for edge in rng.sample(used, 10):
        db.run(f"UPDATE {table} SET {cost} = -1, reverse_{cost} = reverse_{cost} / 3 WHERE {key} = %s", edge)
    db.run(f"DELETE FROM {table} WHERE {key} = ANY (%s)", rng.sample(used, 3))
    assert compare_with_pgrouting(db, edges_query, count, METHODS + ["fragments"]) != used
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
