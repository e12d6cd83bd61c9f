"""Single-row updates while no dead chunk can be removed, and the replacement of a map under readers."""

import random
from collections.abc import Iterator

from bench import pgbench
from bench.database import Database
from bench.figures import Figure, number, seconds, size
from bench.network import Network
from bench.sections.soak import reader_script
from bench.subject import Subject

ROUNDS = 10
READERS = 2


def steady_updates(subject: Subject, network: Network, how: str) -> Iterator[Figure]:
    chance = random.Random(1)
    count = 10 * subject.settings.writes
    statement = f"UPDATE {network.name} SET cost = cost * %s WHERE id = %s"

    def round_seconds() -> float:
        return sum(subject.database.seconds(statement, chance.choice([0.5, 2]),
                                            chance.randint(1, subject.graph.edge_count)) for _ in range(count))

    bytes_before = network.stored_bytes()
    times = [round_seconds() for _ in range(ROUNDS)]
    added = (network.stored_bytes() - bytes_before) / (ROUNDS * count)
    network.check_against_table(subject.checked_pairs, f"after updates {how}")

    updates = f"{ROUNDS * count:,} updates {how}"
    yield Figure(f"{updates}: the last {count:,}", times[-1], seconds, f"the first {count:,}", times[0])
    yield Figure(f"{updates}: storage added by each", added, size)


def replacement(subject: Subject) -> Iterator[Figure]:
    build_seconds = subject.build_seconds
    with subject.table_copy("fresh") as fresh, subject.network_copy("replaced") as network:
        def replace(table: str) -> float:
            return subject.database.seconds("SELECT roadnet.create_network(%s, %s, replace => true)",
                                            network.name, table)

        yield Figure("`create_network` with `replace`", replace(fresh), seconds, "without", build_seconds)

        # A reader that waits for a lock fails, which ends the benchmark.
        script = "SET lock_timeout = '1ms';\n" + reader_script(subject, network)
        swaps = 0
        with pgbench.running(script, READERS, subject.settings.load_seconds) as readers:
            while readers.runs_on_after(0.1):
                replace(fresh if swaps % 2 else network.table)
                swaps += 1
            rate = readers.rate()
        network.check_against_table(subject.checked_pairs, "after replacements")
        yield Figure(f"{READERS} readers during replacements, with no error or wait: reads a second", rate, number)


def measure(subject: Subject) -> Iterator[Figure]:
    with subject.network_copy("long") as network:
        subject.database.run("BEGIN")
        yield from steady_updates(subject, network, "in one transaction")
        subject.database.run("COMMIT")
    with subject.network_copy("held") as network, Database() as holder:
        holder.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT")
        yield from steady_updates(subject, network, "under an old snapshot")
    yield from replacement(subject)
