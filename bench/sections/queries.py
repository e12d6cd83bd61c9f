"""Distances, paths and matrices, beside RoutingKit's contraction hierarchy and pgRouting."""

import statistics
from collections.abc import Iterator

import numpy as np

from bench.answers import require_same
from bench.database import medians_in_turns, warm_median_of
from bench.figures import Figure, seconds
from bench.graph import Ids
from bench.network import array_literal
from bench.peers import boost, pgrouting, routingkit
from bench.subject import Subject

# pgRouting searches the graph for each start, so it gets few.
PGROUTING_STARTS = 20
FIRST_ROWS = 10
LEAST_MEMORY = "64kB"


def timed(subject: Subject, query: str, *ends: Ids) -> float:
    arguments = [subject.network.name, *map(array_literal, ends)]
    return warm_median_of(subject.settings.repeats, lambda: subject.database.seconds(query, *arguments))


def matrix_seconds(subject: Subject, ends: tuple[Ids, Ids] | None = None) -> float:
    starts, targets = ends or subject.pairs[:subject.settings.matrix_side].T
    call = "roadnet.distance_array(%s, %s::bigint[], %s::bigint[])"
    first_column = subject.database.column(f"SELECT unnest(({call})[:][1:1])", subject.network.name,
                                           array_literal(starts), array_literal(targets))
    pairs = np.column_stack([starts, np.full_like(starts, targets[0])])
    require_same("distance_array, against distance", pairs, np.array(first_column), subject.network.distances(pairs))
    return timed(subject, f"SELECT cardinality({call})", starts, targets)


def measure_distances(subject: Subject) -> Iterator[Figure]:
    network, pairs = subject.network, subject.checked_pairs
    boost_seconds, expected = boost.dijkstra(subject.graph, pairs)
    require_same("distance, against Boost.Graph", pairs, network.distances(pairs), expected)
    require_same("shortest_path, against Boost.Graph", pairs, network.path_costs(pairs), expected)

    distance, peer = subject.distance_beside_routingkit()
    yield Figure("`distance`", distance, seconds, "RoutingKit's CH query", peer)
    yield Figure("`distance`", distance, seconds, "Boost.Graph's Dijkstra", boost_seconds)
    with subject.database.setting("work_mem", LEAST_MEMORY):
        without_copies = network.distance_seconds(subject.pair_table, subject.settings.slow_repeats)
    yield Figure(f"`distance` with a `work_mem` of {LEAST_MEMORY}", without_copies, seconds, "the default", distance)


def measure_paths(subject: Subject) -> Iterator[Figure]:
    database, network, repeats = subject.database, subject.network, subject.settings.repeats
    pairs, hierarchy = subject.pairs[:subject.settings.path_pairs], subject.routingkit_hierarchy
    # The peer goes through the pairs as often as roadnet does, so that its caches are as warm.
    edges, peer = medians_in_turns(repeats, lambda: network.path_edges_seconds(pairs, 1),
                                   lambda: hierarchy.path_seconds(np.tile(pairs, (2, 1))) if hierarchy else None)
    yield Figure("`path_edges`", edges, seconds, "RoutingKit's CH path", peer)
    turns = iter(np.split(pairs[:repeats], repeats))
    rows, pgr_dijkstra = medians_in_turns(repeats, lambda: network.path_seconds(pairs, 1),
                                          lambda: pgrouting.dijkstra(database, subject.table, next(turns))[0])
    yield Figure("`shortest_path`, all its rows", rows, seconds, "RoutingKit's CH path", peer)
    yield Figure("`shortest_path`, all its rows", rows, seconds, "`pgr_dijkstra`", pgr_dijkstra)
    with database.setting("work_mem", LEAST_MEMORY):
        yield Figure(f"`path_edges` with a `work_mem` of {LEAST_MEMORY}",
                     network.path_edges_seconds(pairs, subject.settings.slow_repeats), seconds, "the default", edges)
    with database.setting("roadnet.enable_row_scan", "off"):
        yield Figure("`shortest_path` without the row scan", network.path_seconds(pairs, subject.settings.slow_repeats),
                     seconds, "with it", rows)

    single = "SELECT sum(cost) FROM roadnet.shortest_path(%s, %s, %s)"
    yield Figure("`shortest_path`, one pair a statement",
                 statistics.median(database.seconds(single, network.name, *pair) for pair in pairs.tolist()), seconds,
                 "`pgr_dijkstra`", subject.pgr_dijkstra_seconds)
    few = pairs[:PGROUTING_STARTS]
    yield Figure(f"`shortest_path_batch`, {len(few)} pairs",
                 timed(subject, "SELECT sum(cost) FROM roadnet.shortest_path_batch(%s, %s, %s)", *few.T), seconds,
                 "`pgr_dijkstra` with combinations", pgrouting.combinations_seconds(database, subject.table, few))


def measure_matrices(subject: Subject) -> Iterator[Figure]:
    side = routingkit.MATRIX_SIDE
    hierarchy, ends = subject.routingkit_hierarchy, routingkit.matrix_ends(subject.graph)
    ours, peer = medians_in_turns(subject.settings.slow_repeats, lambda: matrix_seconds(subject, ends),
                                  lambda: hierarchy.matrix_seconds() if hierarchy else None)
    yield Figure(f"`distance_array`, {side} × {side}", ours, seconds, "RoutingKit's pinned targets", peer)
    side = subject.settings.matrix_side
    yield Figure(f"`distance_array`, {side} × {side}", matrix_seconds(subject), seconds)

    few = subject.pairs[:PGROUTING_STARTS].T
    query = "SELECT sum(agg_cost) FROM {}(%s, %s::bigint[], %s::bigint[])"
    yield Figure(f"`distance_matrix`, {PGROUTING_STARTS} × {PGROUTING_STARTS}",
                 timed(subject, query.format("roadnet.distance_matrix"), *few), seconds, "`pgr_dijkstraCost`",
                 subject.database.seconds(query.format("pgr_dijkstraCost"), pgrouting.edges_query(subject.table),
                                          *map(array_literal, few)))


def measure_limits(subject: Subject) -> Iterator[Figure]:
    side = subject.settings.matrix_side
    for function, extent in ("distance_matrix", f"{side} × {side}"), ("shortest_path_batch", f"{side} pairs"):
        query = f"SELECT count(*) FROM (SELECT * FROM roadnet.{function}(%s, %s::bigint[], %s::bigint[]) LIMIT {{}}) r"
        first, whole = (timed(subject, query.format(limit), *subject.pairs[:side].T) for limit in (FIRST_ROWS, "ALL"))
        yield Figure(f"`{function}`, {extent}, with `LIMIT {FIRST_ROWS}`", first, seconds, "all its rows", whole)


def measure(subject: Subject) -> Iterator[Figure]:
    yield from measure_distances(subject)
    yield from measure_paths(subject)
    yield from measure_matrices(subject)
    yield from measure_limits(subject)
