"""Chunks that were edited and given a matching checksum never crash the server or keep it in a loop."""
import random

import psycopg2
import pytest

from checks import check_network
from graphs import EdgeMaker
from reference import Reference

STATEMENTS = [
    "SELECT count(*) FROM roadnet.shortest_path('net', %(some)s, %(some)s, 'hierarchy')",
    "SELECT count(*) FROM roadnet.shortest_path('net', %(some)s, %(some)s, 'dijkstra')",
    "SELECT count(roadnet.distance('net', a, b)) FROM unnest(%(some)s) AS a, unnest(%(some)s) AS b",
    "SELECT roadnet.distance_array('net', %(some)s)",
    "SELECT count(*) FROM roadnet.vertices('net')",
    "SELECT count(*) FROM roadnet.shortcuts('net')",
    "UPDATE edges SET cost = 0.5 WHERE source = ANY (%(some)s)",
    "INSERT INTO edges VALUES (-5, (%(some)s)[1], (%(some)s)[2], 1, 1), (-6, (%(some)s)[3], -77, 1, 1)",
    "UPDATE edges SET cost = cost + 1",
]
EXTREME_WORDS = [b"\xff" * 4, b"\0" * 4, b"\xff\xff\xff\x7f"]
DAMAGED, UNKNOWN_FORMAT, STALE = "XX001", "0A000", "55000"


def edited(rng, data):
    data = bytearray(data)
    at = rng.randrange(min(len(data), rng.choice([64, len(data)])))
    kind = rng.randrange(5)
    if kind == 0:
        return data[:at]
    if kind == 1:
        data[at] ^= 1 << rng.randrange(8)
    else:
        at -= at % 4
        borrowed = rng.randrange(0, len(data), 4)
        data[at:at + 4] = rng.choice([*EXTREME_WORDS, data[borrowed:borrowed + 4]])
    return data


def damage(db, rng, store):
    key, data = rng.choice(db.rows(f"SELECT key, data FROM {store} ORDER BY key"))
    db.run(f"""UPDATE {store} SET (data, checksum) = (edit, test.checksum(key, edit))
               FROM (VALUES (%s::bytea)) AS new (edit) WHERE key = %s""", edited(rng, data), key)


def was_refused(db, statement, vertices):
    db.run("SAVEPOINT attempt")
    try:
        db.cursor.execute(statement, {"some": vertices})
        return False
    except psycopg2.Error as error:
        assert error.pgcode in (DAMAGED, UNKNOWN_FORMAT, STALE), error
        assert '"net"' in error.diag.message_primary and "roadnet." in error.diag.message_hint
        return True
    finally:
        if not db.connection.closed:
            db.run("ROLLBACK TO attempt")


@pytest.mark.parametrize("part", ["graph", "hierarchy"])
def test_edited_chunks_are_refused_or_harmless(db, part):
    rng = random.Random(part)
    reference = Reference(EdgeMaker(rng, "fractions").graph("streets", 100))
    db.create_network(reference.edges)
    db.run("SET statement_timeout = '30s'")
    refusals = 0
    for _ in range(80):
        db.run("BEGIN")
        damage(db, rng, f"roadnet_data.net_{part}")
        vertices = rng.sample(reference.vertices, 8)
        refusals += any([was_refused(db, statement, vertices) for statement in STATEMENTS])
        # What passes for sound and current must answer rightly, and a refresh mends the rest.
        if db.value("SELECT refresh_due OR EXISTS (SELECT FROM roadnet.verify(name)) FROM roadnet.networks"):
            db.run("SELECT roadnet.refresh('net')")
        check_network(db, reference, rng, samples=1)
        db.run("ROLLBACK")
    assert refusals > 0
