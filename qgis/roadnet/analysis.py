"""Results for a whole network. They are worked out between junctions, so each point first moves to one."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsGeometry, QgsPointXY, QgsProcessingException

from . import parameters as ask
from . import styles
from .algorithm import ANALYSIS, Algorithm
from .job import Job
from .parameters import Parameter
from .places import Place, amount, id_text, id_type, numbered, places_of, with_ids
from .results import Result
from .sql import Sql, array

DECAYS = {"All count in full": "none", "Falls in a straight line": "linear", "Falls exponentially": "exponential"}


def junctions_of(job: Job, places: list[Place], what: str) -> list[int | None]:
    """The nearer end of each point's nearest road. The points that have none are reported."""
    network = job.network
    found = job.database.mapping(f"""
        WITH ends AS MATERIALIZED (
          SELECT number, s.geom AS spot, unnest(ARRAY[source, target]) AS id
          FROM {numbered(job, places, "p")}, {network.call("snap", Sql("point"), **job.snap)} s
            JOIN {network.edges} e ON e.id = s.edge)
        SELECT DISTINCT ON (number) number, id FROM ends JOIN {network.call("vertices")} v USING (id)
        ORDER BY number, {"ST_DistanceSphere" if network.crs.isGeographic() else "ST_Distance"}(spot, v.geom), id""")
    junctions = [found.get(number) for number in range(1, len(places) + 1)]
    job.warn_of(list(dict.fromkeys(place.id for place, junction in zip(places, junctions) if junction is None)),
                f"{what} that are too far from any road, and are left out",
                f"Move them, or raise {job.label('MAX_SNAP')}.")
    return junctions


def on_roads(job: Job, places: list[Place], what: str) -> list[tuple[Place, int]]:
    placed = [(place, junction) for place, junction in zip(places, junctions_of(job, places, what))
              if junction is not None]
    if not placed:
        raise QgsProcessingException(f"None of the {what.lower()} is near a road.")
    return placed


class Catchments(Algorithm):
    """Colours every road by the facility that is nearest to it along the network.

    A facility counts as standing at the nearer end of its road. A road whose ends belong to different facilities is
    cut in the middle, and the cost of a line is that of its nearer end."""
    key, title, section = "catchments", "Catchments", ANALYSIS

    def parameters(self) -> Iterable[Parameter]:
        return (ask.layer("FACILITIES", "Facilities"),
                ask.field("FACILITY_ID", "Id field of the facilities", "FACILITIES"),
                ask.costs("MAX_COST", "Greatest time or distance"),
                ask.checkbox("OUTWARDS", "Travel from the facilities"), *ask.max_snap(),
                ask.output("Catchments", ask.LINES))

    def work(self, job: Job) -> None:
        network, placed = job.network, on_roads(job, places_of(job, "FACILITIES", "FACILITY_ID"), "Facilities")
        owners = {junction: place for place, junction in reversed(placed)}
        job.warn_of([place.id for place, junction in placed if owners[junction] is not place],
                    "Facilities that share a junction with an earlier one, which gets the whole catchment")
        catchments = network.call("catchments", array(owners, "bigint"), max_cost=job.cost("MAX_COST"),
                                  direction="from" if job.flag("OUTWARDS") else "to")
        rows = job.database.stream(f"""
            WITH reached AS MATERIALIZED (
              SELECT node, facility, agg_cost, geom FROM {catchments} JOIN {network.call("vertices")} ON id = node)
            SELECT part.facility, e.id::bigint, part.agg_cost, ST_AsBinary(ST_Force2D(CASE
              WHEN s.facility = t.facility THEN e.geom
              WHEN ST_Distance(part.geom, ST_StartPoint(line)) <= ST_Distance(part.geom, ST_EndPoint(line))
                THEN ST_LineSubstring(line, 0, 0.5) ELSE ST_LineSubstring(line, 0.5, 1) END))
            FROM {network.edges} e LEFT JOIN reached s ON s.node = source LEFT JOIN reached t ON t.node = target,
              LATERAL (SELECT CASE WHEN ST_NumGeometries(e.geom) > 1 THEN ST_LineMerge(e.geom)
                                   ELSE ST_GeometryN(ST_Multi(e.geom), 1) END) merged (line),
              LATERAL (SELECT s.facility, CASE WHEN s.facility = t.facility THEN least(s.agg_cost, t.agg_cost)
                                               ELSE s.agg_cost END, s.geom
                       UNION ALL SELECT t.facility, t.agg_cost, t.geom WHERE t.facility IS DISTINCT FROM s.facility
                      ) part (facility, agg_cost, geom)
            WHERE is_open AND part.facility IS NOT NULL""")
        fields = {"facility_id": id_type(job, "FACILITY_ID"), "edge": "long", "agg_cost": "double"}
        job.write("OUTPUT", Result("MultiLineString", fields, styles.by_value("facility_id", 0.4), "agg_cost"),
                  ((owners[junction].id, *rest) for junction, *rest in rows))


class Accessibility(Algorithm):
    """Scores every junction by the destinations that can be reached from it within a time or distance: their number,
    or the sum of a field such as jobs. With a layer of places, such as homes, it scores those instead.

    A weight can fall with the cost: in a straight line to nothing, or exponentially to 37%, at the greatest time or
    distance. An advanced parameter sets another scale for that.

    Each point counts as standing at the nearer end of its road."""
    key, title, section = "accessibility", "Accessibility", ANALYSIS

    def parameters(self) -> Iterable[Parameter]:
        return (ask.layer("TARGETS", "Destinations"), ask.field("WEIGHTS", "Weight field", "TARGETS"),
                ask.costs("MAX_COST", "Greatest time or distance", "900"),
                ask.choice("DECAY", "Weight of further destinations", DECAYS),
                *ask.advanced(ask.costs("DECAY_COST", "Scale of the fall in weight")),
                ask.layer("PLACES", "Places to score", optional=True),
                ask.field("PLACE_ID", "Id field of the places", "PLACES"), *ask.max_snap(),
                ask.output("Accessibility", ask.POINTS))

    def work(self, job: Job) -> None:
        if (limit := job.cost("MAX_COST")) is None:
            raise QgsProcessingException(f"{job.label('MAX_COST')} needs a number.")
        network, weight = job.network, job.field("WEIGHTS")
        targets = on_roads(job, places_of(job, "TARGETS"), "Destinations")
        scores = network.call("accessibility", array((junction for _, junction in targets), "bigint"),
                              array((amount(place.feature, weight) for place, _ in targets), "float8"), limit,
                              list(DECAYS.values())[job.choice("DECAY")],
                              job.cost("DECAY_COST") if job.choice("DECAY") else None)
        if job.source("PLACES") is None:
            job.write("OUTPUT", Result("Point", {"node": "long", "score": "double"}, styles.scores(1.1)),
                      job.database.stream(f"""
                SELECT id, coalesce(score, 0), ST_AsBinary(ST_Force2D(geom))
                FROM {network.call("vertices")} LEFT JOIN {scores} ON node = id
                WHERE id IN (SELECT unnest(ARRAY[source, target]) FROM {network.edges} e WHERE is_open)"""))
            return
        places = places_of(job, "PLACES", "PLACE_ID")
        junctions = junctions_of(job, places, "Places")
        found = job.database.mapping(
            f"SELECT node, score FROM {scores} WHERE node IN (SELECT unnest({array(junctions, 'bigint')}))")
        fields = {"node": "long", "score": "double", "place_id": id_type(job, "PLACE_ID")}
        job.write("OUTPUT", Result("Point", fields, styles.scores(2.4)),
                  ((junction, None if junction is None else found.get(junction, 0.0), place.id, place.wkb)
                   for place, junction in zip(places, junctions)))


Demand = list[tuple[Any, Any, float]]  # from a place, to a place, how much


class Flows(Algorithm):
    """Sends each trip along its best route, and adds up what every road carries. Roads do not get slower as they
    fill.

    A trip is a line from its start to its end. Or it is a row of a table that names two zones, which are the features
    of another layer. Each end counts as standing at the nearer end of its road."""
    key, title, section = "flows", "Flows", ANALYSIS

    def parameters(self) -> Iterable[Parameter]:
        return (ask.layer("TRIPS", "Trips, as lines or a table", ask.TABLE),
                ask.field("AMOUNTS", "Field with the number of trips", "TRIPS"),
                ask.layer("ZONES", "Zones, for a table of trips", optional=True),
                ask.field("ZONE_ID", "Id field of the zones", "ZONES"),
                ask.field("FROM_ZONE", "Field with a trip's first zone", "TRIPS"),
                ask.field("TO_ZONE", "Field with a trip's last zone", "TRIPS"), *ask.max_snap(),
                ask.output("Flows", ask.LINES))

    def work(self, job: Job) -> None:
        has_zones = job.source("ZONES") is not None
        places, demand = trips_between_zones(job) if has_zones else trips_along_lines(job)
        junction = dict(zip(places, junctions_of(job, list(places.values()), "Zones" if has_zones else "Trips")))
        trips = [trip for start, end, size in demand if None not in (trip := (junction[start], junction[end], size))]
        columns = [array((trip[i] for trip in trips), kind) for i, kind in enumerate(("bigint", "bigint", "float8"))]
        flows = job.network.call("edge_flows", *columns)
        result = Result("MultiLineString", {"edge": "long", "forward": "double", "backward": "double",
                                            "total": "double"}, styles.flows)
        if not job.write("OUTPUT", result, job.database.stream(f"""
                SELECT edge, forward, backward, forward + backward, ST_AsBinary(ST_Force2D(geom))
                FROM {flows} JOIN {job.network.edges} e ON id = edge WHERE forward + backward > 0""")):
            job.feedback.pushWarning("No trip uses any road.")
        [(rows, lost)] = job.database.rows(f"""
            SELECT count(*), sum(amount) FROM unnest({", ".join(columns)}) AS trips (start_vid, end_vid, amount)
            WHERE amount > 0 AND {job.network.call("distance", Sql("start_vid"), Sql("end_vid"))} IS NULL""")
        if rows:
            job.feedback.pushWarning(f"No route leads there for {rows} of the rows of {job.label('TRIPS')}, so "
                                     f"{lost:g} trips are left out. The algorithm Diagnose shows why.")


def trips_along_lines(job: Job) -> tuple[dict[Any, Place], Demand]:
    field, places, demand = job.field("AMOUNTS"), {}, []
    for own_id, feature in with_ids(job, "TRIPS", None):
        vertices = list(feature.geometry().vertices())
        if len(vertices) > 1:
            for end in 0, -1:
                places[own_id, end] = Place(QgsGeometry.fromPointXY(QgsPointXY(vertices[end])), own_id)
            demand.append(((own_id, 0), (own_id, -1), amount(feature, field)))
    if not demand:
        raise QgsProcessingException(f"{job.label('TRIPS')} has no lines. For a table, choose {job.label('ZONES')}.")
    return places, demand


def trips_between_zones(job: Job) -> tuple[dict[Any, Place], Demand]:
    field, first, last = job.field("AMOUNTS"), job.field("FROM_ZONE"), job.field("TO_ZONE")
    if not (first and last):
        raise QgsProcessingException(f"With zones, choose {job.label('FROM_ZONE')} and {job.label('TO_ZONE')}.")
    zones = places_of(job, "ZONES", "ZONE_ID")
    places = {id_text(zone.id): zone for zone in zones}
    if len(places) < len(zones):
        raise QgsProcessingException(f"{job.label('ZONE_ID')} has the same value for several zones.")
    demand = [(id_text(trip[first]), id_text(trip[last]), amount(trip, field))
              for trip in job.features("TRIPS", job.network.crs)]
    job.warn_of(sorted({zone for trip in demand for zone in trip[:2]} - set(places), key=str),
                f"Zones that are not in {job.label('ZONES')}, and whose trips are left out")
    return places, [trip for trip in demand if trip[0] in places and trip[1] in places]
