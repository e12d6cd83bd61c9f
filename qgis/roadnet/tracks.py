"""Puts GPS tracks on the roads."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from qgis.core import QgsGeometry, QgsLineString, QgsPoint, QgsProcessingException, QgsWkbTypes
from qgis.PyQt.QtCore import QDateTime, Qt

from . import parameters as ask
from . import styles
from .algorithm import ROUTES, Algorithm
from .database import Row
from .job import Job, plain
from .parameters import Parameter
from .places import id_type, with_ids
from .results import Result
from .sql import Sql, array

Track = tuple[Any, list[QgsPoint]]


def seconds_of(value: Any) -> float | None:
    if isinstance(value, str) and (moment := QDateTime.fromString(value, Qt.DateFormat.ISODateWithMs)).isValid():
        value = moment
    if isinstance(value, QDateTime):
        return float(value.toMSecsSinceEpoch()) / 1000
    try:
        return float(value)
    except (TypeError, ValueError):
        return None


def tracks_of_lines(job: Job) -> list[Track]:
    timed = job.flag("M_SECONDS")
    if timed and not QgsWkbTypes.hasM(job.required_source("TRACKS").wkbType()):
        raise QgsProcessingException(f"{job.label('TRACKS')} has no M values. Untick {job.label('M_SECONDS')}.")
    return [(own_id, [QgsPoint(v.x(), v.y(), m=v.m()) if timed else QgsPoint(v.x(), v.y())
                      for v in feature.geometry().vertices()])
            for own_id, feature in with_ids(job, "TRACKS", "TRACK_ID")]


def tracks_of_points(job: Job) -> list[Track]:
    is_grouped, time = job.field("TRACK_ID"), job.field("TIME")
    tracks = defaultdict(list)
    for own_id, feature in with_ids(job, "TRACKS", "TRACK_ID"):
        vertex = feature.geometry().vertexAt(0)
        point = QgsPoint(vertex.x(), vertex.y())
        if time:
            if (seconds := seconds_of(plain(feature[time]))) is None:
                raise QgsProcessingException(f'{job.label("TIME")}: feature {feature.id()} has "{feature[time]}", '
                                             "which is neither a date with a time nor a number of seconds.")
            point.addMValue(seconds)
        tracks[own_id if is_grouped else 1].append(point)
    return [(own_id, sorted(points, key=QgsPoint.m) if time else points) for own_id, points in tracks.items()]


class MatchTracks(Algorithm):
    """Finds the roads that GPS tracks travelled, in order. A track is a line, or the points that share an id, in the
    order of their times or else of the layer.

    The field “part” goes up where a track cannot be followed. If many points are left unmatched, raise the GPS
    error."""
    key, title, section = "match_tracks", "Match tracks", ROUTES

    def parameters(self) -> Iterable[Parameter]:
        return (ask.layer("TRACKS", "Tracks, as lines or points", ask.LINES, ask.POINTS),
                ask.field("TRACK_ID", "Id field of the tracks", "TRACKS"),
                ask.field("TIME", "Time field of the points", "TRACKS"),
                ask.checkbox("M_SECONDS", "The lines' M values are seconds"),
                ask.number("GPS_ERROR", "GPS error, in metres", 10, least=0.01, most=1000),
                ask.output("Matched tracks", ask.LINES), ask.further_output("POINTS", "Matched points", ask.POINTS))

    def work(self, job: Job) -> None:
        kind = QgsWkbTypes.geometryType(job.required_source("TRACKS").wkbType())
        tracks = tracks_of_points(job) if kind == QgsWkbTypes.GeometryType.PointGeometry else tracks_of_lines(job)
        # A line needs two points, and a repeated one counts once.
        lines = array((job.network.shape(QgsGeometry(QgsLineString(points * (1 + (len(points) == 1)))))
                       for _, points in tracks), "geometry")
        unmatched = dict(enumerate((own_id for own_id, _ in tracks), 1))

        def rows(function: str, columns: str) -> Iterator[Row]:
            match = job.network.call(function, Sql("track"), job.number("GPS_ERROR"))
            for number, *values in job.database.stream(f"""
                    SELECT number, seq, part, edge, {columns}, ST_AsBinary(geom)
                    FROM unnest({lines}) WITH ORDINALITY AS t (track, number), {match}"""):
                unmatched.pop(number, None)
                job.feedback.setProgress(100 * number / len(tracks))
                yield tracks[number - 1][0], *values

        fields = {"track_id": id_type(job, "TRACK_ID"), "seq": "integer", "part": "integer", "edge": "long"}
        job.write("OUTPUT", Result("LineString", {**fields, "forward": "boolean"}, styles.by_value("track_id", 0.9)),
                  rows("match_track", "forward"))
        job.warn_of(list(unmatched.values()), "Tracks that match no road",
                    f"Check the layer's CRS, or raise {job.label('GPS_ERROR')}.")
        job.write("POINTS", Result("Point", {**fields, "distance": "double"}, styles.dots),
                  rows("match_points", "distance"))
