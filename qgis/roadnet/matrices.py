"""Costs between the features of two layers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from . import parameters as ask
from . import styles
from .algorithm import AREAS, Algorithm
from .database import Row
from .job import Job
from .parameters import Parameter
from .places import NO_ROAD, id_type, numbered, places_of, point_array
from .results import FieldType, Result
from .sql import Sql, literal


def layer_parameters(ends: str) -> Iterable[Parameter]:
    return (ask.layer("STARTS", "Start points"), ask.field("START_ID", "Id field of the start points", "STARTS"),
            ask.layer("ENDS", ends), ask.field("END_ID", f"Id field of the {ends.lower()}", "ENDS"))


def id_fields(job: Job) -> dict[str, FieldType]:
    return {"start_id": id_type(job, "START_ID"), "end_id": id_type(job, "END_ID")}


PAIR: dict[str, FieldType] = {"start_fid": "long", "end_fid": "long", "agg_cost": "double"}


class CostMatrix(Algorithm):
    """A table with a row from each feature of one layer to each of another. It has the cost and the length of the
    best route, which are empty if there is none, and how far each point is from its road. That distance is not part
    of the cost."""
    key, title, section = "cost_matrix", "Cost matrix", AREAS

    def parameters(self) -> Iterable[Parameter]:
        return (*layer_parameters("End points"), *ask.max_snap(),
                *ask.advanced(ask.checkbox("LENGTHS", "Measure lengths and distances to the roads", True)),
                ask.output("Cost matrix", ask.TABLE))

    def work(self, job: Job) -> None:
        starts, ends = places_of(job, "STARTS", "START_ID"), places_of(job, "ENDS", "END_ID")
        lengths = ["length_m", "start_offset_m", "end_offset_m"] if job.flag("LENGTHS") else []
        function, cost = ("route_totals", "cost") if lengths else ("route_matrix", "agg_cost")
        matrix = job.network.call(function, point_array(job, starts), point_array(job, ends), **job.snap)
        query = f"SELECT {', '.join(['start_index', 'end_index', cost, *lengths])} FROM {matrix} ORDER BY 1, 2"

        def rows() -> Iterator[Row]:
            gaps, cells = 0, len(starts) * len(ends)
            for i, j, total, *measures in job.database.stream(query, cells):
                start, end = starts[i - 1], ends[j - 1]
                gaps += total is None
                yield start.fid, end.fid, total, start.id, end.id, *measures
            if gaps:
                job.feedback.pushWarning(f"{gaps} of the {cells} pairs have no route. {NO_ROAD}")

        fields = {**PAIR, **id_fields(job), **dict.fromkeys(lengths, "double")}
        job.write("OUTPUT", Result("None", fields, cost="agg_cost"), rows())


class NearestFacilities(Algorithm):
    """The routes from each start point to the facilities that are nearest to it by road. The start points that reach
    none are listed in the log, and can be saved as a layer."""
    key, title, section = "nearest_facilities", "Nearest facilities", AREAS

    def parameters(self) -> Iterable[Parameter]:
        return (*layer_parameters("Facilities"), ask.whole_number("COUNT", "Facilities for each start", 1),
                ask.costs("MAX_COST", "Greatest time or distance"),
                ask.checkbox("OUTWARDS", "Travel from the facilities"), *ask.max_snap(),
                ask.output("Nearest facilities", ask.LINES),
                ask.further_output("UNREACHED", "Start points without a route", ask.POINTS))

    def work(self, job: Job) -> None:
        starts, ends = places_of(job, "STARTS", "START_ID"), places_of(job, "ENDS", "END_ID")
        count, limit, travel = job.whole_number("COUNT"), job.cost("MAX_COST"), -1 if job.flag("OUTWARDS") else 1
        matrix = job.network.call("route_matrix", *(point_array(job, side) for side in (starts, ends)[::travel]),
                                  **job.snap)
        route = job.network.call("route", *(Sql("s.point"), Sql("f.point"))[::travel], **job.snap)
        query = f"""
            WITH ranked AS (
              SELECT *, row_number() OVER (PARTITION BY start ORDER BY agg_cost, facility) AS rank
              FROM {matrix} AS cells (seq, {", ".join(("start", "facility")[::travel])}, agg_cost)
              WHERE agg_cost <= {literal("Infinity" if limit is None else limit)}),
            chosen AS MATERIALIZED (SELECT * FROM ranked WHERE rank <= {count})
            SELECT start, facility, agg_cost, rank, length_m, ST_AsBinary(geom) FROM chosen
              JOIN {numbered(job, starts, "s")} ON s.number = start
              JOIN {numbered(job, ends, "f")} ON f.number = facility
              LEFT JOIN LATERAL {route} ON true
            ORDER BY start, rank"""
        unreached = dict(enumerate(starts, 1))

        def rows() -> Iterator[Row]:
            for i, j, cost, rank, *line in job.database.stream(query, len(starts) * min(count, len(ends))):
                start, end = starts[i - 1], ends[j - 1]
                unreached.pop(i, None)
                yield start.fid, end.fid, cost, rank, start.id, end.id, *line

        fields = {**PAIR, "rank": "long", **id_fields(job), "length_m": "double"}
        job.write("OUTPUT", Result("LineString", fields, styles.by_value("end_id", 0.7), "agg_cost"), rows())
        job.warn_of([start.id for start in unreached.values()], "Start points that reach no facility",
                    NO_ROAD if limit is None else f"They may be beyond {job.label('MAX_COST')}. Otherwise: {NO_ROAD}")
        job.write("UNREACHED", Result("Point", {"start_fid": "long", "start_id": fields["start_id"]}, styles.missed),
                  ((start.fid, start.id, start.wkb) for start in unreached.values()))
