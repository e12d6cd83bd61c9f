"""Routes between points: the shortest, its alternatives and directions, and the best order of stops."""

from __future__ import annotations

from collections.abc import Iterable

from qgis.core import QgsGeometry, QgsProcessingException

from . import parameters as ask
from . import styles
from .algorithm import ROUTES, Algorithm
from .job import Job
from .parameters import Parameter
from .places import NO_ROAD, Place, clicked, id_type, in_order, places_of, point_array, with_ids
from .results import Result
from .sql import Sql, array
from .units import METRES, cost_text

ROUTE = Result("LineString", {"cost": "double", "length_m": "double"}, styles.route, "cost")


def waypoint_parameters() -> Iterable[Parameter]:
    return (ask.point("START", "Start"), ask.point("END", "End"),
            ask.layer("STOPS", "Stops on the way", optional=True),
            ask.field("STOP_ORDER", "Field that orders the stops", "STOPS"))


def journey(job: Job, stops: list[Place]) -> list[Place]:
    """The start, the stops and the end, as far as they are given."""
    places = clicked(job, "START") + stops + clicked(job, "END")
    if len(places) < 2:
        raise QgsProcessingException(f"At least two points are needed, from {job.label('START')}, "
                                     f"{job.label('STOPS')} and {job.label('END')}.")
    job.database.wording.points = [place.title for place in places]
    return places


def waypoints(job: Job) -> Sql:
    return point_array(job, journey(job, in_order(job, places_of(job, "STOPS"), "STOP_ORDER")))


def barriers(job: Job) -> Sql | None:
    """One polygon. A point is first put on its road, which it would otherwise just miss."""
    if job.source("BARRIERS") is None:
        return None
    network, shapes = job.network, []
    for _, feature in with_ids(job, "BARRIERS", None):
        shapes.append(network.shape(QgsGeometry(feature.geometry().constGet().segmentize())))
    hair = 1e-7 if network.crs.isGeographic() else 0.01
    area = job.database.value(f"""
        SELECT ST_Union(ST_Buffer(ST_MakeValid(CASE WHEN ST_Dimension(part.geom) > 0 THEN part.geom ELSE (
          SELECT geom FROM {network.call("snap", Sql("part.geom"), connected=False, **job.snap)}) END), {hair}, 2))
        FROM unnest({array(shapes, "geometry")}) AS shape, ST_Dump(ST_Force2D(shape)) AS part""")
    return Sql(f"'{area}'::geometry") if area else None


class Route(Algorithm):
    """The quickest or shortest route from a start to an end, through any stops in order. It begins and ends part-way
    along the nearest roads. With a layer of stops, the start and the end may be left empty.

    The route keeps off the barriers. A point closes the road that is nearest to it, and a line or a polygon every
    road that it touches."""
    key, title, section = "route", "Route", ROUTES

    def parameters(self) -> Iterable[Parameter]:
        return (*waypoint_parameters(), ask.layer("BARRIERS", "Barriers", ask.SHAPES, optional=True),
                *ask.max_snap(), ask.output("Route", ask.LINES))

    def work(self, job: Job) -> None:
        route = job.network.call("route", waypoints(job), avoid=barriers(job), **job.snap)
        rows = job.database.rows(f"SELECT cost, length_m, ST_AsBinary(geom) FROM {route}")
        if not job.write("OUTPUT", ROUTE, rows):
            job.feedback.pushWarning(NO_ROAD)
        for cost, length, _ in rows:
            job.feedback.pushInfo(f"Cost {cost_text(cost, job.network.unit)}, length {cost_text(length, METRES)}")


class Alternatives(Algorithm):
    """The best route between two points, and sensible others. There may be fewer than you ask for."""
    key, title, section = "alternatives", "Alternative routes", ROUTES

    def parameters(self) -> Iterable[Parameter]:
        return (ask.point("START", "Start", optional=False), ask.point("END", "End", optional=False),
                ask.whole_number("COUNT", "Number of routes", 3, most=20),
                ask.number("MAX_STRETCH", "Greatest cost, as a multiple of the best", 1.25, least=1),
                ask.number("MAX_OVERLAP", "Greatest share on the roads of a better route", 0.8, most=1),
                *ask.max_snap(), ask.output("Alternative routes", ask.LINES))

    def work(self, job: Job) -> None:
        ends = clicked(job, "START") + clicked(job, "END")
        job.database.wording.points = [place.title for place in ends]
        routes = job.network.call("route_alternatives", *(job.network.shape(place.point) for place in ends),
                                  job.whole_number("COUNT"), job.number("MAX_STRETCH"), job.number("MAX_OVERLAP"),
                                  **job.snap)
        result = Result("LineString", {"rank": "integer", "cost": "double", "length_m": "double", "overlap": "double"},
                        styles.alternatives(job.network.unit), "cost")
        rows = job.database.rows(f"SELECT seq, cost, length_m, overlap, ST_AsBinary(geom) FROM {routes}")
        if not job.write("OUTPUT", result, rows):
            job.feedback.pushWarning(NO_ROAD)


class Directions(Algorithm):
    """Turn-by-turn directions through any stops: a line for each stretch of one road, with the turn that leads into
    it. They are also written to the log."""
    key, title, section = "directions", "Directions", ROUTES

    def parameters(self) -> Iterable[Parameter]:
        return (*waypoint_parameters(), *ask.max_snap(),
                *ask.advanced(ask.text("NAME", "Field of the roads with their names, if not “name”", optional=True)),
                ask.output("Directions", ask.LINES))

    def work(self, job: Job) -> None:
        steps = job.network.call("directions", waypoints(job), job.text("NAME") or None, **job.snap)
        rows = [(seq, leg, instruction(maneuver, name, way_out), maneuver, name, way_out, *rest)
                for seq, leg, maneuver, name, way_out, *rest in job.database.rows(
                    f"SELECT seq, leg, maneuver, name, exit, cost, length_m, ST_AsBinary(geom) FROM {steps}")]
        fields = {"seq": "integer", "leg": "integer", "instruction": "string", "maneuver": "string",
                  "name": "string", "exit": "integer", "cost": "double", "length_m": "double"}
        if not job.write("OUTPUT", Result("LineString", fields, styles.directions, "cost"), rows):
            job.feedback.pushWarning(NO_ROAD)
        for seq, _, words, *_, length, _ in rows:
            job.feedback.pushInfo(f"{seq}. {words}" + (f", {cost_text(round(length), METRES)}" if length else ""))


def instruction(maneuver: str, name: str | None, way_out: int | None) -> str:
    words = {"u-turn": "Turn round", "roundabout": f"At the roundabout take exit {way_out}" if way_out else
             "Enter the roundabout"}.get(maneuver, maneuver.capitalize())
    link = "on" if maneuver in ("depart", "stop", "arrive", "u-turn") else "onto"
    return f"{words} {link} {name}" if name else words


class Trip(Algorithm):
    """Visits all the stops in the best order. The trip begins at the start, or else at the layer's first feature. If
    an end is given, it is visited last.

    The order is the best possible for up to 12 stops, and usually within 1% of it for up to 2,000."""
    key, title, section = "trip", "Trip", ROUTES

    def parameters(self) -> Iterable[Parameter]:
        return (ask.layer("STOPS", "Stops"), ask.field("STOP_ID", "Id field of the stops", "STOPS"),
                ask.point("START", "Start"), ask.point("END", "End"),
                ask.checkbox("ROUND_TRIP", "Return to the start", True), *ask.max_snap(),
                ask.output("Trip", ask.LINES), ask.further_output("VISITS", "Stops in order", ask.POINTS))

    def work(self, job: Job) -> None:
        places = journey(job, places_of(job, "STOPS", "STOP_ID"))
        trip = job.network.call("trip", point_array(job, places), job.flag("ROUND_TRIP"), job.is_given("END"),
                                **job.snap)
        visits = [(seq, places[index - 1], *rest) for seq, index, *rest in job.database.rows(
            f"SELECT seq, point_index, cost, agg_cost, ST_AsBinary(geom) FROM {trip} ORDER BY seq")]
        own_id = id_type(job, "STOP_ID")
        legs = {"leg": "integer", "from_id": own_id, "to_id": own_id, "cost": "double", "agg_cost": "double"}
        job.write("OUTPUT", Result("LineString", legs, styles.trip, "cost"),
                  ((before[0], before[1].id, place.id, *rest) for before, (_, place, *rest) in zip(visits, visits[1:])))
        job.write("VISITS", Result("Point", {"seq": "integer", "stop_id": own_id, "agg_cost": "double"},
                                   styles.numbered_stops, "agg_cost"),
                  ((seq, place.id, total, place.wkb) for seq, place, _, total, _ in visits[:len(places)]))
        job.feedback.pushInfo(f"Total cost {cost_text(visits[-1][3], job.network.unit)}")
