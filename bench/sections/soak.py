"""Long runs: storage under steady updates, and exactness under concurrent readers and writers."""

from collections.abc import Iterator

from bench import pgbench
from bench.figures import Figure, number, size
from bench.network import Network
from bench.subject import Subject

UPDATES_A_SECOND = 100
READERS = 16
WRITERS = 2
SAMPLES = 30
PAIRS_A_SAMPLE = 10


def writer_script(subject: Subject, network: Network) -> str:
    return (f"\\set edge random(1, {subject.graph.edge_count})\n"
            "\\set factor pow(2, random(-100, 100) / 100.0)\n"
            f"UPDATE {network.name} SET cost = cost * :factor, reverse_cost = reverse_cost * :factor "
            "WHERE id = :edge;\n")


def reader_script(subject: Subject, network: Network) -> str:
    return (f"\\set pair random(1, {len(subject.pairs)})\n"
            f"SELECT roadnet.distance('{network.name}', source, target), "
            f"(SELECT count(*) FROM roadnet.shortest_path('{network.name}', source, target)) "
            f"FROM {subject.pair_table} WHERE id = :pair;\n")


def steady_updates(subject: Subject, network: Network) -> Iterator[Figure]:
    duration = subject.settings.soak_seconds
    sizes = [network.stored_bytes()]
    with pgbench.running(writer_script(subject, network), 1, duration, UPDATES_A_SECOND) as writer:
        while writer.runs_on_after(duration / SAMPLES):
            sizes.append(network.stored_bytes())
        rate = writer.rate()
    sizes.append(network.stored_bytes())
    network.check_against_table(subject.checked_pairs, "after steady updates")

    yield Figure(f"steady updates for {duration} s: updates a second", rate, number)
    yield Figure("steady updates: peak storage", max(sizes), size, "before them", sizes[0])
    yield Figure("steady updates: growth in the last third", max(sizes) - max(sizes[:2 * len(sizes) // 3]),
                 size, "storage before them", sizes[0])


def readers_and_writers(subject: Subject, network: Network) -> Iterator[Figure]:
    duration = subject.settings.soak_seconds
    checked = 0
    with (pgbench.running(reader_script(subject, network), READERS, duration) as readers,
          pgbench.running(writer_script(subject, network), WRITERS, duration) as writers):
        while readers.runs_on_after(duration / SAMPLES):
            pairs = subject.graph.random_pairs(PAIRS_A_SAMPLE, seed=checked)
            subject.database.run("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
            network.check_against_table(pairs, "under load")
            subject.database.run("COMMIT")
            checked += PAIRS_A_SAMPLE
        reads, writes = readers.rate(), writers.rate()

    # An error or a wrong answer has ended the benchmark before this point.
    run = f"{READERS} readers and {WRITERS} writers"
    yield Figure(f"{run} for {duration} s without an error: reads a second", reads, number)
    yield Figure(f"{run}: writes a second", writes, number)
    yield Figure(f"{run}: answers sampled, all right for their snapshot", checked, number)


def measure(subject: Subject) -> Iterator[Figure]:
    for run in (steady_updates, readers_and_writers):
        with subject.network_copy("soaked") as network:
            yield from run(subject, network)
