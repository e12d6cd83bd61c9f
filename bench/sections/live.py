"""What a write to the edge table costs, with the network following it."""

import random
import statistics
from collections.abc import Iterator

from bench import BenchmarkError
from bench.database import Database, median_of
from bench.figures import Figure, Within, seconds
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


def update_one_seconds(subject: Subject, network: Network) -> float:
    chance = random.Random(1)
    edges = subject.database.column(f"SELECT id FROM {network.name} WHERE cost > 0 "
                                    "ORDER BY hashint8(id), id LIMIT %s", subject.settings.writes)
    statement = f"UPDATE {network.name} SET cost = cost * %s WHERE id = %s"
    return statistics.median(
        seconds_before_commit(subject.database, statement, chance.choice([0.5, 2]), edge) for edge in edges)


def update_all_seconds(subject: Subject, table: str) -> float:
    rounds = iter(range(subject.settings.slow_repeats))

    def update() -> float:
        subject.database.run("VACUUM")
        return seconds_before_commit(subject.database, UPDATE_ALL.format(table, round=next(rounds)))

    return median_of(subject.settings.slow_repeats, update)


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
    def beside_build(what: str, measured: float, share: float) -> Figure:
        return Figure(what, measured, seconds, "`create_network`", subject.build_seconds,
                      subject.target(city=Within(share)))

    repeats = subject.settings.repeats
    with subject.network_copy("updated") as network, subject.table_copy("plain") as plain_table:
        yield beside_build("UPDATE of one cost", update_one_seconds(subject, network), 1 / 500)
        network.check_against_table(subject.checked_pairs, "after single updates")

        added = update_all_seconds(subject, network.name) - update_all_seconds(subject, plain_table)
        yield beside_build("UPDATE of every cost, beyond the UPDATE itself", added, 1 / 3)
        network.check_against_table(subject.checked_pairs, "after an update of every cost")

    with subject.network_copy("extended") as network:
        before = network.distance_seconds(subject.pair_table, repeats)
        inserted = insert_seconds(subject, network)
        network.check_against_table(subject.checked_pairs, "after inserts")
        if not subject.database.value("SELECT bool_and(is_current) FROM roadnet.indexes WHERE network = %s",
                                      network.name):
            raise BenchmarkError("the inserts left the index stale, and timing Dijkstra would take hours")
        after = network.distance_seconds(subject.pair_table, repeats)
        yield beside_build("INSERT of an edge between nearby vertices", inserted, 1 / 50)
        yield Figure(f"`distance` after {subject.settings.writes} such inserts", after, seconds,
                     "before them", before, subject.target(city=Within(3)))
