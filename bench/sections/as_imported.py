"""What a user gets: the map as roadnet-import leaves it, PostgreSQL's default settings, and one call a statement."""

import statistics
from collections.abc import Iterator
from functools import partial

from bench.database import Database, warm_median_of
from bench.figures import Figure, seconds, with_turns
from bench.network import Network, array_literal
from bench.peers import pgrouting, routingkit, valhalla
from bench.sections import areas, customizable, on_the_map
from bench.sections.importing import measure_import
from bench.sections.live import single_update_seconds
from bench.subject import Subject

# Those that bench/run changes.
DEFAULT_SETTINGS = ["shared_buffers=128MB", "max_wal_size=1GB", "fsync=on", "jit=on",
                    "max_parallel_workers_per_gather=2"]
NO_TURNS = ", without turns"


def measure_on_the_map(subject: Subject) -> Iterator[Figure]:
    ids, peer = subject.routed_trips
    route = partial(on_the_map.single_route_seconds, subject, subject.legal_network.name, ids)
    yield Figure("`route` with its line", warm_median_of(subject.settings.slow_repeats, route), seconds,
                 "Valhalla", peer)

    side, tiles = on_the_map.MATRIX_SIDE, subject.valhalla_tiles
    sides = ", ".join(f"ARRAY(SELECT {end} FROM {subject.trip_table} WHERE id <= {side})" for end in "ab")
    matrix = partial(subject.database.seconds, f"SELECT * FROM roadnet.route_matrix(%s, {sides})",
                     subject.legal_network.name)
    yield Figure(f"`route_matrix`, {side} × {side}", warm_median_of(subject.settings.repeats, matrix), seconds,
                 "Valhalla", on_the_map.valhalla_matrix_seconds(subject))

    origins = [start for start, _ in subject.trips[:areas.ORIGINS]]
    replies = tiles.isochrones(origins * 2, areas.MINUTES)[len(origins):] if tiles else None
    ids, peer = valhalla.answered_by_both(range(1, len(origins) + 1), replies)
    query = f"SELECT * FROM {areas.isochrones(subject)}"

    def isochrones() -> float:
        return statistics.mean(subject.database.seconds(query, *origins[number - 1]) for number in ids)

    yield Figure("isochrones of 5, 10 and 15 minutes", warm_median_of(1, isochrones), seconds, "Valhalla", peer)


def measure_between_vertices(subject: Subject) -> Iterator[Figure]:
    database, settings, network = subject.database, subject.settings, subject.legal_network
    pairs, hierarchy = subject.pairs[:settings.path_pairs], subject.routingkit_hierarchy

    def each(query: str) -> float:
        return warm_median_of(1, lambda: statistics.median(database.seconds(query, network.name, *pair)
                                                           for pair in pairs.tolist()))

    assert subject.turns is not None
    yield Figure("`shortest_path`", each("SELECT * FROM roadnet.shortest_path(%s, %s, %s)"), seconds, "`pgr_trsp`",
                 pgrouting.trsp_seconds(database, subject.table, subject.turns, pairs[:settings.repeats]))
    times = [hierarchy.query(subject.pairs)[0] for _ in range(settings.slow_repeats)] if hierarchy else []
    peer = "RoutingKit's CH query" + NO_TURNS, statistics.median(times) if times else None
    yield Figure("`distance`", each("SELECT roadnet.distance(%s, %s, %s)"), seconds, *peer)
    yield Figure(f"`distance`, each of {len(subject.pairs):,} in one statement",
                 network.distance_seconds(subject.pair_table, settings.repeats), seconds, *peer)

    side = routingkit.MATRIX_SIDE
    matrix = partial(database.seconds, "SELECT cardinality(roadnet.distance_array(%s, %s::bigint[], %s::bigint[]))",
                     network.name, *map(array_literal, routingkit.matrix_ends(subject.graph)))
    yield Figure(f"`distance_array`, {side} × {side}", warm_median_of(settings.repeats, matrix), seconds,
                 "RoutingKit's pinned targets" + NO_TURNS, hierarchy.matrix_seconds() if hierarchy else None)


def measure_updates(subject: Subject, network: Network) -> Iterator[Figure]:
    if peer := subject.routingkit_customizable:
        yield Figure(f"UPDATE of {routingkit.CHANGED_ARCS:,} costs",
                     customizable.some_costs_seconds(subject, network.table, "car_cost", subject.table), seconds,
                     customizable.FASTER_WAY + NO_TURNS, peer.fastest_update)

    def one_update(seed: int) -> float:
        return statistics.median(single_update_seconds(subject, network.table, seed, Database.seconds, "car_cost"))

    followed = one_update(1)
    network.require_sound("single updates")
    network.drop()
    yield Figure("UPDATE of one cost, with its commit", followed, seconds, "the table without a network", one_update(2))


def measure(subject: Subject) -> Iterator[Figure]:
    if (path := subject.osm_file) is None:
        return
    subject.database.restart_server(*DEFAULT_SETTINGS)
    yield from with_turns(measure_on_the_map(subject))
    yield from with_turns(measure_between_vertices(subject))
    with subject.map_copy("changed") as network:
        yield from with_turns(measure_updates(subject, network))
    tiles = subject.valhalla_tiles
    imports = [measure_import(subject, path).seconds for _ in range(subject.settings.slow_repeats)]
    yield Figure("`roadnet-import` for cars", statistics.median(imports), seconds,
                 "Valhalla's tile build, for all modes", tiles.build_seconds if tiles else None, has_turns=True)
    subject.database.restart_server()
