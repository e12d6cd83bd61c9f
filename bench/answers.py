"""Compares roadnet's answers with a peer's. No route is an infinite cost."""

import numpy as np

from bench import BenchmarkError
from bench.graph import Costs, Ids

EXACT = 1e-9


def require_same(what: str, pairs: Ids, ours: Costs, theirs: Costs, relative: float = EXACT,
                 absolute: float = 0) -> None:
    wrong = np.flatnonzero(~np.isclose(ours, theirs, rtol=relative, atol=absolute))
    if len(wrong):
        first = wrong[0]
        raise BenchmarkError(f"{what}: {len(wrong)} of {len(pairs)} answers differ; from {pairs[first][0]} "
                             f"to {pairs[first][1]} roadnet says {ours[first]} and the peer {theirs[first]}")
