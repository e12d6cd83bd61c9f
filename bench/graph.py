"""An edge table's open directions as arrays, for the peers that work in memory and for picking vertices."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from bench.database import Database

Ids = NDArray[np.int64]
Costs = NDArray[np.float64]

# Binary COPY: a header, then rows with a count of fields and a length before each, then a trailer.
COPY_HEADER_BYTES = 19
COPY_TRAILER_BYTES = 2
COPY_ROW = np.dtype([("fields", ">i2"), ("_1", ">i4"), ("source", ">i8"), ("_2", ">i4"), ("target", ">i8"),
                     ("_3", ">i4"), ("cost", ">f8"), ("_4", ">i4"), ("reverse_cost", ">f8")])


class Graph:
    def __init__(self, database: Database, table: str) -> None:
        data = database.copy_out("SELECT source::bigint, target::bigint, coalesce(cost, -1)::float8, "
                                 f"coalesce(reverse_cost, -1)::float8 FROM {table}")
        rows = np.frombuffer(data.getbuffer()[COPY_HEADER_BYTES:-COPY_TRAILER_BYTES], dtype=COPY_ROW)
        self.edge_count = len(rows)

        ids, tails = np.unique(np.concatenate([rows["source"], rows["target"]]), return_inverse=True)
        heads = np.roll(tails, len(rows))
        costs = np.concatenate([rows["cost"], rows["reverse_cost"]]).astype(np.float64)
        arcs = np.flatnonzero((costs >= 0) & np.isfinite(costs))
        arcs = arcs[np.argsort(tails[arcs], kind="stable")]

        self.ids: Ids = ids.astype(np.int64)
        self.tails: Ids = tails[arcs]
        self.heads: Ids = heads[arcs]
        self.costs: Costs = costs[arcs]
        self.first_out: Ids = np.searchsorted(self.tails, np.arange(len(ids) + 1))

    def random_pairs(self, count: int, seed: int = 1) -> Ids:
        """Rows of a start and an end. A shorter list with the same seed is a prefix of a longer one."""
        return self.ids.take(np.random.default_rng(seed).integers(len(self.ids), size=(count, 2)))

    def nearby(self, vertex_id: int, count: int) -> list[int]:
        """Up to `count` other vertices, those fewest arcs away first."""
        found = [int(np.searchsorted(self.ids, vertex_id))]
        for vertex in found:
            for head in self.heads[self.first_out[vertex]:self.first_out[vertex + 1]].tolist():
                if head not in found and len(found) <= count:
                    found.append(head)
        return [int(self.ids[vertex]) for vertex in found[1:]]

    def write_topology(self, folder: Path) -> None:
        for name, values in {"first_out": self.first_out, "tail": self.tails, "head": self.heads}.items():
            values.astype(np.uint32).tofile(folder / name)

    def write_pairs(self, folder: Path, pairs: Ids) -> None:
        for name, ends in zip(["source", "target"], pairs.T):
            np.searchsorted(self.ids, ends).astype(np.uint32).tofile(folder / name)
