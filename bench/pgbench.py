"""Load on the server from pgbench, in the background."""

import re
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bench import BenchmarkError


class Load:
    def __init__(self, process: "subprocess.Popen[bytes]", log: Path) -> None:
        self._process = process
        self._log = log

    def runs_on_after(self, seconds: float) -> bool:
        try:
            self._process.wait(seconds)
        except subprocess.TimeoutExpired:
            return True
        return False

    def rate(self) -> float:
        """Waits for the end and returns the transactions a second. One that failed is an error."""
        status = self._process.wait()
        output = self._log.read_text()
        rate = re.search(r"^tps = ([0-9.]+)", output, re.MULTILINE)
        if status != 0 or rate is None or re.search(r"failed transactions: [1-9]", output):
            raise BenchmarkError(f"pgbench met errors:\n{output}")
        return float(rate[1])


@contextmanager
def running(script: str, clients: int, seconds: int, rate: int | None = None) -> Iterator[Load]:
    with tempfile.TemporaryDirectory() as folder:
        script_file, log = Path(folder, "script.sql"), Path(folder, "log")
        script_file.write_text(script)
        command = ["pgbench", "--no-vacuum", "--protocol=prepared", f"--file={script_file}",
                   f"--client={clients}", f"--time={seconds}", f"--random-seed={clients}",
                   *([f"--rate={rate}"] if rate else [])]
        with log.open("wb") as output, subprocess.Popen(command, stdout=output, stderr=output) as process:
            try:
                yield Load(process, log)
            finally:
                process.terminate()
