"""The first path of a connection, and how many queries a second two cores serve."""

import statistics
from collections.abc import Iterator
from pathlib import Path

from bench import pgbench
from bench.database import Database
from bench.figures import Figure, number, seconds
from bench.subject import Subject

CLIENTS = 4


def first_seconds(statements: list[str]) -> float:
    times = []
    for statement in statements:
        with Database() as fresh:
            times.append(fresh.seconds(statement))
    return statistics.median(times)


def measure_first_path(subject: Subject) -> Iterator[Figure]:
    database, pairs = subject.database, subject.pairs[:5 * subject.settings.repeats].tolist()
    paths = [f"SELECT * FROM roadnet.shortest_path('{subject.network.name}', {a}, {b})" for a, b in pairs]
    peer = subject.pgr_dijkstra_seconds
    huge = ", huge pages" if "anon_hugepage" in Path(f"/proc/{database.backend_pid}/maps").read_text() else ""
    what = f"first `shortest_path` of a connection{huge}"

    subject.network.path_costs(subject.pairs[:subject.settings.path_pairs])
    taken = first_seconds(paths)
    yield Figure(what, taken, seconds, "`pgr_dijkstra`", peer)
    yield Figure(f"the same beside a trivial query{huge}", taken, seconds, "a first `generate_series`",
                 first_seconds(["SELECT * FROM generate_series(1::bigint, 400)"] * len(paths)))
    database.restart_server("shared_preload_libraries=roadnet")
    first_seconds(paths)
    yield Figure(f"{what}, preloaded", first_seconds(paths), seconds, "`pgr_dijkstra`", peer)
    database.restart_server()


def rate(subject: Subject, columns: str) -> float:
    script = (f"\\set pair random(1, {len(subject.pairs)})\n"
              f"SELECT {columns} FROM {subject.pair_table} WHERE id = :pair;\n")
    with pgbench.running(script, CLIENTS, subject.settings.load_seconds) as load:
        return load.rate()


def measure(subject: Subject) -> Iterator[Figure]:
    call = f"('{subject.network.name}', source, target)"
    plain = rate(subject, "source, target")
    for what, columns in [("distances", f"roadnet.distance{call}"),
                          ("paths", f"(SELECT sum(cost) FROM roadnet.shortest_path{call})")]:
        yield Figure(f"pgbench, {CLIENTS} clients: {what} a second", rate(subject, columns), number,
                     "lookups by primary key", plain)
    yield from measure_first_path(subject)
