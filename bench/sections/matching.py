"""GPS tracks: the speed on Porto's taxis beside Valhalla, and the accuracy on tracks whose routes are known."""

import tarfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from bench.database import Database, warm_median_of
from bench.datasets import create_edge_table, load_beside
from bench.figures import Figure, number, percent, seconds, with_turns
from bench.network import Network
from bench.peers.valhalla import Tiles, answered_by_both
from bench.subject import Subject

PEER_TRACKS = 200
TAXI_SECONDS = 15


def valhalla_seconds_a_point(database: Database, tiles: Tiles) -> float:
    shapes = database.column(
        "SELECT (SELECT json_agg(json_build_object('lon', ST_X(geom), 'lat', ST_Y(geom), 'time', path[1] * %s)) "
        "FROM ST_DumpPoints(track)) FROM taxi ORDER BY id LIMIT %s", TAXI_SECONDS, PEER_TRACKS)
    wanted = {"attributes": ["edge.id", "shape"], "action": "include"}
    requests = [{"shape": shape, "shape_match": "map_snap", "filters": wanted} for shape in shapes]
    replies = tiles.ask("traceAttributes", requests[:PEER_TRACKS // 4] + requests)[-len(requests):]
    answered, each = answered_by_both(range(1, len(shapes) + 1), replies)
    assert each is not None
    return each * len(answered) / sum(len(shapes[track - 1]) for track in answered)


def accuracies(database: Database, archive: Path, intervals: list[int]) -> list[float]:
    """With one point in so many, which are a second apart: the length matched rightly over that of the longer route."""
    right, longer = Counter[int](), Counter[int]()
    with tarfile.open(archive) as files:
        tables = {Path(member.name).name: [line.split() for line in file.read().decode().splitlines()]
                  for member in files if (file := files.extractfile(member))}
    for name in sorted({Path(name).stem for name in tables if name.endswith(".track")}):
        def column(suffix: str, index: int) -> str:
            return "{" + ",".join(row[index] for row in tables[f"{name}.{suffix}"]) + "}"

        create_edge_table(database, "known_roads", f"""
            WITH nodes AS (SELECT n - 1 AS n, ST_Point(x, y, 4326) AS at FROM unnest(
              '{column("nodes", 0)}'::float8[], '{column("nodes", 1)}'::float8[]) WITH ORDINALITY AS t (x, y, n))
            SELECT id - 1 AS id, source, target, ST_Length(geom::geography) AS cost, geom::geometry(LineString, 4326)
            FROM unnest('{column("arcs", 0)}'::int[], '{column("arcs", 1)}'::int[])
              WITH ORDINALITY AS t (source, target, id)
            JOIN nodes a ON a.n = source JOIN nodes b ON b.n = target, ST_MakeLine(a.at, b.at) AS geom""")
        database.run("CREATE INDEX ON known_roads USING gist (geom)")
        network = Network(database, "known_roads")
        network.create()
        lengths = database.column("SELECT round(100 * cost)::int FROM known_roads ORDER BY id")
        true = Counter(int(row[0]) for row in tables[f"{name}.route"])
        for interval in intervals:
            points = tables[f"{name}.track"]
            line = ",".join(" ".join(point) for point in points[:-1:interval] + points[-1:])
            found = Counter(database.column("SELECT edge FROM roadnet.match_track('known_roads', %s)",
                                            f"SRID=4326;LINESTRING M ({line})"))
            both, *each = (sum(lengths[edge] for edge in route.elements()) for route in (true & found, true, found))
            right[interval] += both
            longer[interval] += max(each)
        network.drop()
        database.run("DROP TABLE known_roads")
    return [right[interval] / longer[interval] for interval in intervals]


def measure_taxis(subject: Subject, folder: Path) -> Iterator[Figure]:
    database, name, tiles = subject.database, subject.legal_network.name, subject.valhalla_tiles
    load_beside(database, "taxi", folder)

    def a_point(function: str, tracks: str) -> float:
        query = f"SELECT count(geom) FROM ({tracks}) t, roadnet.{function}('{name}', track)"
        points: int = database.value(f"SELECT sum(ST_NPoints(track)) FROM ({tracks}) t")
        return warm_median_of(subject.settings.slow_repeats, lambda: database.seconds(query)) / points

    peer = valhalla_seconds_a_point(database, tiles) if tiles else None
    yield Figure("`match_track` of taxi tracks, a point", a_point("match_track", "SELECT track FROM taxi"), seconds,
                 "Valhalla", peer)
    yield Figure("`match_points`, the same", a_point("match_points", "SELECT track FROM taxi"), seconds)
    yield Figure("taxi tracks with a match", database.value(
        "SELECT avg((EXISTS (SELECT FROM roadnet.match_track(%s, track)))::int)::float8 FROM taxi", name),
        percent)

    ends = "ARRAY[ST_StartPoint(track), ST_EndPoint(track), ST_StartPoint(track)]"
    laps = (f"SELECT ST_MakeLine(geom) AS track FROM taxi, roadnet.route('{name}', {ends}), "
            "generate_series(1, 30 * {}) WHERE id = 10")
    points = database.value(f"SELECT ST_NPoints(track) FROM ({laps.format(10)}) t")
    yield Figure(f"`match_track` of one track of {number(points)} points, a point",
                 a_point("match_track", laps.format(10)), seconds, "a tenth of it",
                 a_point("match_track", laps.format(1)))

    archive = folder / "kubicka.tar.xz"
    if archive.is_file():
        dense, sparse = accuracies(database, archive, [1, 30])
        yield Figure("length matched rightly on Kubička's tracks", dense, percent)
        yield Figure("the same, with one point in 30 s", sparse, percent)


def measure(subject: Subject) -> Iterator[Figure]:
    if subject.osm_file and subject.osm_file.name == "porto.osm.pbf":
        yield from with_turns(measure_taxis(subject, subject.osm_file.parent))
