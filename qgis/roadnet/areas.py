"""What can be reached from points."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from qgis.core import QgsProcessingException

from . import parameters as ask
from . import styles
from .algorithm import AREAS, Algorithm
from .database import Row
from .job import Job
from .parameters import Parameter
from .places import NO_ROAD, clicked, id_type, numbered, places_of
from .results import Result
from .sql import Sql, array


class Isochrones(Algorithm):
    """The areas that can be reached within some times or distances, from a point that you click or from each feature
    of a layer. A larger area includes the smaller ones.

    The margin is how far an area reaches beyond the roads. Left empty, it suits the size of the area."""
    key, title, section = "isochrones", "Isochrones", AREAS

    def parameters(self) -> Iterable[Parameter]:
        return (ask.point("ORIGIN", "Point"), ask.layer("ORIGINS", "Or a layer of points", optional=True),
                ask.field("ORIGIN_ID", "Id field of the layer", "ORIGINS"),
                ask.costs("COSTS", "Times or distances, separated by commas", "300,600,900"),
                ask.checkbox("INWARDS", "Travel to the point"),
                ask.checkbox("MERGE", "One area for all points together"),
                ask.number("MARGIN", "Margin, in metres"), *ask.max_snap(),
                ask.output("Isochrones", ask.POLYGONS), ask.further_output("REACHED", "Roads reached", ask.LINES))

    def work(self, job: Job) -> None:
        if job.is_given("ORIGIN") == job.is_given("ORIGINS"):
            raise QgsProcessingException(f"Fill in one of {job.label('ORIGIN')} and {job.label('ORIGINS')}.")
        if not (costs := sorted(set(job.costs("COSTS")))):
            raise QgsProcessingException(f"{job.label('COSTS')} needs a number.")
        network, merge = job.network, job.flag("MERGE")
        places = clicked(job, "ORIGIN") + places_of(job, "ORIGINS", "ORIGIN_ID")
        points = numbered(job, places, "p")
        lost = [number for number, in job.database.rows(f"""
            SELECT number FROM {points} WHERE NOT EXISTS (SELECT FROM {network.call("snap", Sql("point"), **job.snap)})
            """)]
        if job.is_given("ORIGINS"):
            job.warn_of([places[number - 1].id for number in lost], "Points that are too far from any road",
                        f"Move them, or raise {job.label('MAX_SNAP')}.")
        origins = f"(SELECT * FROM {points} WHERE number <> ALL ({array(lost, 'bigint')})) p"
        if merge:
            origins = f"(SELECT ST_Collect(point) AS point, 0 AS number FROM {origins}) p"

        def rows(columns: str, function: str, limit: object, expected: int = 0, **more: object) -> Iterator[Row]:
            reach = network.call(function, Sql("point"), limit, "to" if job.flag("INWARDS") else "from",
                                 **job.snap, **more)
            for number, *values, shape in job.database.stream(
                    f"SELECT number, {columns}, ST_AsBinary(geom) FROM {origins}, {reach}", expected):
                yield *values, None if merge else places[number - 1].id, shape

        own_id = {"origin_id": id_type(job, "ORIGIN_ID")}
        areas = Result("MultiPolygon", {"max_cost": "double", **own_id}, styles.isochrones(network.unit), "max_cost")
        if not job.write("OUTPUT", areas, rows("max_cost", "isochrone", array(costs, "float8"),
                                               len(places) * len(costs), margin=job.number("MARGIN") or None)):
            job.feedback.pushWarning(NO_ROAD)
        roads = Result("LineString", {"edge": "long", "agg_cost": "double", **own_id},
                       styles.roads_reached(costs, network.unit), "agg_cost")
        job.write("REACHED", roads, rows("edge, agg_cost", "service_area", costs[-1]))
