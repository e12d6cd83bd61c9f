"""Routes and matrices between points, beside Valhalla. It runs on a set that was imported with its turns."""

import statistics
from collections.abc import Iterator, Sequence

from bench.database import warm_median_of
from bench.figures import Figure, TimesFaster, Within, seconds
from bench.peers.valhalla import Reply
from bench.subject import Subject

MATRIX_SIDE = 50


def mean_seconds(replies: Sequence[Reply]) -> float:
    """Of the second half, which repeats the first once the tiles are loaded."""
    return statistics.mean(reply.seconds for reply in replies[len(replies) // 2:])


def measure(subject: Subject) -> Iterator[Figure]:
    if subject.osm_file is None:
        return
    database, name, tiles = subject.database, subject.legal_network.name, subject.valhalla_tiles
    trips, table = subject.trips, subject.trip_table

    def timed(query: str, *values: object) -> float:
        return warm_median_of(subject.settings.repeats, lambda: database.seconds(query, *values))

    peer = mean_seconds(tiles.routes(trips * 2)) if tiles else None
    yield Figure("`route` between the ends of trips, line included",
                 timed(f"SELECT sum(ST_NPoints(geom)) FROM {table}, roadnet.route(%s, a, b)", name) / len(trips),
                 seconds, "Valhalla", peer, TimesFaster(30))
    single = "SELECT * FROM roadnet.route(%s, ST_Point(%s, %s, 4326), ST_Point(%s, %s, 4326))"
    yield Figure("the same, a statement for each, with its round trip",
                 statistics.mean(database.seconds(single, name, *start, *end) for start, end in trips),
                 seconds, "Valhalla", peer)
    yield Figure("`snap`", timed(f"SELECT sum(distance) FROM {table}, roadnet.snap(%s, a)", name) / len(trips), seconds,
                 "`ORDER BY geom <-> point LIMIT 1`",
                 timed(f"SELECT sum((SELECT id FROM {subject.table} ORDER BY geom <-> a LIMIT 1)) FROM {table}")
                 / len(trips), Within(1))

    starts, ends = zip(*trips[:MATRIX_SIDE])
    sides = ", ".join(f"ARRAY(SELECT {end} FROM {table} WHERE id <= {MATRIX_SIDE})" for end in "ab")
    yield Figure(f"`route_matrix`, {MATRIX_SIDE} × {MATRIX_SIDE}",
                 timed(f"SELECT sum(agg_cost) FROM roadnet.route_matrix(%s, {sides})", name), seconds, "Valhalla",
                 mean_seconds(tiles.matrices(starts, ends, 2)) if tiles else None, TimesFaster(400))

    for side in subject.settings.matrix_side // 3, subject.settings.matrix_side:
        points = f"ARRAY(SELECT ST_LineInterpolatePoint(geom, 0.3) FROM {subject.table} ORDER BY hashint8(id) LIMIT %s)"
        database.run(f"CREATE TABLE matrix_points AS SELECT {points} AS points", side)
        matrix = "SELECT count(*) FROM matrix_points, roadnet.{}(%s, points, points)"
        yield Figure(f"`route_totals`, {side} × {side}", timed(matrix.format("route_totals"), name), seconds,
                     "`route_matrix`", timed(matrix.format("route_matrix"), name), Within(4))
        database.run("DROP TABLE matrix_points")
    for minutes in 4, 15:
        yield Figure(f"`service_area` of {minutes} minutes",
                     timed(f"SELECT count(*) FROM {table}, roadnet.service_area(%s, a, %s) WHERE id = 1",
                           name, 60 * minutes), seconds)
