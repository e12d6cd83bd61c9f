"""Many costs changed at once on an imported map: what its network adds to the UPDATE, in time and in log."""

import statistics
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bench.figures import Figure, seconds, size, with_turns
from bench.network import Network
from bench.subject import Subject

MAIN_ROADS = "highway ~ '^(motorway|trunk|primary|secondary)'"
COUNTRY_EDGES = 500_000


class Effort(NamedTuple):
    seconds: float
    log_bytes: float


def median_effort(efforts: Sequence[Effort]) -> Effort:
    return Effort(statistics.median(effort.seconds for effort in efforts),
                  statistics.median(effort.log_bytes for effort in efforts))


def update(subject: Subject, table: str, rows: str, turn: int) -> Effort:
    """Traffic comes minutes apart, so dead rows have gone and a checkpoint has passed since the last."""
    database = subject.database
    database.run("VACUUM")
    database.run("CHECKPOINT")
    start = database.value("SELECT pg_current_wal_insert_lsn()")
    # Each row gets its own factor from 1/2 to 2, so that routes change. A closed direction stays as it is.
    costs = ", ".join(f"{column} = CASE WHEN {column} < 0 THEN {column} ELSE {column} * 2 ^ sin(id + {turn}) END"
                      for column in ("car_cost", "reverse_car_cost"))
    taken = database.seconds(f"UPDATE {table} SET {costs} WHERE {rows}")
    return Effort(taken, float(database.value("SELECT pg_current_wal_insert_lsn() - %s::pg_lsn", start)))


def workloads(subject: Subject, table: str) -> dict[str, str]:
    """What is changed, and the condition for its rows."""
    def random_rows(count: int) -> str:
        ids = subject.database.column(f"SELECT id FROM {table} ORDER BY hashint8extended(id, %s) LIMIT %s",
                                      count, count)
        return f"id = ANY ('{{{','.join(map(str, ids))}}}'::bigint[])"

    main_roads = subject.database.value(f"SELECT count(*) FROM {table} WHERE {MAIN_ROADS}")
    many = {f"the main roads' {main_roads:,} costs": MAIN_ROADS}
    if subject.graph.edge_count >= COUNTRY_EDGES:
        return many
    return {"100 costs": random_rows(100), "1,000 costs": random_rows(1000), **many, "every cost": "true"}


def measure_updates(subject: Subject, network: Network, plain_table: str) -> Iterator[Figure]:
    build = subject.map_build_seconds
    yield Figure("storage for each edge row", network.stored_bytes() / subject.graph.edge_count, size)
    yield Figure("`create_network`", build, seconds)
    for what, rows in workloads(subject, network.table).items():
        # The tables take turns, so that a slow minute of the machine counts against both.
        turns = [[update(subject, table, rows, turn) for table in (network.table, plain_table)]
                 for turn in range(subject.settings.slow_repeats)]
        followed, plain = map(median_effort, zip(*turns))
        network.require_sound(f"an update of {what}")
        beyond = f"UPDATE of {what}, beyond the UPDATE itself"
        yield Figure(beyond, followed.seconds - plain.seconds, seconds, "`create_network`", build)
        yield Figure(f"{beyond}: log", followed.log_bytes - plain.log_bytes, size, "the UPDATE's own", plain.log_bytes)
        yield Figure(f"UPDATE of {what}, in all", followed.seconds, seconds, "the table without a network",
                     plain.seconds)


def measure(subject: Subject) -> Iterator[Figure]:
    if subject.osm_file is None:
        return
    with subject.map_copy("followed") as network, subject.map_copy("plain") as plain:
        plain.drop()
        yield from with_turns(measure_updates(subject, network, plain.table))
