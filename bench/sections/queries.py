"""Paths, distances and matrices."""

from collections.abc import Iterator

import numpy as np

from bench.answers import require_same
from bench.database import warm_median_of
from bench.figures import Figure, TimesFaster, Within, seconds
from bench.network import array_literal
from bench.peers import boost
from bench.subject import Subject

# The target for a matrix: 8,000 single queries for a million cells.
PEER_QUERIES_PER_CELL = 0.008


def matrix_seconds(subject: Subject) -> float:
    starts, ends = subject.pairs[:subject.settings.matrix_side].T
    call = "roadnet.distance_array(%s, %s::bigint[], %s::bigint[])"
    arguments = (subject.network.name, array_literal(starts), array_literal(ends))

    first_column = subject.database.column(f"SELECT unnest(({call})[:][1:1])", *arguments)
    pairs = np.column_stack([starts, np.full_like(starts, ends[0])])
    require_same("distance_array, against distance", pairs, np.array(first_column),
                 subject.network.distances(pairs))
    return warm_median_of(subject.settings.repeats,
                          lambda: subject.database.seconds(f"SELECT cardinality({call})", *arguments))


def measure(subject: Subject) -> Iterator[Figure]:
    network, pairs = subject.network, subject.checked_pairs
    boost_seconds, expected = boost.dijkstra(subject.graph, pairs)
    require_same("distance, against Boost.Graph", pairs, network.distances(pairs), expected)
    require_same("shortest_path, against Boost.Graph", pairs, network.path_costs(pairs), expected)

    path = network.path_seconds(subject.pairs[:subject.settings.path_pairs], subject.settings.repeats)
    yield Figure("`shortest_path`, all its rows", path, seconds,
                 "`pgr_dijkstra`", subject.pgr_dijkstra_seconds, subject.target(city=TimesFaster(3000)))

    peer_query = subject.routingkit_query_seconds
    distance = network.distance_seconds(subject.pair_table, subject.settings.repeats)
    yield Figure("`distance`", distance, seconds,
                 "RoutingKit's CH query", peer_query, subject.target(city=Within(1), region=Within(2.5)))
    yield Figure("`distance`, beside a plain search", distance, seconds,
                 "Boost.Graph's Dijkstra", boost_seconds)

    side = subject.settings.matrix_side
    peer_queries = round(side * side * PEER_QUERIES_PER_CELL)
    yield Figure(f"`distance_array`, {side} × {side}", matrix_seconds(subject), seconds,
                 f"{peer_queries:,} RoutingKit queries",
                 None if peer_query is None else peer_queries * peer_query, subject.target(city=Within(1)))
