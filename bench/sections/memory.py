"""The private memory of a new connection during one long statement."""

import re
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

from bench import BenchmarkError
from bench.database import Database
from bench.figures import Figure, size
from bench.network import store_pairs
from bench.subject import Subject

SAMPLE_SECONDS = 0.02


def private_bytes(pid: int) -> int:
    """Resident memory that is neither shared nor a file's, so without the buffer pool."""
    field = re.search(r"^RssAnon:\s*(\d+) kB", Path(f"/proc/{pid}/status").read_text(), re.MULTILINE)
    if field is None:
        raise BenchmarkError(f"the kernel does not report the private memory of process {pid}")
    return int(field[1]) * 1024


def sample_private_bytes(database: Database, statement: str,
                         sample: Callable[[int], int] = private_bytes) -> tuple[list[int], float]:
    """Samples while the statement runs, as what it holds is freed when it ends. Also returns its seconds."""
    pid = database.backend_pid
    samples = [sample(pid)]
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(database.seconds, statement)
        while not running.done():
            wait([running], timeout=SAMPLE_SECONDS)
            samples.append(sample(pid))
        return samples, running.result()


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
