"""Boost.Graph's Dijkstra in memory, on the same float8 costs: the reference for exactness. Also its Brandes."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np

from bench import ROOT
from bench.graph import Costs, Graph, Ids

PROGRAM = ROOT / "build" / "bench" / "boost_dijkstra"


def _run(graph: Graph, pairs: Ids, mode: str) -> tuple[float, Costs]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        graph.write_topology(folder)
        graph.costs.tofile(folder / "cost")
        graph.write_pairs(folder, pairs)
        seconds = subprocess.check_output([str(PROGRAM), name, mode])
        return float(seconds), np.fromfile(folder / "distance", dtype=np.float64)


def dijkstra(graph: Graph, pairs: Ids, to_all: bool = False) -> tuple[float, Costs]:
    """Returns the mean seconds of a search, and each pair's distance."""
    return _run(graph, pairs, "to-all" if to_all else "to-target")


def brandes_seconds(graph: Graph, pairs: Ids) -> float:
    """The mean time of a round from each pair's start."""
    return _run(graph, pairs[:len(graph.ids)], "brandes")[0]
