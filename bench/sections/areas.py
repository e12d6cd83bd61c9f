"""Isochrones beside Valhalla's, how true they are to the roads, and diagnose. It runs on the imported Porto."""

import statistics
from collections.abc import Iterator, Sequence
from functools import partial

from bench import osm
from bench.database import Database, warm_median_of
from bench.datasets import taxi_trips
from bench.figures import AtLeast, AtMost, Figure, TimesFaster, Within, number, percent, seconds
from bench.peers import valhalla
from bench.subject import Subject

MINUTES = (5, 10, 15)
ORIGINS = 9
CHECKED_ORIGINS = 3
ISOCHRONES = f"roadnet.isochrone('drawn_car', ST_Point(%s, %s, 4326), ARRAY{[60 * limit for limit in MINUTES]})"


def length_inside(roads: str) -> str:
    return (f"(SELECT sum(metres) FROM {roads} AS road, ST_Length(CASE WHEN ST_Covers(area.geom, road.geom) "
            "THEN road.geom ELSE ST_Intersection(area.geom, road.geom) END::geography) AS metres "
            "WHERE ST_Intersects(area.geom, road.geom))")


def measure_truth(database: Database, origins: Sequence[valhalla.Point]) -> Iterator[Figure]:
    reached = "roadnet.service_area('drawn_car', ST_Point(%s, %s, 4326), {} * max_cost)"
    open_roads = "(SELECT geom FROM drawn_edges WHERE car_cost >= 0 OR reverse_car_cost >= 0)"
    query = f"""
        SELECT ARRAY[{length_inside(reached.format(1))}
                       / (SELECT sum(ST_Length(geom::geography)) FROM {reached.format(1)}),
                     1 - {length_inside(reached.format(1.1))} / {length_inside(open_roads)}]
        FROM {ISOCHRONES} AS area"""
    shares = [pair for origin in origins for pair in database.column(query, *origin * 4)]
    yield Figure("an isochrone: the least share of the road length reached that it covers",
                 min(covered for covered, _ in shares), percent, target=AtLeast(0.99))
    yield Figure("an isochrone: the greatest share of its road length that costs over a tenth more",
                 max(beyond for _, beyond in shares), percent, target=AtMost(0.03))


def count_points(reply: valhalla.Reply) -> int:
    shapes = [feature["geometry"] for feature in reply.answer["features"]]
    polygons = [polygon for shape in shapes
                for polygon in (shape["coordinates"] if shape["type"] == "MultiPolygon" else [shape["coordinates"]])]
    return sum(len(ring) for polygon in polygons for ring in polygon)


def measure(subject: Subject) -> Iterator[Figure]:
    path, database, repeats = subject.osm_file, subject.database, subject.settings.slow_repeats
    if path is None or path.name != "porto.osm.pbf":
        return
    osm.import_for_cars(path, "drawn")
    origins = [start for start, _ in taxi_trips(database, path.parent)[:ORIGINS]]
    ours, points, theirs, their_points = [], [], [], []
    for origin in origins:
        ours.append(warm_median_of(repeats, partial(database.seconds, f"SELECT count(*) FROM {ISOCHRONES}", *origin)))
        points.append(database.value(f"SELECT sum(ST_NPoints(geom)) FROM {ISOCHRONES}", *origin))
        if subject.valhalla_tiles:
            _, *replies = subject.valhalla_tiles.isochrones([origin] * (repeats + 1), MINUTES)
            theirs.append(statistics.median(reply.seconds for reply in replies))
            their_points.append(count_points(replies[0]))
    yield Figure("isochrones of 5, 10 and 15 minutes", statistics.mean(ours), seconds, "Valhalla",
                 statistics.mean(theirs) if theirs else None, TimesFaster(2))
    yield Figure("the same: their points", statistics.mean(points), number, "Valhalla",
                 statistics.mean(their_points) if theirs else None, Within(3))
    yield from measure_truth(database, origins[:CHECKED_ORIGINS])
    diagnose = partial(database.seconds, "SELECT count(*) FROM roadnet.diagnose('drawn_car')")
    yield Figure("`diagnose`", warm_median_of(repeats, diagnose), seconds)
    osm.drop_map(database, "drawn")
