"""Making edges from plain lines. It runs on a set whose loaded table has lines and no topology."""

from collections.abc import Iterator
from functools import partial

from bench.database import Database, median_of
from bench.figures import Figure, seconds
from bench.settings import Settings

OPTIONS = ("tolerance => 0.5", "split => 'crossings'", "profile => 'car'")


def create_edges_seconds(database: Database, lines: str, option: str = "tolerance => 0",
                         function: str = "create_edges") -> float:
    taken = database.seconds(f"SELECT roadnet.{function}(%s, 'made_edges', {option})", lines)
    database.run("DROP TABLE made_edges")
    return taken


def custom_projection(database: Database, table: str) -> Iterator[Figure]:
    database.run("INSERT INTO spatial_ref_sys (srid, proj4text) VALUES (990001, '+proj=tmerc +lon_0=14 +ellps=intl') "
                 "ON CONFLICT DO NOTHING")
    database.run(f"CREATE TABLE projected AS SELECT oneway, ST_Transform(geom, 990001) AS geom FROM {table}")
    yield Figure(f"`create_edges` with `{OPTIONS[0]}` in a custom SRID",
                 create_edges_seconds(database, "projected", OPTIONS[0]), seconds,
                 "without it", create_edges_seconds(database, "projected"))
    database.run("DROP TABLE projected")


def create_topology_seconds(database: Database, lines: str) -> float:
    database.run(f"CREATE TABLE peer_edges AS SELECT row_number() OVER () AS id, NULL::bigint AS source, "
                 f"NULL::bigint AS target, (ST_Dump(geom)).geom AS the_geom FROM {lines}; "
                 "ALTER TABLE peer_edges ADD PRIMARY KEY (id); ANALYZE peer_edges")
    taken = database.seconds("SELECT pgr_createTopology('peer_edges', 1e-7)")
    database.run("DROP TABLE peer_edges, peer_edges_vertices_pgr")
    return taken


def measure(database: Database, table: str, settings: Settings) -> Iterator[Figure]:
    geometry = database.value("SELECT f_geometry_column FROM geometry_columns WHERE f_table_name = %s", table)
    database.run(f"ALTER TABLE {table} RENAME {geometry} TO geom")
    database.run(f"CREATE TABLE tenfold AS SELECT {table}.*, copy FROM {table}, generate_series(0, 9) copy; "
                 "UPDATE tenfold SET geom = ST_Translate(geom, copy, 0)")
    database.run("VACUUM FULL ANALYZE tenfold")
    once = median_of(settings.slow_repeats, lambda: create_edges_seconds(database, table))
    yield Figure("`create_edges`", once, seconds, "`pgr_createTopology`",
                 create_topology_seconds(database, table))
    yield Figure("`create_edges` on ten times the lines", create_edges_seconds(database, "tenfold"), seconds,
                 "the lines once", once)
    for option in OPTIONS:
        taken = median_of(settings.slow_repeats, partial(create_edges_seconds, database, table, option))
        yield Figure(f"`create_edges` with `{option}`", taken, seconds, "without it", once)
        yield Figure(f"`create_edges` with `{option}` on ten times the lines",
                     create_edges_seconds(database, "tenfold", option), seconds, "the lines once", taken)
    taken, tenfold = (create_edges_seconds(database, lines, "row_per_direction => true", "create_edges_with")
                      for lines in (table, "tenfold"))
    yield Figure("`create_edges_with` a row for each direction", taken, seconds, "`create_edges`", once)
    yield Figure("`create_edges_with` on ten times the lines", tenfold, seconds, "the lines once", taken)
    yield from custom_projection(database, table)
    database.run("DROP TABLE tenfold")
