"""Makes a turn table from a layer whose rows name two lines of the road layer.

The lines have been cut into edges by then, so a row stands for the movements from any edge of one line into any edge of
the other that it meets.
"""

from __future__ import annotations

from collections.abc import Iterable

from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingException

from . import parameters as ask
from .job import Job, plain
from .parameters import Parameter
from .places import amount, id_text
from .sql import identifier, literal
from .tables import NetworkTables
from .upload import flat, insert


def turn_parameters() -> Iterable[Parameter]:
    return (ask.layer("TURNS", "Turn layer", ask.TABLE, optional=True),
            ask.field("ROAD_ID", "Id field of the roads, by which turns name them", "ROADS"),
            ask.field("TURN_FROM", "Field with the road that a turn leaves", "TURNS"),
            ask.field("TURN_TO", "Field with the road that a turn enters", "TURNS"),
            ask.field("TURN_COST", "Field with a turn's cost; empty forbids it", "TURNS"),
            ask.number("U_TURN_COST", "Cost of a U-turn"))


def check_turn_fields(job: Job) -> None:
    missing = [name for name in ("ROAD_ID", "TURN_FROM", "TURN_TO") if not job.field(name)]
    if job.source("TURNS") is not None and missing:
        raise QgsProcessingException(f"With a turn layer, choose {' and '.join(map(job.label, missing))}.")


def edge_column(job: Job, tables: NetworkTables, line_column: str) -> str:
    """create_edges may rename an attribute, but keeps their order: they follow its own six columns."""
    return identifier(job.database.value(f"""
        SELECT e.attname FROM pg_attribute l JOIN pg_attribute e ON e.attnum = l.attnum + 5
        WHERE l.attrelid = {literal(tables.lines)}::regclass AND l.attname = {literal(line_column)}
          AND e.attrelid = {literal(tables.edges)}::regclass"""))


def write_turns(job: Job, tables: NetworkTables, road_id: str, crs: QgsCoordinateReferenceSystem, srid: int) -> None:
    database, rules = job.database, tables.rules
    start, end, cost = job.field("TURN_FROM"), job.field("TURN_TO"), job.field("TURN_COST")
    database.rows(f"CREATE UNLOGGED TABLE {rules} (fid bigint, leaves text, enters text, cost float8, place geometry)")
    insert(database, rules, (
        (turn.id(), id_text(turn[start]), id_text(turn[end]),
         amount(turn, cost) if cost and plain(turn[cost]) not in (None, "") else None, flat(turn.geometry(), srid))
        for turn in job.features("TURNS", crs)))
    if not database.has_table(tables.turns):
        database.rows(f"CREATE TABLE {tables.turns} (path bigint[], via_vertex bigint);"
                      f"CREATE INDEX ON {tables.turns} USING gin (path)")
    database.rows(f"ANALYZE {rules}; ALTER TABLE {tables.turns} ADD COLUMN cost float8")
    counts = database.rows(f"""
        WITH ends AS MATERIALIZED (
          SELECT id, {edge_column(job, tables, road_id)}::text AS line, vertex, spot, way_in, way_out
          FROM {tables.edges}, LATERAL (VALUES (source, ST_StartPoint(geom), reverse_cost, cost),
            (target, ST_EndPoint(geom), cost, reverse_cost)) AS e (vertex, spot, way_in, way_out)),
        movements AS (
          SELECT fid, ARRAY[a.id, b.id] AS path, a.vertex, cost, a.way_in >= 0 AND b.way_out >= 0 AS is_open,
            rank() OVER (PARTITION BY fid ORDER BY ST_Distance(place, a.spot)) AS nearness
          FROM {rules} JOIN ends a ON a.line = leaves JOIN ends b ON b.line = enters AND b.vertex = a.vertex
          WHERE leaves <> enters OR a.id = b.id),
        written AS (
          INSERT INTO {tables.turns}
          SELECT path, vertex, cost FROM (SELECT DISTINCT fid, path, vertex, cost FROM movements WHERE nearness = 1) m)
        SELECT fid, count(path), count(*) FILTER (WHERE is_open AND nearness = 1)
        FROM {rules} LEFT JOIN movements USING (fid) GROUP BY fid ORDER BY fid""")
    database.rows(f"DROP TABLE {rules}")
    job.warn_of([fid for fid, found, _ in counts if not found],
                f"Features of {job.label('TURNS')} whose roads are unknown or do not meet, and which are passed over")
    job.warn_of([fid for fid, _, taken in counts if taken > 1],
                f"Features of {job.label('TURNS')} that fit several turns, and apply to them all",
                "To name just one, split the roads at that junction.")
