"""Copies features into a table, over the algorithm's own connection and within its transaction."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsFeature, QgsFields, QgsGeometry
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, QMetaType, Qt, QTime

from .database import Database
from .job import Job, plain
from .network import ewkb
from .sql import identifier, literal, shortened

GEOMETRY_COLUMN = "roadnet_geom"
BATCH_CHARACTERS = 1_000_000
SYSTEM_COLUMNS = "tableoid", "ctid", "xmin", "xmax", "cmin", "cmax"
COLUMN_TYPES = {
    "Bool": "boolean", "Int": "integer", "UInt": "bigint", "LongLong": "bigint", "ULongLong": "numeric",
    "Double": "float8", "QDate": "date", "QTime": "time", "QDateTime": "timestamp", "QByteArray": "bytea",
    "QVariantMap": "jsonb", "QVariantList": "jsonb", "QStringList": "jsonb"}


def column_type(qt_type: Any) -> str:
    def number(kind: Any) -> int:
        return int(getattr(kind, "value", kind))  # Qt 6 has Python's own enums

    return next((column for name, column in COLUMN_TYPES.items()
                 if number(getattr(QMetaType.Type, name)) == number(qt_type)), "text")


def as_text(value: Any) -> str | None:
    if isinstance(value, (QDate, QTime, QDateTime)):
        return str(value.toString(Qt.DateFormat.ISODateWithMs)) or None
    if isinstance(value, QByteArray):
        return "\\x" + bytes(value).hex()
    return None if plain(value) is None else str(value)


def as_json(value: Any) -> str | None:
    if plain(value) is None:
        return None
    if isinstance(value, str) and value.startswith(("[", "{")):
        try:
            value = json.loads(value)
        except ValueError:
            pass
    return json.dumps(value, default=as_text, ensure_ascii=False)


def storage_crs(job: Job, crs: QgsCoordinateReferenceSystem) -> tuple[QgsCoordinateReferenceSystem, int]:
    """The layer's own CRS if the database knows it, and else WGS 84; and its SRID there."""
    srid = job.database.value(f"""
        SELECT min(srid) FROM spatial_ref_sys WHERE upper(auth_name) || ':' || auth_srid = {literal(crs.authid())}
          AND upper(auth_name) <> 'USER'""")
    if srid:
        return crs, srid
    degrees = QgsCoordinateReferenceSystem("EPSG:4326")
    if not crs.isValid() or not QgsCoordinateTransform(crs, degrees, job.context.transformContext()).isValid():
        return QgsCoordinateReferenceSystem(), 0
    job.feedback.pushInfo("The database does not know the layer's CRS, so the roads are stored in WGS 84.")
    return degrees, 4326


def insert(database: Database, table: str, rows: Iterable[Iterable[object]]) -> None:
    batch: list[str] = []
    size = 0

    def flush() -> None:
        if batch:
            database.rows(f"INSERT INTO {table} VALUES {','.join(batch)}")
        batch.clear()

    for row in rows:
        batch.append(f"({','.join(map(literal, row))})")
        size += len(batch[-1])
        if size > BATCH_CHARACTERS:
            flush()
            size = 0
    flush()


def flat(geometry: QgsGeometry, srid: int) -> str | None:
    if geometry.isNull():
        return None
    shape = geometry.constGet().segmentize()
    shape.dropZValue()
    shape.dropMValue()
    return ewkb(QgsGeometry(shape), srid)


class LineTable:
    """A copy of a line layer. If it has no field "id", that column gets the features' numbers."""

    def __init__(self, name: str, fields: QgsFields) -> None:
        self.name = name
        self.types = {GEOMETRY_COLUMN: "geometry"}
        self.column_of = {field.name(): self.add_column(field.name(), column_type(field.type())) for field in fields}
        self._writers = [as_json if self.types[column] == "jsonb" else as_text for column in self.column_of.values()]
        self._is_numbered = fields.lookupField("id") < 0
        if self._is_numbered:
            self.add_column("id", "bigint")

    def add_column(self, wanted: str, kind: str) -> str:
        """A column that is added later is not copied into, so `kind` should give it a default."""
        name, copies = shortened(f"{wanted}_" if wanted in SYSTEM_COLUMNS else wanted or "field"), 1
        while name in self.types:
            copies += 1
            name = shortened(wanted, f"_{copies}")
        self.types[name] = kind
        return name

    def fill(self, database: Database, features: Iterable[QgsFeature], count: int, srid: int) -> None:
        def rows() -> Iterator[list[object]]:
            for done, feature in enumerate(features):
                if count > 0 and done % 1000 == 0:
                    database.feedback.setProgress(100 * done / count)
                yield [flat(feature.geometry(), srid),
                       *(write(value) for write, value in zip(self._writers, feature.attributes())),
                       *[feature.id()] * self._is_numbered]

        columns = ", ".join(f"{identifier(name)} {kind}" for name, kind in self.types.items())
        database.rows(f"CREATE UNLOGGED TABLE {self.name} ({columns})")
        insert(database, self.name, rows())
