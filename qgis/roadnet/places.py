"""The points that an algorithm is given, in the network's CRS, each with the id by which the user knows it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from qgis.core import QgsFeature, QgsGeometry, QgsPointXY, QgsProcessingException

from .job import Job, plain
from .results import FieldType
from .sql import Sql, array

NO_ROAD = "Either a point is too far from any road, or no road leads there; the algorithm Diagnose shows why."


@dataclass(frozen=True)
class Place:
    point: QgsGeometry
    id: Any = None
    feature: QgsFeature | None = None
    title: str = ""

    @property
    def fid(self) -> int | None:
        return self.feature.id() if self.feature else None

    @property
    def wkb(self) -> bytes:
        return bytes(self.point.asWkb())

    def value(self, field: str) -> Any:
        return plain(self.feature[field]) if self.feature else None


def id_type(job: Job, parameter: str) -> FieldType:
    """Without an id field, the features' own numbers serve."""
    if not (name := job.field(parameter)):
        return "long"
    layer = job.algorithm.parameterDefinition(parameter).parentLayerParameterName()
    return job.required_source(layer).fields().field(name)


def id_text(value: Any) -> str | None:
    """For matching ids, which one layer may have as text and another as numbers."""
    if plain(value) is None:
        return None
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def with_ids(job: Job, layer: str, id_parameter: str | None) -> Iterator[tuple[Any, QgsFeature]]:
    """The features that have a geometry. The others are reported."""
    name, left_out = job.field(id_parameter) if id_parameter else None, []
    for feature in job.features(layer, job.network.crs):
        own_id = plain(feature[name]) if name else feature.id()
        if feature.geometry().isEmpty():
            left_out.append(own_id)
        else:
            yield own_id, feature
    job.warn_of(left_out, f"Features of {job.label(layer)} that have no place on the map, and are left out")


def point_of(geometry: QgsGeometry) -> QgsGeometry:
    inside = geometry.pointOnSurface()
    # An invalid polygon may have no inside.
    return QgsGeometry.fromPointXY(QgsPointXY(geometry.vertexAt(0)) if inside.isEmpty() else inside.asPoint())


def places_of(job: Job, layer: str, id_parameter: str | None = None) -> list[Place]:
    """A line or a polygon counts as a point on it."""
    if job.source(layer) is None:
        return []
    places = [Place(point_of(feature.geometry()), own_id, feature, f"feature {own_id} of {job.label(layer)}")
              for own_id, feature in with_ids(job, layer, id_parameter)]
    return sorted(places, key=lambda place: place.fid or 0)


def clicked(job: Job, name: str) -> list[Place]:
    point = job.point(name)
    return [] if point is None else [Place(point, title=job.label(name))]


def in_order(job: Job, places: list[Place], order_parameter: str) -> list[Place]:
    if not (name := job.field(order_parameter)):
        return places
    ranks = [place.value(name) for place in places]
    if None in ranks:
        raise QgsProcessingException(f'{job.label(order_parameter)}: "{name}" is empty for some features.')
    return [places[i] for i in sorted(range(len(places)), key=ranks.__getitem__)]


def amount(feature: QgsFeature, field: str | None) -> float:
    """1 without a field, and 0 where it is empty."""
    value = plain(feature[field]) if field else 1
    try:
        return float(value or 0)
    except (TypeError, ValueError) as error:
        raise QgsProcessingException(f'The field "{field}" has "{value}", which is not a number.') from error


def point_array(job: Job, places: list[Place]) -> Sql:
    return array((job.network.shape(place.point) for place in places), "geometry")


def numbered(job: Job, places: list[Place], alias: str) -> str:
    """For a FROM clause: `point`, and `number`, which counts from 1."""
    return f"unnest({point_array(job, places)}) WITH ORDINALITY AS {alias} (point, number)"
