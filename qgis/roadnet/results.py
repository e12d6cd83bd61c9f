"""The shape of a result layer, and how a row becomes its feature."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Union

from qgis.core import QgsFeature, QgsField, QgsFields, QgsGeometry, QgsVectorLayer, QgsWkbTypes

from .database import Row
from .network import Network
from .units import MINUTES

Style = Callable[[QgsVectorLayer], None]
# A memory layer's name for a type, which is the same under Qt 5 and Qt 6, or an input's field whose type is kept.
FieldType = Union[str, QgsField]


def geometry_of(wkb: bytes | memoryview) -> QgsGeometry:
    geometry = QgsGeometry()
    geometry.fromWkb(bytes(wkb))
    return geometry


def field_like(name: str, kind: FieldType) -> QgsField:
    if not isinstance(kind, str):
        return QgsField(name, kind.type(), kind.typeName(), kind.length(), kind.precision())
    # Without the memory layer's precision, to which a file would round.
    return QgsField(name, QgsVectorLayer(f"None?field=a:{kind}", "", "memory").fields()[0].type())


@dataclass(frozen=True)
class Result:
    """A row has the fields, and then a geometry as WKB unless `geometry` is "None"."""
    geometry: str
    fields: dict[str, FieldType]
    style: Style | None = None
    cost: str | None = None  # if it is a time, a last field repeats this one in minutes
    title: str = ""  # for a temporary layer, in place of the output's label


class Table:
    def __init__(self, result: Result, network: Network) -> None:
        types = dict(result.fields)
        self._minutes: tuple[int, float] | None = None
        if result.cost and network.unit and network.unit.is_time:
            self._minutes = list(types).index(result.cost), MINUTES.of(1, network.unit)
            types["minutes"] = "double"
        self._width = len(result.fields)
        self.wkb_type = QgsVectorLayer(result.geometry, "", "memory").wkbType()
        self.fields = QgsFields()
        for name, kind in types.items():
            self.fields.append(field_like(name, kind))

    def feature(self, row: Row) -> QgsFeature:
        feature, attributes = QgsFeature(self.fields), list(row[:self._width])
        if self._minutes:
            place, factor = self._minutes
            attributes.append(None if row[place] is None else row[place] * factor)
        feature.setAttributes(attributes)
        if len(row) > self._width and row[-1] is not None:
            geometry = geometry_of(row[-1])
            if QgsWkbTypes.isMultiType(self.wkb_type):
                geometry.convertToMultiType()
            feature.setGeometry(geometry)
        return feature
