"""One network with every index, through random writes, refreshes, rollbacks and restores."""
import random
import subprocess
from contextlib import closing

import psycopg2
import pytest

from checks import check_avoiding, check_network, check_vertices
from database import Database
from graphs import EdgeMaker
from map_checks import check_centrality, check_constrained, check_points
from reference import Reference
from writes import Transactions, Writer

METHODS = ["auto", "dijkstra", "hierarchy", "labels", "fragments", "bsdm", "xhop", "hiti", "hiti_concurrent",
           "hiti_parallel"]

# Each vertex gets a place by its id, so that every write also moves the lines.
CREATE = """
    CREATE FUNCTION place(vertex bigint) RETURNS geometry IMMUTABLE
    RETURN ST_Point(hashint8extended(vertex, 1) % 99991, hashint8extended(vertex, 2) % 99991);
    CREATE TABLE edges (LIKE test.edge, PRIMARY KEY (id),
                        geom geometry GENERATED ALWAYS AS (ST_MakeLine(place(source), place(target))) STORED);
    CREATE INDEX ON edges USING gist (geom)"""


def build_everything(db, rng, servers):
    db.run("SELECT roadnet.build_labels('net', %s, 8, 3)", rng.choice(["gl", "dl", "ndl"]))
    db.run("SELECT roadnet.build_fragments('net', %s, 'both', 2)", rng.randint(8, 30))
    db.run("SELECT roadnet.build_hiti('net', %s, %s)", rng.randint(1, 4), rng.choice(["separator", "grid"]))
    db.run("SELECT roadnet.distribute('net', %s::name[], %s)", servers, rng.randint(1, 2))


def answering_methods(db):
    """A method may decline only by saying that its index is stale, and only while a refresh is due."""
    methods = []
    for method in METHODS:
        try:
            db.attempt("SELECT roadnet.distance('net', source, target, %s) FROM edges LIMIT 1", method)
            methods.append(method)
        except psycopg2.errors.ObjectNotInPrerequisiteState as error:
            assert "stale" in str(error) and method not in ("auto", "dijkstra")
            assert db.value("SELECT refresh_due FROM roadnet.networks WHERE name = 'net'")
    return methods


def check_everything(db, rng, touched=()):
    """Returns the methods that answered."""
    reference, methods = Reference(db.edges()), answering_methods(db)
    check_network(db, reference, rng, 1, [end for edge in touched for end in (edge.source, edge.target)], methods)
    if reference.vertices:
        starts, ends = (rng.choices(reference.vertices, k=3) for _ in range(2))
        for method in sorted({"fragments", "bsdm", "xhop"} & set(methods)):
            check_avoiding(db, reference, starts, ends, method)
        check_vertices(db, reference, starts[:1])
        check_constrained(db, reference, starts[0], ends[0])
        check_points(db, reference, rng)
        check_centrality(db, reference, starts)
    return methods


def restore_into(db, copy):
    db.run(f"CREATE DATABASE {copy} TEMPLATE template0 ENCODING 'UTF8'")
    dump = subprocess.check_output(["pg_dump", "--format=custom", db.connection.info.dbname])
    subprocess.run(["pg_restore", "--exit-on-error", f"--dbname={copy}"], input=dump, check=True)


def live(db, rng, maker, steps):
    writer, transactions = Writer(db, maker), Transactions(db, rng)
    for _ in range(steps):
        check_everything(db, rng, writer.write())
        if rng.random() < 0.6:
            db.run("SELECT roadnet.refresh('net')")
            assert check_everything(db, rng) == METHODS
        if transactions.step():
            check_everything(db, rng)
    db.run(rng.choice(["COMMIT", "ROLLBACK"]))


@pytest.mark.parametrize("shape, costs", [("streets", "fractions"), ("sparse", "whole"), ("hubs", "ties")])
def test_everything_matches_the_reference(db, servers, shape, costs):
    rng = random.Random(shape)
    maker = EdgeMaker(rng, costs)
    db.run(CREATE)
    db.run_on_edges("INSERT INTO edges VALUES %s", maker.graph(shape, 90))
    db.run("SELECT roadnet.create_network('net', 'edges')")
    build_everything(db, rng, servers)
    live(db, rng, maker, 10)
    db.run("SELECT roadnet.cluster_links('net')")
    methods = check_everything(db, rng)

    copy = f"{db.connection.info.dbname}_copy"
    try:
        restore_into(db, copy)
        with closing(Database(copy)) as restored:
            restored.run("SET search_path = scratch, public")
            assert check_everything(restored, rng) == methods
            live(restored, rng, maker, 4)
    finally:
        db.run(f"DROP DATABASE IF EXISTS {copy} WITH (FORCE)")
    assert check_everything(db, rng) == methods
