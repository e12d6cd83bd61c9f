"""Fragments, their pruning and batches, by the paper's lengths of query. A region gets only what `auto` builds."""

from collections.abc import Iterator

import numpy as np

from bench.answers import require_same
from bench.figures import Figure, number, seconds, size
from bench.graph import Ids
from bench.network import PAIRS, array_literal
from bench.peers import boost
from bench.subject import Subject

FRAGMENT_SIZE = 1000
QUERIES = 100
BATCH = 1000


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

    def check(self, methods: list[str]) -> float:
        """Requires Boost.Graph's answers, and returns the time of its search."""
        search, expected = boost.dijkstra(self.subject.graph, self.pairs)
        for method in methods:
            require_same(f"{method}, against Boost.Graph", self.pairs,
                         self.subject.network.path_costs(self.pairs, method), expected)
        return search

    def reads(self, counter: str, queue_size: int | None, cache_size: int | None, ordered: bool) -> float:
        """For each path. None stands for the size that a batch has."""
        return int(self.subject.database.value(
            f"SELECT {counter} FROM roadnet_data.simulate_batch(%s, %s, %s, %s, %s, %s)",
            self.subject.network.name, *self.arrays, queue_size, cache_size, ordered)) / len(self.pairs)


def measure_pruning(queries: Queries, method: str, title: str, plain: float) -> Iterator[Figure]:
    yield Figure(f"`shortest_path` by `{method}`, {title}", queries.path_seconds(method), seconds, "`fragments`", plain)
    yield Figure(f"boundary vertices closed by `{method}`, {title}", queries.mean("boundary_vertices_closed", method),
                 number, "`fragments`", queries.mean("boundary_vertices_closed", "fragments"))


def measure_batches(queries: Queries) -> Iterator[Figure]:
    """Both sides of each row have the same cache."""
    for cache, size_of_cache in ("a cache of 2", 2), ("its usual cache", None):
        yield Figure(f"fragments read for each path of a batch, {cache}",
                     queries.reads("fragments_read", None, size_of_cache, True), number, "one by one, the same cache",
                     queries.reads("fragments_read", 1, size_of_cache, False))
        yield Figure(f"of those, for the ends, in the query graph's order, {cache}",
                     queries.reads("end_fragments_read", None, size_of_cache, True), number, "in the order given",
                     queries.reads("end_fragments_read", None, size_of_cache, False))


def measure_region(subject: Subject) -> Iterator[Figure]:
    create_seconds, network = subject.build_seconds, subject.network
    network.build_index("fragments", None, "none")
    bare = network.index_bytes("fragments")
    yield Figure("`build_fragments` with `xhop`", network.build_index("fragments", None, "xhop"), seconds,
                 "`create_network`", create_seconds)
    yield Figure("space of the sketch graph", network.index_bytes("fragments") - bare, size,
                 "fragments without bounds", bare)
    Queries(subject, subject.checked_pairs).check(["fragments", "xhop"])
    queries = Queries(subject, subject.pairs[:QUERIES])
    yield from measure_pruning(queries, "xhop", "random pairs", queries.path_seconds("fragments"))


def measure_city(subject: Subject) -> Iterator[Figure]:
    create_seconds, network = subject.build_seconds, subject.network
    lengths = {length: Queries(subject, pairs) for length, pairs in pairs_by_length(subject).items()}

    def build(pruning: str, hops: int | None = None) -> float:
        return network.build_index("fragments", FRAGMENT_SIZE, pruning, hops)

    build("none")
    bare = network.index_bytes("fragments")
    yield Figure("space of fragments without bounds", bare, size, "the hierarchy", network.index_bytes("hierarchy"))
    yield from measure_batches(Queries(subject, subject.pairs[:min(BATCH, subject.settings.path_pairs)]))
    yield Figure("`build_fragments` with the BSDM", build("bsdm"), seconds, "`create_network`", create_seconds)
    bsdm_bytes = network.index_bytes("fragments") - bare
    for length, queries in lengths.items():
        search, plain = queries.check(["fragments", "bsdm"]), queries.path_seconds("fragments")
        yield Figure(f"`shortest_path` by `fragments`, {length}", plain, seconds, "Boost.Graph's Dijkstra", search)
        yield from measure_pruning(queries, "bsdm", length, plain)

    medium = lengths["medium"]
    for hops in 3, 5, 9:
        build("xhop", hops)
        medium.check(["xhop"])
        yield Figure(f"space of the sketch graph, x = {hops}", network.index_bytes("fragments") - bare, size,
                     "the BSDM", bsdm_bytes)
        yield from measure_pruning(medium, "xhop", f"x = {hops}, medium", medium.path_seconds("fragments"))


def measure(subject: Subject) -> Iterator[Figure]:
    yield from (measure_region if subject.is_region else measure_city)(subject)
    subject.network.drop_index("fragments")
