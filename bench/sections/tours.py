"""Tours, alternatives and directions. Those between points run on a set that was imported with its turns."""

import statistics
from collections.abc import Iterator

from bench.database import warm_median_of
from bench.datasets import load_beside
from bench.figures import Figure, percent, seconds, with_turns
from bench.network import PAIRS, array_literal
from bench.peers import valhalla
from bench.subject import Subject

TRIPS = 8
STOPS = 20


def timed(subject: Subject, query: str, *values: object) -> float:
    return warm_median_of(subject.settings.slow_repeats, lambda: subject.database.seconds(query, *values))


def measure_alternatives(subject: Subject) -> Iterator[Figure]:
    network, pairs = subject.network, subject.pairs[:300]
    values = [*map(array_literal, pairs.T), network.name]
    rows = f"FROM {PAIRS}, roadnet.path_alternatives(%s, source, target, %s)"
    found = subject.database.value(
        f"SELECT count(DISTINCT id) FILTER (WHERE path_id = 2) / count(DISTINCT id)::float8 {rows}", *values, 2)
    yield Figure("pairs for which `path_alternatives` finds a second path", found, percent)
    single = network.path_seconds(pairs, subject.settings.repeats)
    for k, count in (2, 300), (3, 100), (20, 10):
        taken = timed(subject, f"SELECT sum(cost) {rows} WHERE id <= %s", *values, k, count) / count
        yield Figure(f"`path_alternatives`, k = {k}", taken, seconds, "`shortest_path`", single)


def measure_matrices(subject: Subject) -> Iterator[Figure]:
    database = subject.database
    if subject.table == "ny_edges" and subject.settings.data_folder:
        load_beside(database, "atsp", subject.settings.data_folder)
        excess = "SELECT max(agg_cost / optimum) - 1 FROM atsp, roadnet.shortest_tour(costs) WHERE name = %s"
        names = database.column("SELECT name FROM atsp")
        yield Figure("`shortest_tour` on `atsp`, mean excess over the optima",
                     statistics.mean(database.value(excess, name) for name in names), percent)
        yield Figure("`shortest_tour` on `atsp`, the slowest",
                     max(database.seconds(excess, name) for name in names), seconds,
                     "`create_network`", subject.build_seconds)
    for stops in 200, 2000:
        vertices = array_literal(subject.pairs[:stops, 0])
        yield Figure(f"`shortest_tour` of {stops:,} vertices, with its `distance_array`", database.seconds(
            "SELECT count(*) FROM (SELECT array_agg(v) AS vids "
            "FROM unnest(%s::bigint[]) v, (SELECT %s AS net, %s AS hub) h "
            "WHERE roadnet.distance(net, hub, v) + roadnet.distance(net, v, hub) < 'Infinity') reached, "
            "roadnet.shortest_tour(roadnet.distance_array(%s, vids, vids))",
            vertices, subject.network.name, int(subject.pairs[0, 0]), subject.network.name), seconds)


def measure_trips(subject: Subject) -> Iterator[Figure]:
    database, name, table = subject.database, subject.legal_network.name, subject.trip_table
    # Each stop is one that a route can pass on its way from the first and back.
    ids = database.column(
        f"SELECT t.id FROM {table} t, {table} hub, roadnet.route(%s, ARRAY[hub.a, t.b, hub.a], connected => false) "
        "WHERE hub.id = 1 AND t.id <= %s ORDER BY 1 LIMIT %s", name, 15 * STOPS, 10 * STOPS)
    points = f"ARRAY(SELECT b FROM unnest(%s) WITH ORDINALITY AS s (id, n) JOIN {table} USING (id) ORDER BY n)"
    trip = f"SELECT max(agg_cost) FROM roadnet.trip(%s, {points})"
    route = f"SELECT cost FROM roadnet.route(%s, {points})"
    rounds = [ids[first:first + STOPS] for first in range(0, TRIPS * STOPS, STOPS)]
    peer = None
    if tiles := subject.valhalla_tiles:
        replies = tiles.round_trips([[subject.trips[stop - 1][1] for stop in stops] for stops in rounds] * 2)
        answered, peer = valhalla.answered_by_both(range(1, TRIPS + 1), replies[TRIPS:])
        rounds, replies = [rounds[place - 1] for place in answered], [replies[TRIPS + place - 1] for place in answered]
        orders = [(stops, [stops[place["original_index"] % STOPS] for place in reply.answer["trip"]["locations"]])
                  for stops, reply in zip(rounds, replies)]
        yield Figure("the cost of `trip` over that of Valhalla's order, at worst", max(
            database.value(trip, name, stops) / database.value(route, name, order)
            for stops, order in orders), percent)
    yield Figure(f"`trip` of {STOPS} stops", statistics.mean(timed(subject, trip, name, stops) for stops in rounds),
                 seconds, "Valhalla", peer)
    yield Figure(f"`trip` of {len(ids)} stops", database.seconds(trip, name, ids), seconds)


def measure_routes(subject: Subject) -> Iterator[Figure]:
    def each(call: str) -> float:
        return timed(subject, f"SELECT sum(cost) FROM {subject.trip_table}, roadnet.{call} WHERE id <= 50",
                     subject.legal_network.name) / 50

    yield Figure("`route_alternatives`", each("route_alternatives(%s, a, b)"), seconds,
                 "`route`", each("route(%s, a, b)"))
    for legs, points in (1, "ARRAY[a, b]"), (10, f"ARRAY[{'a, b, ' * 5}a]"):
        yield Figure(f"`directions` through {legs + 1} points", each(f"directions(%s, {points})"), seconds,
                     "`route`", each(f"route(%s, {points})"))


def measure(subject: Subject) -> Iterator[Figure]:
    if subject.osm_file is None:
        yield from measure_alternatives(subject)
        yield from measure_matrices(subject)
    else:
        yield from with_turns(measure_trips(subject))
        yield from with_turns(measure_routes(subject))
