"""The time and the space of a network."""

from collections.abc import Iterator

from bench.figures import Figure, seconds, size
from bench.subject import Subject


def measure(subject: Subject) -> Iterator[Figure]:
    peer = subject.routingkit_hierarchy
    yield Figure("`create_network`", subject.build_seconds, seconds,
                 "RoutingKit's CH build", peer.build_seconds if peer else None)
    yield Figure("storage for each edge row", subject.network.stored_bytes() / subject.graph.edge_count, size)
