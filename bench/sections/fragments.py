"""Fragments, their pruning and batches, by the paper's lengths of query."""

from collections.abc import Iterator

import numpy as np

from bench.answers import require_same
from bench.figures import Figure, Within, number, seconds, size
from bench.graph import Ids
from bench.network import PAIRS, array_literal
from bench.peers import boost
from bench.subject import Subject

FRAGMENT_SIZE = 1000
QUERIES = 100


def pairs_by_length(subject: Subject) -> dict[str, Ids]:
    """Thirds of the longest distance among the benchmark's pairs."""
    costs = subject.network.distances(subject.pairs)
    thirds = np.ceil(3 * costs / costs[np.isfinite(costs)].max())
    return {name: subject.pairs[thirds == third][:QUERIES]
            for third, name in enumerate(["short", "medium", "long"], 1)}


class Queries:
    def __init__(self, subject: Subject, pairs: Ids) -> None:
        self.subject = subject
        self.pairs = pairs
        self.arrays = [array_literal(ends) for ends in pairs.T]

    def path_seconds(self, method: str) -> float:
        return self.subject.network.path_seconds(self.pairs, self.subject.settings.repeats, method)

    def mean(self, counter: str, method: str) -> float:
        return float(self.subject.database.value(
            f"SELECT avg({counter}) FROM {PAIRS}, roadnet.explain_path(%s, source, target, %s)",
            *self.arrays, self.subject.network.name, method))

    def batch_reads(self) -> float:
        return int(self.subject.database.value(
            "SELECT fragments_read FROM roadnet.explain_path_batch(%s, %s, %s, 'fragments')",
            self.subject.network.name, *self.arrays)) / len(self.pairs)


def measure_length(queries: Queries, length: str) -> Iterator[Figure]:
    network = queries.subject.network
    search, expected = boost.dijkstra(queries.subject.graph, queries.pairs)
    for method in "fragments", "bsdm":
        require_same(f"{method}, against Boost.Graph", queries.pairs, network.path_costs(queries.pairs, method),
                     expected)
    plain = queries.path_seconds("fragments")
    yield Figure(f"`shortest_path` by `fragments`, {length}", plain, seconds, "Boost.Graph's Dijkstra", search,
                 Within(0.15))
    yield Figure(f"`shortest_path` by `bsdm`, {length}", queries.path_seconds("bsdm"), seconds, "`fragments`",
                 plain, Within(1))
    yield Figure(f"boundary vertices closed by `bsdm`, {length}", queries.mean("boundary_vertices_closed", "bsdm"),
                 number, "`fragments`", queries.mean("boundary_vertices_closed", "fragments"),
                 Within(0.5) if length == "medium" else None)
    yield Figure(f"fragments read for each path of a batch, {length}", queries.batch_reads(), number, "one by one",
                 queries.mean("fragments_read", "fragments"), Within(0.6))


def measure(subject: Subject) -> Iterator[Figure]:
    create_seconds, network = subject.build_seconds, subject.network
    lengths = {length: Queries(subject, pairs) for length, pairs in pairs_by_length(subject).items()}

    def build(pruning: str, hops: int | None = None) -> float:
        return network.build_index("fragments", FRAGMENT_SIZE, pruning, hops)

    build("none")
    yield Figure("space of fragments without bounds", network.index_bytes("fragments"), size, "the hierarchy",
                 network.index_bytes("hierarchy"))
    yield Figure("`build_fragments` with the BSDM", build("bsdm"), seconds, "`create_network`", create_seconds,
                 Within(1))
    for length, queries in lengths.items():
        yield from measure_length(queries, length)

    medium = lengths["medium"]
    unpruned = medium.mean("boundary_vertices_closed", "fragments")
    for hops in 3, 5, 9:
        build("xhop", hops)
        yield Figure(f"boundary vertices closed by `xhop`, x = {hops}, medium",
                     medium.mean("boundary_vertices_closed", "xhop"), number, "`fragments`", unpruned, Within(1))
    network.drop_index("fragments")
