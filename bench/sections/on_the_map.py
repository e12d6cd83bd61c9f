"""Routes and matrices between points, beside Valhalla. It runs on a set that was imported with its turns."""

import statistics
from collections.abc import Iterator, Sequence

from bench.database import warm_median_of
from bench.figures import Figure, seconds, with_turns
from bench.peers import valhalla
from bench.subject import Subject

MATRIX_SIDE = 50


def single_route_seconds(subject: Subject, name: str, ids: Sequence[int]) -> float:
    query = "SELECT * FROM roadnet.route(%s, ST_Point(%s, %s, 4326), ST_Point(%s, %s, 4326))"
    trips = [subject.trips[number - 1] for number in ids]
    return statistics.mean(subject.database.seconds(query, name, *start, *end) for start, end in trips)


def valhalla_matrix_seconds(subject: Subject) -> float | None:
    starts, ends = zip(*subject.trips[:MATRIX_SIDE])
    tiles = subject.valhalla_tiles
    return valhalla.answered_by_both([1], tiles.matrices(starts, ends, 2)[1:] if tiles else None)[1]


def measure_map(subject: Subject) -> Iterator[Figure]:
    database, name, edges = subject.database, subject.legal_network.name, subject.legal_network.table
    trips, table = subject.trips, subject.trip_table

    def timed(query: str, *values: object) -> float:
        return warm_median_of(subject.settings.repeats, lambda: database.seconds(query, *values))

    ids, peer = subject.routed_trips
    together = timed(f"SELECT sum(ST_NPoints(geom)) FROM {table}, roadnet.route(%s, a, b) WHERE id = ANY (%s)",
                     name, ids) / len(ids)
    single = single_route_seconds(subject, name, ids)
    yield Figure("`route` between the ends of trips, line included", together, seconds, "a statement for each", single)
    yield Figure("`route`, a statement for each trip", single, seconds, "Valhalla", peer)
    yield Figure("`snap`", timed(f"SELECT sum(distance) FROM {table}, roadnet.snap(%s, a)", name) / len(trips), seconds,
                 "`ORDER BY geom <-> point LIMIT 1`",
                 timed(f"SELECT sum((SELECT id FROM {edges} ORDER BY geom <-> a LIMIT 1)) FROM {table}")
                 / len(trips))

    sides = ", ".join(f"ARRAY(SELECT {end} FROM {table} WHERE id <= {MATRIX_SIDE})" for end in "ab")
    yield Figure(f"`route_matrix`, {MATRIX_SIDE} × {MATRIX_SIDE}",
                 timed(f"SELECT sum(agg_cost) FROM roadnet.route_matrix(%s, {sides})", name), seconds, "Valhalla",
                 valhalla_matrix_seconds(subject))

    for side in subject.settings.matrix_side // 3, subject.settings.matrix_side:
        points = f"ARRAY(SELECT ST_LineInterpolatePoint(geom, 0.3) FROM {subject.table} ORDER BY hashint8(id) LIMIT %s)"
        database.run(f"CREATE TABLE matrix_points AS SELECT {points} AS points", side)
        matrix = "SELECT count(*) FROM matrix_points, roadnet.{}(%s, points, points)"
        yield Figure(f"`route_totals`, {side} × {side}", timed(matrix.format("route_totals"), name), seconds,
                     "`route_matrix`", timed(matrix.format("route_matrix"), name))
        database.run("DROP TABLE matrix_points")
    for minutes in 4, 15:
        yield Figure(f"`service_area` of {minutes} minutes",
                     timed(f"SELECT count(*) FROM {table}, roadnet.service_area(%s, a, %s) WHERE id = 1",
                           name, 60 * minutes), seconds)


def measure(subject: Subject) -> Iterator[Figure]:
    if subject.osm_file:
        yield from with_turns(measure_map(subject))
