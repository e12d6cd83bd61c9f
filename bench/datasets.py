"""Generates or loads a data set, as a table of id, source, target, cost, reverse_cost and perhaps geom."""

import re
import subprocess
import sys
from pathlib import Path

from bench import ROOT, BenchmarkError, osm
from bench.database import Database
from bench.peers.valhalla import Point

GENERATED_VERTICES = {"village": 2_000, "town": 250_000, "region": 1_500_000}

# A Chung-Lu graph: 30 million one-way edges among 4 million vertices, whose degrees have the exponent 2.5.
POWER_LAW = """
    SELECT id, floor(4e6 * chance[1] ^ 3)::bigint AS source, floor(4e6 * chance[2] ^ 3)::bigint AS target,
      ceil(100 * chance[3]) AS cost, -1::float8 AS reverse_cost
    FROM (SELECT id, ARRAY[random(), random(), random()] AS chance
          FROM (SELECT generate_series(1, 30000000::bigint) AS id FROM setseed(0)) ids) drawn"""

# The roads of a generated town, without lines and with lengths of 50 to 150 m.
CONTINENT = """
    SELECT link AS id, tail + 1 AS source, head + 1 AS target,
      CASE WHEN one_way AND line % 2 = 0 THEN -1 ELSE seconds END AS cost,
      CASE WHEN one_way AND line % 2 = 1 THEN -1 ELSE seconds END AS reverse_cost
    FROM pg_temp.town_links({vertices}, 1),
      LATERAL (SELECT round((50 + 100 * pg_temp.chance(1, 4, link)) * 36 / speed) / 10) AS taken (seconds)"""

# Each direction gets its own factor from 0.7 to 1.3, so that costs are fractions and differ by direction, as times do.
DIRECTED = """
    SELECT id, source, target, cost * (1 + 0.3 * hashint8extended(id, 1) / 2 ^ 63) AS cost,
      reverse_cost * (1 + 0.3 * hashint8extended(id, 2) / 2 ^ 63) AS reverse_cost
    FROM ({edges}) edges"""

# Each column, and the names it may have in a loaded table. Where there are two, osm2pgrouting's is first.
COLUMN_SOURCES = {
    "id": ["gid", "id"],
    "source": ["source"],
    "target": ["target"],
    "cost": ["cost_s", "cost"],
    "reverse_cost": ["reverse_cost_s", "reverse_cost"],
    "geom": ["the_geom", "geom"],
}


def generated_vertices(name: str) -> int | None:
    sized = re.fullmatch(r"town_([1-9][0-9]{0,7})", name)
    return int(sized[1]) if sized else GENERATED_VERTICES.get(name)


def country_side(name: str) -> int | None:
    sized = re.fullmatch(r"country_([1-9][0-9]?)", name)
    return int(sized[1]) if sized else None


def check_name(name: str, folder: Path | None) -> None:
    # Table names are made from it, so it must need no quoting.
    if not re.fullmatch(r"[a-z][a-z0-9_]{0,39}", name):
        raise BenchmarkError(f"'{name}' cannot name a set: use lower-case letters, digits and _")
    if not (folder or name in ("powerlaw", "continent") or generated_vertices(name) or country_side(name)):
        raise BenchmarkError(f"'{name}' is not a generated set ({', '.join(GENERATED_VERTICES)}, "
                             "town_VERTICES, powerlaw, continent, country_SIDE); give the folder of real ones as DATA")


def _define_town(database: Database) -> None:
    if database.value("SELECT to_regproc('pg_temp.generate_town') IS NULL"):
        database.run((ROOT / "demo" / "town.sql").read_text(encoding="utf-8"))


def create_continent(database: Database, table: str, vertices: int) -> None:
    _define_town(database)
    create_edge_table(database, table, CONTINENT.format(vertices=vertices))


def _generate(database: Database, vertices: int) -> str:
    _define_town(database)
    return f"SELECT {', '.join(COLUMN_SOURCES)} FROM pg_temp.generate_town({vertices})"


def _run_load_script(name: str, folder: Path) -> None:
    if subprocess.run([folder.resolve() / "load", name], stdout=sys.stderr).returncode != 0:
        raise BenchmarkError(f"{folder / 'load'} could not load {name}")


def load_beside(database: Database, name: str, folder: Path) -> None:
    """Loads a set that is not a network, unless it is there."""
    if database.value("SELECT to_regclass(%s) IS NULL", name):
        _run_load_script(name, folder)


def taxi_trips(database: Database, folder: Path) -> list[tuple[Point, Point]]:
    """The first and last point of each track of the set `taxi`, which lies in Porto."""
    load_beside(database, "taxi", folder)
    ends = database.column("SELECT ARRAY[ST_X(a), ST_Y(a), ST_X(b), ST_Y(b)] "
                           "FROM taxi, ST_StartPoint(track) a, ST_EndPoint(track) b ORDER BY id")
    return [((ax, ay), (bx, by)) for ax, ay, bx, by in ends]


def _import(database: Database, table: str, path: Path) -> None:
    """Leaves the edges that cars may use in `table`, and their restrictions beside it."""
    osm.import_for_cars(path, "imported")
    create_edge_table(database, table, "SELECT id, source, target, car_cost AS cost, reverse_car_cost AS reverse_cost, "
                      "highway, geom FROM imported_edges WHERE car_cost >= 0 OR reverse_car_cost >= 0")
    database.run(f"CREATE TABLE {table}_turns AS SELECT path FROM imported_car_turns "
                 f"WHERE cardinality(path) = (SELECT count(*) FROM unnest(path) id JOIN {table} USING (id))")
    osm.drop_map(database, "imported")


def _load(database: Database, name: str, folder: Path) -> str | None:
    lookup = ("SELECT coalesce(to_regclass(%s), to_regclass(%s))", name, f"{name}.ways")
    if database.value(*lookup) is None:
        _run_load_script(name, folder)
    table = database.value(*lookup)
    present = database.column("SELECT attname FROM pg_attribute WHERE attrelid = %s::regclass", table)
    if present and "source" not in present:
        return None
    selected = []
    for column, candidates in COLUMN_SOURCES.items():
        found = next((candidate for candidate in candidates if candidate in present), None)
        if found:
            selected.append(f"{found} AS {column}")
        elif column != "geom":
            raise BenchmarkError(f"loading {name} left no table {name} or {name}.ways with a column {column}")
    return f"SELECT {', '.join(selected)} FROM {table}"


def create_edge_table(database: Database, table: str, query: str) -> None:
    database.run(f"CREATE TABLE {table} AS {query}")
    database.run(f"ALTER TABLE {table} ADD PRIMARY KEY (id)")
    database.run(f"VACUUM ANALYZE {table}")


def prepare(database: Database, name: str, folder: Path | None) -> str | None:
    """Returns the name of the set's edge table, or None if the set is plain lines."""
    table = f"{name}_edges"
    if path := osm.file_of_set(name, folder):
        _import(database, table, path)
        return table
    vertices = generated_vertices(name)
    query: str | None
    if vertices is not None:
        query = _generate(database, vertices)
    elif name == "powerlaw":
        query = POWER_LAW
    else:
        assert folder is not None
        query = _load(database, name.removesuffix("_directed"), folder)
        if query and name.endswith("_directed"):
            query = DIRECTED.format(edges=query)
    if query is None:
        return None
    create_edge_table(database, table, query)
    return table
