"""A connection to the server that the PG* variables name, and the timing of statements."""

import io
import os
import statistics
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psycopg2

from bench import ROOT


class Database:
    def __init__(self) -> None:
        self._connect()

    def _connect(self) -> None:
        self._connection = psycopg2.connect("")
        self._connection.autocommit = True
        self._cursor = self._connection.cursor()

    def __enter__(self) -> "Database":
        return self

    def __exit__(self, *exception: object) -> None:
        self._connection.close()

    @property
    def backend_pid(self) -> int:
        return int(self._connection.get_backend_pid())

    def restart_server(self, *settings: str) -> None:
        """With settings beside its usual ones. Nothing of its data is then in memory, in the pool or the kernel."""
        self._connection.close()
        subprocess.run(["bash", "-ec", 'source "$0"; restart_server "$@"', ROOT / "scripts/lib/sandbox.sh", *settings],
                       check=True)
        os.sync()
        for path in Path(os.environ["PGHOST"], "data", "base").glob("*/*"):
            if path.is_file():
                with path.open("rb") as file:
                    os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        self._connect()

    def run(self, statement: str, *values: object) -> None:
        self._cursor.execute(statement, values or None)

    def column(self, query: str, *values: object) -> list[Any]:
        self.run(query, *values)
        return [row[0] for row in self._cursor.fetchall()]

    def value(self, query: str, *values: object) -> Any:
        (only,) = self.column(query, *values)
        return only

    @contextmanager
    def setting(self, name: str, value: str) -> Iterator[None]:
        self.run(f"SET {name} = %s", value)
        yield
        self.run(f"RESET {name}")

    def public_functions(self) -> set[str]:
        return set(self.column("SELECT proname FROM pg_proc WHERE pronamespace = 'roadnet'::regnamespace"))

    def seconds(self, statement: str, *values: object) -> float:
        """Times a statement as its client sees it: parsing, planning and the round trip included."""
        start = time.perf_counter()
        self.run(statement, *values)
        return time.perf_counter() - start

    def copy_out(self, query: str) -> io.BytesIO:
        data = io.BytesIO()
        self._cursor.copy_expert(f"COPY ({query}) TO STDOUT (FORMAT binary)", data)
        return data


def median_of(repeats: int, measure: Callable[[], float]) -> float:
    return statistics.median(measure() for _ in range(repeats))


def warm_median_of(repeats: int, measure: Callable[[], float]) -> float:
    measure()
    return median_of(repeats, measure)


def medians_in_turns(repeats: int, ours: Callable[[], float],
                     peer: Callable[[], float | None]) -> tuple[float, float | None]:
    """They take turns, so that a slow minute of the machine counts against both. A missing peer gives None."""
    own_times, peer_times = zip(*[(ours(), peer()) for _ in range(repeats)])
    return statistics.median(own_times), None if None in peer_times else statistics.median(peer_times)
