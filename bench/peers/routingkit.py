"""RoutingKit's contraction hierarchy (CH) and its customizable one (CCH), through its own programs.

Most of them print their times, rounded down to whole microseconds. Where one prints none, or only a mean that is too
coarse, we time the stretch between two of its progress messages. Reading and writing files is never counted.
"""

import ctypes
import os
import re
import shutil
import subprocess
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bench import BenchmarkError
from bench.graph import Costs, Graph, Ids

BUILD_TOOL = "compute_contraction_hierarchy"
QUERY_TOOL = "run_contraction_hierarchy_query"
PATH_TOOL = "test_contraction_hierarchy_path_query"
MATRIX_TOOL = "test_contraction_hierarchy_pinned_query"
ORDER_TOOL = "compute_nested_dissection_order"
CCH_QUERY_TOOL = "test_customizable_contraction_hierarchy_path_query"
CCH_UPDATE_TOOL = "test_customizable_contraction_hierarchy_customization"
CH_TOOLS = [BUILD_TOOL, QUERY_TOOL]
CCH_TOOLS = [*CH_TOOLS, ORDER_TOOL, CCH_QUERY_TOOL, CCH_UPDATE_TOOL]
TOOLS = [*CCH_TOOLS, PATH_TOOL, MATRIX_TOOL]

NO_ROUTE = 2**31 - 1
# Its weights are 32-bit integers. Other costs are scaled to this mean and rounded.
SCALED_MEAN_COST = 10_000
# The programs fix these, and draw their own vertices and arcs.
MATRIX_SIDE = 500
CHANGED_ARCS = 1_000
CHANGED_WEIGHTS = 1_000


def missing(tools: list[str]) -> list[str]:
    return [tool for tool in tools if not shutil.which(tool)]


def _draws() -> Iterator[int]:
    """The numbers that the programs get from the C library's rand(), so that roadnet can be given the same work."""
    library = ctypes.CDLL(None)
    library.srand(1)
    while True:
        yield library.rand()


def matrix_ends(graph: Graph) -> tuple[Ids, Ids]:
    draws = _draws()
    ids = graph.ids[[next(draws) % len(graph.ids) for _ in range(2 * MATRIX_SIDE)]]
    return ids[:MATRIX_SIDE], ids[MATRIX_SIDE:]


class _Run:
    """A finished program: what it printed, and when."""

    def __init__(self, folder: Path, *command: str) -> None:
        self._tool = command[0]
        self._text = ""
        self._arrivals: list[tuple[int, float]] = []
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
            assert process.stdout is not None
            while chunk := os.read(process.stdout.fileno(), 65536):
                self._arrivals.append((len(self._text) + len(chunk), time.perf_counter()))
                self._text += chunk.decode("latin-1")
        # Some exit with 0 after an exception or a wrong answer.
        if process.returncode != 0 or re.search("exception|not correct", self._text):
            raise BenchmarkError(f"{self._tool} failed: {self._text[-500:]}")

    def _find(self, pattern: str) -> re.Match[str]:
        if found := re.search(pattern, self._text, re.MULTILINE):
            return found
        raise BenchmarkError(f"{self._tool} printed nothing like '{pattern}': {self._text[-500:]}")

    def seconds_between(self, opening: str, closing: str) -> float:
        start, end = (next(when for length, when in self._arrivals if length >= self._find(re.escape(message)).end())
                      for message in (opening, closing))
        return end - start

    def printed_seconds(self, *labels: str) -> float:
        """The sum of the times in the first line that starts with each label."""
        return sum(int(self._find(rf"^{label}\D*(\d+)musec")[1]) for label in labels) / 1e6


class Hierarchy:
    def __init__(self, graph: Graph, folder: Path) -> None:
        self.graph = graph
        self.folder = folder
        self.is_exact = bool(np.all(graph.costs == np.round(graph.costs)))
        self.cost_unit = 1.0 if self.is_exact else float(graph.costs.mean()) / SCALED_MEAN_COST
        graph.write_topology(folder)
        np.round(graph.costs / self.cost_unit).astype(np.uint32).tofile(folder / "weight")
        self.build_seconds = _Run(folder, BUILD_TOOL, "first_out", "head", "weight", "ch").seconds_between(
            "Validity tests ... done", "is fully constructed")

    def query(self, pairs: Ids) -> tuple[float, Costs]:
        """Returns the mean seconds of a query, and each pair's distance. Pairs and distances stay in the folder."""
        self.graph.write_pairs(self.folder, pairs)
        seconds = _Run(self.folder, QUERY_TOOL, "ch", "source", "target", "distance").seconds_between(
            "Running test queries ... ", "Running test queries ... done")
        distances = np.fromfile(self.folder / "distance", dtype=np.uint32)
        return seconds / len(pairs), np.where(distances == NO_ROUTE, np.inf, distances * self.cost_unit)

    def path_seconds(self, pairs: Ids) -> float | None:
        """The mean time of a search and of listing its path's arcs."""
        if missing([PATH_TOOL]):
            return None
        self.query(pairs)
        run = _Run(self.folder, PATH_TOOL, "first_out", "head", "weight", "ch", "source", "target", "distance")
        return run.printed_seconds("avg dist", "avg arc path")

    def matrix_seconds(self) -> float | None:
        """For `matrix_ends`: pinning the targets, and a search from each source."""
        if missing([MATRIX_TOOL]):
            return None
        return _Run(self.folder, MATRIX_TOOL, "ch").printed_seconds("Running forward pinning")


@dataclass(frozen=True)
class CustomizableTimes:
    build: float  # the order, the arcs and their costs
    distance: float
    path: float  # as a list of vertices, for the program times no other form
    all_costs: float
    changed_arcs: float

    @property
    def fastest_update(self) -> float:
        """For the changed arcs. To compute all costs again can be quicker than to repair those."""
        return min(self.all_costs, self.changed_arcs)


def changed_arcs(hierarchy: Hierarchy) -> list[tuple[int, int, float]]:
    """The tail, head and new cost of each arc in the partial customization that is timed."""
    graph, draws = hierarchy.graph, _draws()
    for _ in range(CHANGED_ARCS):  # an earlier test draws these
        next(draws)
    weights = dict((next(draws) % len(graph.heads), next(draws) % CHANGED_WEIGHTS) for _ in range(CHANGED_ARCS))
    return [(int(graph.ids[graph.tails[arc]]), int(graph.ids[graph.heads[arc]]), weight * hierarchy.cost_unit)
            for arc, weight in weights.items()]


def time_customizable(hierarchy: Hierarchy, places: Costs, pairs: Ids) -> CustomizableTimes:
    """The CCH of the same graph. Its order needs `places`: each vertex's longitude and latitude."""
    folder, graph_files = hierarchy.folder, ["first_out", "head", "weight", "order"]
    for name, degrees in zip(["longitude", "latitude"], places.T):
        degrees.astype(np.float32).tofile(folder / name)
    order = _Run(folder, ORDER_TOOL, "first_out", "head", "latitude", "longitude", "order")
    hierarchy.query(pairs)
    queries = _Run(folder, CCH_QUERY_TOOL, *graph_files, "source", "target", "distance")
    updates = _Run(folder, CCH_UPDATE_TOOL, *graph_files)
    return CustomizableTimes(
        build=order.printed_seconds("Compute order") + queries.printed_seconds("Building CCH", "Customizing CCH"),
        distance=queries.printed_seconds("avg dist"), path=queries.printed_seconds("avg dist", "avg node path"),
        all_costs=updates.printed_seconds("Regular CCH"), changed_arcs=updates.printed_seconds("Partial Customization"))
