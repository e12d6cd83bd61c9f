"""A made-up country, imported for cars: its build, and each kind of query between far points.

It runs as the set `country_SIDE`. What would take hours on a large one is measured only up to a side of 6.
"""

import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from bench import BenchmarkError, osm
from bench.answers import require_same
from bench.database import Database, warm_median_of
from bench.figures import Figure, number, seconds, size
from bench.graph import Costs
from bench.network import Network
from bench.peers import valhalla
from bench.sections.as_imported import DEFAULT_SETTINGS
from bench.sections.memory import peak_of_server
from bench.sections.traffic import MAIN_ROADS
from bench.settings import Settings

LARGEST_SIDE_FOR_ALL = 6
# A country of side 6 then gets 512 MB.
TIGHT_KB_FOR_A_CITY = 2**19 / 36
CHECKED_SIDE = 10
PEER_ROUTES = 40
ISOCHRONES = 3
ROUTE = "SELECT * FROM roadnet.route('country_car', ST_Point(%s, %s, 4326), ST_Point(%s, %s, 4326))"


def points(first: int, count: int) -> str:
    return f"ARRAY(SELECT point FROM country_places WHERE n >= {first} ORDER BY n LIMIT {count})"


def vertices(first: int, count: int) -> str:
    return f"ARRAY(SELECT vertex FROM country_places WHERE n >= {first} ORDER BY n LIMIT {count})"


ENDS = f"({points(1, 1)})[1], ({points(2, 1)})[1]"
# Each call's function, its arguments after the network, and what they amount to.
CALLS = [
    ("directions", points(1, 2), ""),
    ("route_alternatives", ENDS, ""),
    ("trip", points(1, 20), " of 20 stops"),
    ("nearest", f"{vertices(1, 20)}, {vertices(21, 100)}", ", of 100 to each of 20"),
    ("match_track", "(TABLE country_track)", " of a route's line"),
    ("service_area", f"({points(1, 1)})[1], 600", " of 10 minutes"),
    ("catchments", f"{vertices(1, 20)}, 300", " of 20 facilities within 5 minutes"),
    ("edge_flows", f"{vertices(1, 100)}, {vertices(101, 100)}", " of 100 pairs"),
]
WIDE_CALLS = [
    ("constrained_route", f"{ENDS}, 'NOT toll'", " without tolls"),
    ("distances_from", f"({vertices(1, 1)})[1]", " to every vertex"),
    ("catchments", vertices(1, 100), " of 100 facilities, for every vertex"),
    ("accessibility", f"{vertices(1, 20)}, array_fill(1::float8, '{{20}}'), 900", " of 20 targets, for every vertex"),
    ("vertices", "", ""),
    ("diagnose", "", ""),
]


def call_seconds(database: Database, function: str, arguments: str) -> float:
    return database.seconds(f"SELECT count(*) FROM roadnet.{function}('country_car'{arguments and ', '}{arguments})")


def import_map(database: Database, path: Path, name: str, *settings: str) -> tuple[osm.Import, int]:
    """Also returns the server's peak of memory."""
    taken, peak = peak_of_server(lambda: osm.import_for_cars(path, name, *settings))
    if database.value("SELECT options ->> 'ordering' FROM roadnet.indexes WHERE network = %s", f"{name}_car") == "hod":
        raise BenchmarkError(f"{name} did not get the separator order")
    database.run("VACUUM")
    return taken, peak


def choose_places(database: Database, count: int) -> list[valhalla.Point]:
    """On streets that are open both ways."""
    database.run("CREATE TABLE country_places AS SELECT row_number() OVER (ORDER BY hashint8(id)) AS n, "
                 "source AS vertex, ST_LineInterpolatePoint(geom, 0.4) AS point FROM (SELECT * FROM country_edges "
                 "WHERE highway = 'residential' AND least(car_cost, reverse_car_cost) > 0 "
                 "ORDER BY hashint8(id) LIMIT %s) AS streets; "
                 "CREATE INDEX ON country_places (n); ANALYZE country_places; "
                 "CREATE TABLE country_track AS SELECT ST_Segmentize(ST_Simplify(geom, 2e-5), 1e-3) "
                 f"FROM roadnet.route('country_car', {ENDS})", count)
    return [(x, y) for x, y in database.column("SELECT ARRAY[ST_X(point), ST_Y(point)] FROM country_places ORDER BY n")]


def prewarm(database: Database, mode: str) -> None:
    database.run("CREATE EXTENSION IF NOT EXISTS pg_prewarm; SELECT pg_prewarm(oid, %s) FROM pg_class "
                 "WHERE relname LIKE 'country%%' AND relkind IN ('r', 'i')", mode)


def measure_routes(database: Database, places: list[valhalla.Point], tiles: valhalla.Tiles | None) -> Iterator[Figure]:
    """No pair is asked for twice of one server. It leaves that with a pool which holds the whole map."""
    trips = list(zip(places[::2], places[1::2]))
    earlier, timed = trips[len(trips) // 3:], trips[:len(trips) // 3]

    def each(connection: Database, some: list[tuple[valhalla.Point, valhalla.Point]]) -> list[float]:
        return [connection.seconds(ROUTE, *start, *end) for start, end in some]

    def first_of_connection(trip: tuple[valhalla.Point, valhalla.Point]) -> float:
        with Database() as fresh:
            return each(fresh, [trip])[0]

    database.restart_server(*DEFAULT_SETTINGS)
    yield Figure("`route`, the first 20 from a cold disk", statistics.mean(each(database, earlier[:20])), seconds)
    prewarm(database, "read")
    each(database, earlier)
    in_small_pool = statistics.mean(each(database, timed))

    whole = database.value("SELECT pg_database_size(current_database()) / 1000")
    database.restart_server(*DEFAULT_SETTINGS, f"shared_buffers={whole}kB")
    prewarm(database, "buffer")
    each(database, earlier)
    warm = each(database, timed)
    asked = timed[:PEER_ROUTES]
    both, peer = valhalla.answered_by_both(range(1, len(asked) + 1),
                                           tiles.routes(asked * 2)[len(asked):] if tiles else None)
    yield Figure("`route` between far points, all in `shared_buffers`", statistics.mean(warm[n - 1] for n in both),
                 seconds, "Valhalla", peer)
    yield Figure("`route` with 128 MB of `shared_buffers`", in_small_pool, seconds, "all in `shared_buffers`",
                 statistics.mean(warm))
    yield Figure("`route`, the first of a connection", statistics.median(map(first_of_connection, asked[:9])), seconds)


def measure_queries(database: Database, settings: Settings, places: list[valhalla.Point],
                    tiles: valhalla.Tiles | None) -> Iterator[Figure]:
    def warm(function: str, arguments: str) -> float:
        return warm_median_of(settings.slow_repeats, partial(call_seconds, database, function, arguments))

    for side in 20, settings.matrix_side:
        sides = f"{points(1, side)}, {points(side + 1, side)}"
        matrix = warm("route_matrix", sides)
        yield Figure(f"`route_matrix`, {side} × {side}", matrix, seconds)
        yield Figure(f"`route_totals`, {side} × {side}", warm("route_totals", sides), seconds, "`route_matrix`", matrix)

    origins = places[:ISOCHRONES]
    both, peer = valhalla.answered_by_both(range(1, ISOCHRONES + 1),
                                           tiles.isochrones(origins * 2, [60])[ISOCHRONES:] if tiles else None)
    yield Figure("an isochrone of an hour", statistics.mean(
        warm_median_of(1, partial(call_seconds, database, "isochrone", f"({points(n, 1)})[1], '{{3600}}'"))
        for n in both), seconds, "Valhalla", peer)
    for function, arguments, amount in CALLS:
        yield Figure(f"`{function}`{amount}", warm(function, arguments), seconds)
    yield Figure("the list of networks",
                 warm_median_of(1, partial(database.seconds, "TABLE roadnet.networks")), seconds)


def check_against_dijkstra(network: Network) -> None:
    def matrix(method: str) -> Costs:
        sides = f"{vertices(1, CHECKED_SIDE)}, {vertices(CHECKED_SIDE + 1, CHECKED_SIDE)}"
        return np.array(network.database.column(
            f"SELECT coalesce(cost, 'Infinity') FROM unnest(roadnet.distance_array(%s, {sides}, %s)) AS cost",
            network.name, method), np.float64)

    numbers = np.array([(1 + cell // CHECKED_SIDE, 1 + cell % CHECKED_SIDE) for cell in range(CHECKED_SIDE**2)])
    require_same("far routes, against Dijkstra", numbers, matrix("hierarchy"), matrix("dijkstra"))


def scaled_costs(network: Network, rows: str) -> str:
    costs = ", ".join(f"{column} = {column} * 2 ^ sin(id)" for column in ("car_cost", "reverse_car_cost"))
    return f"UPDATE {network.table} SET {costs} WHERE {rows}"


def measure_writes(network: Network) -> Iterator[Figure]:
    database = network.database
    on_route = database.column("SELECT edge FROM roadnet.route_steps(%s, " + ENDS + ") ORDER BY seq", network.name)
    singles = [database.seconds(scaled_costs(network, f"id = {edge}")) for edge in on_route[::len(on_route) // 9 + 1]]
    yield Figure("UPDATE of one cost on a far route", statistics.median(singles), seconds)
    spread = database.column(f"SELECT generate_series(1, max(id), max(id) / 1000 + 1) FROM {network.table}")
    yield Figure("UPDATE of 1,000 costs all over", database.seconds(scaled_costs(network, "id = ANY (%s)"), spread),
                 seconds)
    network.require_current("updates")
    check_against_dijkstra(network)


def measure_tight_memory(database: Database, path: Path, side: int, usual: osm.Import) -> Iterator[Figure]:
    kilobytes = round(TIGHT_KB_FOR_A_CITY * side * side)
    limit = f"with a `build_memory` of {size(1024 * kilobytes)}"
    taken, peak = import_map(database, path, "tight", f"roadnet.build_memory={kilobytes}kB")
    yield Figure(f"`roadnet-import` {limit}", taken.seconds, seconds, "the default", usual.seconds)
    yield Figure(f"`roadnet-import` {limit}: the server's peak", peak, size)

    network = Network(database, "tight_edges", "tight_car")
    work: dict[str, Callable[[], None]] = {
        "UPDATE of the main roads' costs": partial(database.run, scaled_costs(network, MAIN_ROADS)),
        "`verify`": partial(network.require_sound, "an update of the main roads"),
        "`create_variant`": partial(database.run, "SELECT roadnet.create_variant('free', 'tight_car', 'NOT toll')"),
    }
    for what, run in work.items():
        database.restart_server(*DEFAULT_SETTINGS, f"roadnet.build_memory={kilobytes}kB")
        start = time.perf_counter()
        _, peak = peak_of_server(run)
        yield Figure(f"{what} {limit}", time.perf_counter() - start, seconds)
        yield Figure(f"{what} {limit}: the server's peak", peak, size)
    database.run("SELECT roadnet.drop_network('free')")
    osm.drop_map(database, "tight")


def measure(database: Database, side: int, settings: Settings, scratch: Path) -> Iterator[Figure]:
    path = osm.country_file(side, settings.data_folder, scratch)
    is_small = side <= LARGEST_SIDE_FOR_ALL
    tiles = valhalla.Tiles(path, scratch) if is_small and settings.data_folder and valhalla.is_installed() else None
    database.restart_server(*DEFAULT_SETTINGS)
    taken, peak = import_map(database, path, "country")
    network = Network(database, "country_edges", "country_car")
    yield Figure("edge rows", database.value("SELECT edge_count FROM roadnet.networks WHERE name = 'country_car'"),
                 number)
    yield Figure("`roadnet-import` for cars", taken.seconds, seconds, "Valhalla's tile build, for all modes",
                 tiles.build_seconds if tiles else None)
    yield Figure("the importer's peak of memory", taken.peak_bytes, size)
    yield Figure("the server's peak of memory", peak, size)
    yield Figure("disk for the rows and their indexes",
                 database.value("SELECT pg_total_relation_size('country_edges')"), size)
    yield Figure("disk for the network", network.stored_bytes(), size)

    places = choose_places(database, 2 * max(settings.matrix_side, 100) + 1000 // settings.call_divisor)
    yield from measure_routes(database, places, tiles)
    yield from measure_queries(database, settings, places, tiles)
    for function, arguments, amount in WIDE_CALLS if is_small else []:
        yield Figure(f"`{function}`{amount}", call_seconds(database, function, arguments), seconds)
    yield from measure_writes(network)
    osm.drop_map(database, "country")
    database.run("DROP TABLE country_places, country_track")
    if is_small:
        database.restart_server(*DEFAULT_SETTINGS)
        yield from measure_tight_memory(database, path, side, taken)
    database.restart_server()
