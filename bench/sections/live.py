"""What a write to the edge table costs, with the network following it."""

import os
import random
import statistics
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from bench import BenchmarkError
from bench.database import Database, median_of
from bench.figures import Figure, seconds
from bench.network import Network
from bench.subject import Subject

NEARBY_VERTICES = 50
# Each row gets its own factor from 1/2 to 2, so that routes change.
UPDATE_ALL = ("UPDATE {} SET cost = cost * 2 ^ sin(id + {round}), "
              "reverse_cost = reverse_cost * 2 ^ sin(id + {round})")


def seconds_before_commit(database: Database, statement: str, *values: object) -> float:
    database.run("BEGIN")
    elapsed = database.seconds(statement, *values)
    database.run("COMMIT")
    return elapsed


@contextmanager
def durable_commits(database: Database) -> Iterator[None]:
    """The benchmark's server otherwise runs without fsync."""
    def set_fsync(value: str) -> None:
        database.run(f"ALTER SYSTEM SET fsync = {value}")
        database.run("SELECT pg_reload_conf()")
        while database.value("SHOW fsync") != value:
            time.sleep(0.01)

    os.sync()  # or the commits would wait for all that was written before
    set_fsync("on")
    try:
        yield
    finally:
        set_fsync("off")


def single_update_seconds(subject: Subject, table: str, seed: int,
                          timer: Callable[..., float] = seconds_before_commit, column: str = "cost") -> list[float]:
    """Halves or doubles one direction of random edges, each in a transaction of its own."""
    chance = random.Random(seed)
    edges = subject.database.column(f"SELECT id FROM {table} WHERE {column} > 0 "
                                    "ORDER BY hashint8extended(id, %s), id LIMIT %s", seed, subject.settings.writes)
    statement = f"UPDATE {table} SET {column} = {column} * %s WHERE id = %s"
    return [timer(subject.database, statement, chance.choice([0.5, 2]), edge) for edge in edges]


def measure_with_labels(subject: Subject, network: Network, scheme: str, seed: int) -> Iterator[Figure]:
    repeats = subject.settings.slow_repeats if scheme == "dl" else 1
    build = median_of(repeats, lambda: network.build_index("labels", scheme))
    times = single_update_seconds(subject, network.name, seed)
    network.require_current("single updates")
    network.check_against_table(subject.checked_pairs, f"by {scheme} labels after single updates")
    what = f"UPDATE of one cost, with {scheme.upper()} labels"
    yield Figure(what, statistics.median(times), seconds, "`build_labels`", build)
    yield Figure(f"{what}: the slowest of {len(times)}", max(times), seconds, "`build_labels`", build)
    network.drop_index("labels")


def add_idle_trigger(database: Database, table: str) -> None:
    """It has PostgreSQL collect the old and new rows, as roadnet's does."""
    database.run("CREATE OR REPLACE FUNCTION idle() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END'")
    database.run(f"CREATE TRIGGER idle AFTER UPDATE ON {table} REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows "
                 "FOR EACH STATEMENT EXECUTE FUNCTION idle()")


def update_all_seconds(subject: Subject, *tables: str) -> list[float]:
    """The tables take turns."""
    def update(table: str, turn: int) -> float:
        subject.database.run("VACUUM")
        return seconds_before_commit(subject.database, UPDATE_ALL.format(table, round=turn))

    turns = [[update(table, turn) for table in tables] for turn in range(subject.settings.slow_repeats)]
    return [statistics.median(times) for times in zip(*turns)]


def insert_seconds(subject: Subject, network: Network) -> float:
    """Inserts two-way edges that are shorter than the way round, so that each one matters."""
    chance = random.Random(1)
    database = subject.database
    statement = f"INSERT INTO {network.name} VALUES (%s, %s, %s, %s, %s)"
    times: list[float] = []
    for source, _ in subject.pairs.tolist():
        if not (candidates := subject.graph.nearby(source, NEARBY_VERTICES)):
            continue
        target = chance.choice(candidates)
        cost = database.value("SELECT 0.8 * roadnet.distance(%s, %s, %s)", network.name, source, target)
        edge = subject.graph.edge_count + 1 + len(times)
        times.append(seconds_before_commit(database, statement, edge, source, target, cost, cost))
        if len(times) == subject.settings.writes:
            return statistics.median(times)
    raise BenchmarkError("too few vertices have a neighbour")


def measure(subject: Subject) -> Iterator[Figure]:
    def beside_build(what: str, measured: float) -> Figure:
        return Figure(what, measured, seconds, "`create_network`", subject.build_seconds)

    repeats = subject.settings.repeats
    with subject.network_copy("updated") as network, subject.table_copy("plain") as plain_table:
        yield beside_build("UPDATE of one cost", statistics.median(single_update_seconds(subject, network.name, 1)))
        with durable_commits(subject.database):
            followed, plain = (statistics.median(single_update_seconds(subject, table, 2, Database.seconds))
                               for table in (network.name, plain_table))
        yield Figure("UPDATE of one cost, with its commit and `fsync` on", followed, seconds,
                     "a table without a network", plain)
        network.check_against_table(subject.checked_pairs, "after single updates")

        yield from measure_with_labels(subject, network, "dl", 3)
        if not subject.is_region:
            yield from measure_with_labels(subject, network, "gl", 4)

        with subject.table_copy("triggered") as triggered_table:
            add_idle_trigger(subject.database, triggered_table)
            followed, triggered, plain = update_all_seconds(subject, network.name, triggered_table, plain_table)
        yield beside_build("UPDATE of every cost, beyond the UPDATE itself", followed - plain)
        yield Figure("UPDATE of every cost, in all", followed, seconds, "with a trigger that does nothing", triggered)
        network.check_against_table(subject.checked_pairs, "after an update of every cost")

    with subject.network_copy("extended") as network:
        before = network.distance_seconds(subject.pair_table, repeats)
        inserted = insert_seconds(subject, network)
        network.check_against_table(subject.checked_pairs, "after inserts")
        network.require_current("the inserts")  # timing Dijkstra would take hours
        after = network.distance_seconds(subject.pair_table, repeats)
        yield beside_build("INSERT of an edge between nearby vertices", inserted)
        yield Figure(f"`distance` after {subject.settings.writes} such inserts", after, seconds,
                     "before them", before)
