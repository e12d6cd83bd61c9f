"""RoutingKit's contraction hierarchy, through its command-line tools.

The tools report whole microseconds and also spend time on files, so we time the stretch between two of their
progress messages instead. The query tool computes distances only; it unpacks no paths.
"""

import os
import shutil
import subprocess
import time
from pathlib import Path

import numpy as np

from bench import BenchmarkError
from bench.graph import Costs, Graph, Ids

BUILD_TOOL = "compute_contraction_hierarchy"
QUERY_TOOL = "run_contraction_hierarchy_query"
NO_ROUTE = 2**31 - 1
# Its weights are 32-bit integers. Other costs are scaled to this mean and rounded.
SCALED_MEAN_COST = 10_000


def is_installed() -> bool:
    return all(shutil.which(tool) for tool in (BUILD_TOOL, QUERY_TOOL))


def _seconds_between(command: list[str], folder: Path, opening: bytes, closing: bytes) -> float:
    output = b""
    seen: dict[bytes, float] = {}
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        assert process.stdout is not None
        while chunk := os.read(process.stdout.fileno(), 65536):
            now = time.perf_counter()
            output += chunk
            seen.update({message: now for message in (opening, closing)
                         if message in output and message not in seen})
    # The tools exit with 0 after an exception.
    if process.returncode != 0 or len(seen) < 2 or b"exception" in output:
        raise BenchmarkError(f"{command[0]} failed: {output[-500:].decode(errors='replace')}")
    return seen[closing] - seen[opening]


class Hierarchy:
    def __init__(self, graph: Graph, folder: Path) -> None:
        self._graph = graph
        self._folder = folder
        self.is_exact = bool(np.all(graph.costs == np.round(graph.costs)))
        self.cost_unit = 1.0 if self.is_exact else float(graph.costs.mean()) / SCALED_MEAN_COST
        graph.write_topology(folder)
        np.round(graph.costs / self.cost_unit).astype(np.uint32).tofile(folder / "weight")
        self.build_seconds = _seconds_between([BUILD_TOOL, "first_out", "head", "weight", "ch"], folder,
                                              b"Validity tests ... done", b"is fully constructed")

    def query(self, pairs: Ids) -> tuple[float, Costs]:
        """Returns the mean seconds of a query, and each pair's distance."""
        self._graph.write_pairs(self._folder, pairs)
        seconds = _seconds_between([QUERY_TOOL, "ch", "source", "target", "distance"], self._folder,
                                   b"Running test queries ... ", b"Running test queries ... done")
        distances = np.fromfile(self._folder / "distance", dtype=np.uint32)
        return seconds / len(pairs), np.where(distances == NO_ROUTE, np.inf, distances * self.cost_unit)
