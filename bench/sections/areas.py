"""Isochrones beside Valhalla's, how true they are to the roads, and diagnose. It runs on the imported Porto."""

import statistics
from collections.abc import Iterator, Sequence
from functools import partial

from bench.database import warm_median_of
from bench.figures import Figure, number, percent, seconds, with_turns
from bench.peers import valhalla
from bench.subject import Subject

MINUTES = (5, 10, 15)
ORIGINS = 9
CHECKED_ORIGINS = 3


def isochrones(subject: Subject) -> str:
    limits = [60 * limit for limit in MINUTES]
    return f"roadnet.isochrone('{subject.legal_network.name}', ST_Point(%s, %s, 4326), ARRAY{limits})"


def length_inside(roads: str) -> str:
    return (f"(SELECT sum(metres) FROM {roads} AS road, ST_Length(CASE WHEN ST_Covers(area.geom, road.geom) "
            "THEN road.geom ELSE ST_Intersection(area.geom, road.geom) END::geography) AS metres "
            "WHERE ST_Intersects(area.geom, road.geom))")


def measure_truth(subject: Subject, origins: Sequence[valhalla.Point]) -> Iterator[Figure]:
    database, network = subject.database, subject.legal_network
    reached = f"roadnet.service_area('{network.name}', ST_Point(%s, %s, 4326), {{}} * max_cost)"
    open_roads = f"(SELECT geom FROM {network.table} WHERE car_cost >= 0 OR reverse_car_cost >= 0)"
    query = f"""
        SELECT ARRAY[{length_inside(reached.format(1))}
                       / (SELECT sum(ST_Length(geom::geography)) FROM {reached.format(1)}),
                     1 - {length_inside(reached.format(1.1))} / {length_inside(open_roads)}]
        FROM {isochrones(subject)} AS area"""
    shares = [pair for origin in origins for pair in database.column(query, *origin * 4)]
    yield Figure("an isochrone: the least share of the road length reached that it covers",
                 min(covered for covered, _ in shares), percent)
    yield Figure("an isochrone: the greatest share of its road length that costs over a tenth more",
                 max(beyond for _, beyond in shares), percent)


def count_points(reply: valhalla.Reply) -> int:
    shapes = [feature["geometry"] for feature in reply.answer["features"]]
    polygons = [polygon for shape in shapes
                for polygon in (shape["coordinates"] if shape["type"] == "MultiPolygon" else [shape["coordinates"]])]
    return sum(len(ring) for polygon in polygons for ring in polygon)


def measure_porto(subject: Subject) -> Iterator[Figure]:
    database, repeats, tiles = subject.database, subject.settings.slow_repeats, subject.valhalla_tiles
    origins = [start for start, _ in subject.trips[:ORIGINS]]
    replies = tiles.isochrones(origins * 2, MINUTES)[len(origins):] if tiles else None
    ids, peer = valhalla.answered_by_both(range(1, len(origins) + 1), replies)
    drawn = [origins[trip - 1] for trip in ids]
    count, points = (f"SELECT {what} FROM {isochrones(subject)}" for what in ("count(*)", "sum(ST_NPoints(geom))"))
    times = [warm_median_of(repeats, partial(database.seconds, count, *origin)) for origin in drawn]
    yield Figure("isochrones of 5, 10 and 15 minutes", statistics.mean(times), seconds, "Valhalla", peer)
    yield Figure("the same: their points", statistics.mean(database.value(points, *origin) for origin in drawn), number,
                 "Valhalla", statistics.mean(count_points(replies[trip - 1]) for trip in ids) if replies else None)
    yield from measure_truth(subject, origins[:CHECKED_ORIGINS])
    diagnose = partial(database.seconds, "SELECT count(*) FROM roadnet.diagnose(%s)", subject.legal_network.name)
    yield Figure("`diagnose`", warm_median_of(repeats, diagnose), seconds)


def measure(subject: Subject) -> Iterator[Figure]:
    if subject.osm_file and subject.osm_file.name == "porto.osm.pbf":
        yield from with_turns(measure_porto(subject))
