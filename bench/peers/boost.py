"""Boost.Graph's Dijkstra in memory, on the same float8 costs: the reference for exactness."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np

from bench import ROOT
from bench.graph import Costs, Graph, Ids

PROGRAM = ROOT / "build" / "bench" / "boost_dijkstra"


def dijkstra(graph: Graph, pairs: Ids, to_all: bool = False) -> tuple[float, Costs]:
    """Returns the mean seconds of a search, and each pair's distance."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        graph.write_topology(folder)
        graph.costs.tofile(folder / "cost")
        graph.write_pairs(folder, pairs)
        seconds = subprocess.check_output([str(PROGRAM), name, "to-all" if to_all else "to-target"])
        return float(seconds), np.fromfile(folder / "distance", dtype=np.float64)
