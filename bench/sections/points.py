"""Routes between points and searches around a vertex. Points need lines, so sets without any skip those."""

import statistics
from collections.abc import Iterator

from bench import BenchmarkError
from bench.database import warm_median_of
from bench.figures import Figure, seconds
from bench.peers.pgrouting import edges_query
from bench.subject import Subject

REACHED_VERTICES = 1_000
SEARCHES = 200


def measure_reach(subject: Subject) -> Figure:
    database, name = subject.database, subject.network.name
    origins = f"{subject.table}_origins"
    # The limit doubles until enough vertices lie within it, then comes down to the last of them.
    database.run(f"""
        CREATE TABLE {origins} AS
        WITH RECURSIVE tries (vertex, max_cost, round) AS (
          SELECT unnest(%s::bigint[]), (SELECT avg(cost) FROM {subject.table} WHERE cost > 0), 0
          UNION ALL
          SELECT vertex, 2 * max_cost, round + 1 FROM tries
          WHERE round < 12 AND (SELECT count(*) FROM roadnet.distances_from(%s, vertex, max_cost)) < %s)
        SELECT vertex, reach
        FROM (SELECT vertex, max(max_cost) AS max_cost FROM tries GROUP BY 1) widest,
          LATERAL (SELECT agg_cost * (1 + 1e-9) AS reach FROM roadnet.distances_from(%s, vertex, max_cost)
                   ORDER BY 1 OFFSET %s LIMIT 1) last
        """, subject.pairs[:SEARCHES, 0].tolist(), name, REACHED_VERTICES, name, REACHED_VERTICES - 1)
    ours = f"SELECT count(*) FROM {origins}, roadnet.distances_from(%s, vertex, reach)"
    total = warm_median_of(subject.settings.repeats, lambda: database.seconds(ours, name))

    peer_times = []
    for vertex in database.column(f"SELECT vertex FROM {origins} LIMIT %s", subject.settings.slow_repeats):
        reach = database.value(f"SELECT reach FROM {origins} WHERE vertex = %s", vertex)
        peer = "SELECT count(*) FROM pgr_drivingDistance(%s, %s, %s)"
        peer_times.append(database.seconds(peer, edges_query(subject.table), vertex, reach))
        if database.value(peer, edges_query(subject.table), vertex, reach) != database.value(
                "SELECT count(*) FROM roadnet.distances_from(%s, %s, %s)", name, vertex, reach):
            raise BenchmarkError(f"distances_from and pgr_drivingDistance disagree around {vertex}")
    return Figure("`distances_from`, reaching 1,000 vertices",
                  total / database.value(f"SELECT count(*) FROM {origins}"), seconds, "`pgr_drivingDistance`",
                  statistics.median(peer_times))


def measure_points(subject: Subject) -> Iterator[Figure]:
    database, name, table = subject.database, subject.network.name, subject.table
    side = subject.settings.matrix_side
    database.run(f"CREATE INDEX IF NOT EXISTS {table}_geom_idx ON {table} USING gist (geom)")
    database.run(f"CREATE TABLE {table}_vertices AS SELECT id, geom FROM roadnet.vertices(%s)", name)
    database.run(f"CREATE INDEX ON {table}_vertices USING gist (geom)")
    # Each point lies a little beside a random edge.
    database.run(f"""
        CREATE TABLE {table}_points AS
        SELECT row_number() OVER () AS i, point, lag(point) OVER () AS other, source
        FROM (SELECT * FROM {table} ORDER BY hashint8(id) LIMIT %s) edges,
          ST_Translate(ST_LineInterpolatePoint(geom, 0.3), ST_Length(geom) / 9, ST_Length(geom) / 7) AS point
        """, side)
    database.run("VACUUM ANALYZE")

    routes = f"SELECT sum(ST_NPoints(geom)) FROM {table}_points, roadnet.route(%s, point, other)"
    ours = warm_median_of(subject.settings.repeats, lambda: database.seconds(routes, name)) / (side - 1)
    nearest = f"(SELECT id FROM {table}_vertices ORDER BY geom <-> {{}} LIMIT 1)"
    peer = (f"SELECT ST_NPoints(ST_LineMerge(ST_Collect(e.geom))) FROM {table}_points, "
            f"pgr_dijkstra(%s, {nearest.format('point')}, {nearest.format('other')}) path "
            f"JOIN {table} e ON e.id = path.edge WHERE i = %s")
    peer_seconds = statistics.median(
        database.seconds(peer, edges_query(table), 2 + i) for i in range(subject.settings.repeats))
    yield Figure("`route` between two points", ours, seconds, "snapping, `pgr_dijkstra` and a join",
                 peer_seconds)

    def matrix_seconds(count: int) -> float:
        points = f"ARRAY(SELECT point FROM {table}_points LIMIT {count})"
        matrix = f"SELECT count(agg_cost) FROM roadnet.route_matrix(%s, {points}, {points})"
        return warm_median_of(subject.settings.slow_repeats, lambda: database.seconds(matrix, name))

    few = side // 10
    vertices = f"ARRAY(SELECT source FROM {table}_points LIMIT {few})"
    peer_matrix = f"SELECT count(*) FROM pgr_dijkstraCost(%s, {vertices}, {vertices})"
    yield Figure(f"`route_matrix`, {few} × {few}", matrix_seconds(few), seconds, "`pgr_dijkstraCost`",
                 database.seconds(peer_matrix, edges_query(table)))
    yield Figure(f"`route_matrix`, {side} × {side}", matrix_seconds(side), seconds)


def measure(subject: Subject) -> Iterator[Figure]:
    yield measure_reach(subject)
    if subject.has_lines:
        yield from measure_points(subject)
