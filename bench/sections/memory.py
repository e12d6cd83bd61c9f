"""The private memory of a new connection during one long statement, and that of a whole server."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from bench import BenchmarkError
from bench.database import Database
from bench.figures import Figure, size
from bench.network import store_pairs
from bench.subject import Subject

SAMPLE_SECONDS = 0.02
SERVER_SAMPLE_SECONDS = 0.25
Result = TypeVar("Result")


def private_bytes(pid: int) -> int:
    """Resident memory that is neither shared nor a file's, so without the buffer pool."""
    field = re.search(r"^RssAnon:\s*(\d+) kB", Path(f"/proc/{pid}/status").read_text(), re.MULTILINE)
    if field is None:
        raise BenchmarkError(f"the kernel does not report the private memory of process {pid}")
    return int(field[1]) * 1024


def family_of(ancestor: int) -> list[int]:
    children = defaultdict(list)
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            children[int(path.read_text().rpartition(")")[2].split()[1])].append(int(path.parent.name))
    family = [ancestor]
    for pid in family:
        family += children[pid]
    return family


def family_private_bytes(ancestor: int) -> int:
    """What a child shares with its parent counts once."""
    kilobytes = 0
    for pid in family_of(ancestor):
        with suppress(OSError):
            usage = Path(f"/proc/{pid}/smaps_rollup").read_text()
            kilobytes += sum(map(int, re.findall(r"^Pss_Anon:\s*(\d+) kB", usage, re.MULTILINE)))
    return 1024 * kilobytes


def sampled(work: Callable[[], Result], sample: Callable[[], int], interval: float) -> tuple[list[int], Result]:
    """Samples while the work runs, as what it holds is freed when it ends."""
    samples = [sample()]
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(work)
        while not running.done():
            wait([running], timeout=interval)
            samples.append(sample())
        return samples, running.result()


def sample_private_bytes(database: Database, statement: str) -> tuple[list[int], float]:
    """Also returns the statement's seconds."""
    pid = database.backend_pid
    return sampled(lambda: database.seconds(statement), lambda: private_bytes(pid), SAMPLE_SECONDS)


def peak_of_server(work: Callable[[], Result]) -> tuple[Result, int]:
    """The private memory that all the server's processes add meanwhile."""
    postmaster = int(Path(os.environ["PGHOST"], "data", "postmaster.pid").read_text().split()[0])
    samples, result = sampled(work, lambda: family_private_bytes(postmaster), SERVER_SAMPLE_SECONDS)
    return result, max(samples) - samples[0]


def measure(subject: Subject) -> Iterator[Figure]:
    count = subject.settings.memory_pairs // (1 if subject.is_region else 5)
    table = f"{subject.table}_many_pairs"
    store_pairs(subject.database, table, subject.graph.random_pairs(count))
    statement = subject.network.distances_statement(table)

    with Database() as fresh:
        samples, _ = sample_private_bytes(fresh, statement)
    subject.database.run(f"DROP TABLE {table}")

    first_half = samples[:len(samples) // 2 + 1]
    yield Figure(f"private memory added by {count:,} distances", max(samples) - samples[0], size)
    yield Figure("of that, added in the second half", max(samples) - max(first_half), size)
