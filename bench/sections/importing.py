"""roadnet-import beside other importers, and its car routes beside Valhalla's. It runs on a set that it imported."""

import statistics
from collections.abc import Iterator
from pathlib import Path

from bench import osm
from bench.datasets import taxi_trips
from bench.figures import Figure, number, percent, seconds, size, with_turns
from bench.peers import osm2pgrouting, valhalla
from bench.subject import Subject


def measure_import(subject: Subject, path: Path) -> osm.Import:
    taken = osm.import_for_cars(path, "timed")
    osm.drop_map(subject.database, "timed")
    return taken


def compare_routes(subject: Subject, path: Path, tiles: valhalla.Tiles) -> Iterator[Figure]:
    database = subject.database
    osm.import_for_cars(path, "compared")
    trips = taxi_trips(database, path.parent)
    ratios, missing = [], 0
    for (start, end), reply in zip(trips, tiles.routes(trips)):
        if reply.answer is None or reply.answer["trip"]["summary"]["length"] == 0:
            continue
        ours = database.column("SELECT length_m FROM roadnet.route('compared_car', ST_Point(%s, %s, 4326), "
                               "ST_Point(%s, %s, 4326))", *start, *end)
        missing += not ours
        ratios += [length / 1000 / reply.answer["trip"]["summary"]["length"] for length in ours]
    osm.drop_map(database, "compared")
    yield Figure("car routes between the ends of taxi trips: median difference from Valhalla's length",
                 statistics.median(abs(ratio - 1) for ratio in ratios), percent)
    yield Figure("the same: trips with a route by Valhalla and none by roadnet", missing, number)


def measure_file(subject: Subject, path: Path) -> Iterator[Figure]:
    runs = [measure_import(subject, path) for _ in range(subject.settings.slow_repeats)]
    once = statistics.median(run.seconds for run in runs)
    yield Figure("`roadnet-import` for cars, network included", once, seconds, "osm2pgrouting",
                 osm2pgrouting.import_seconds(subject.database, path, subject.scratch))
    tiles = subject.valhalla_tiles
    yield Figure("`roadnet-import` for cars, network included", once, seconds, "Valhalla's tile build",
                 tiles.build_seconds if tiles else None)

    copies = subject.scratch / "copies.osm.pbf"
    osm.write_copies(path, 10, copies)
    tenfold = measure_import(subject, copies)
    yield Figure("`roadnet-import` of ten times the map", tenfold.seconds, seconds, "the map once", once)
    yield Figure("its memory for each node of a road", tenfold.peak_bytes / osm.count_nodes(copies), size)
    if tiles and path.name == "porto.osm.pbf":
        yield from compare_routes(subject, path, tiles)


def measure(subject: Subject) -> Iterator[Figure]:
    if subject.osm_file:
        yield from with_turns(measure_file(subject, subject.osm_file))
