"""One run of an algorithm: reads its parameters, and writes rows into styled layers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from qgis.core import (QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCsException, QgsFeature,
                       QgsFeatureRequest, QgsFeatureSink, QgsGeometry, QgsProcessingAlgorithm, QgsProcessingContext,
                       QgsProcessingException, QgsProcessingFeatureSource, QgsProcessingFeedback,
                       QgsProcessingLayerPostProcessorInterface, QgsVectorLayer)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QVariant

from .connection import check_cancelled
from .database import Database, Row
from .network import Network
from .results import Result, Style, Table
from .units import parse_costs

Values = dict[str, Any]
MOST_LISTED = 20


def plain(value: Any) -> Any:
    """None for QGIS's NULL."""
    return None if isinstance(value, QVariant) and value.isNull() else value


class Styler(QgsProcessingLayerPostProcessorInterface):
    # QGIS deletes a post-processor after use, but until then holds no reference to its Python half.
    alive: list[Styler] = []

    def __init__(self, style: Style) -> None:
        super().__init__()
        self.style = style
        Styler.alive = [other for other in Styler.alive if not sip.isdeleted(other)] + [self]

    def postProcessLayer(self, layer: QgsVectorLayer, _context: QgsProcessingContext,
                         _feedback: QgsProcessingFeedback) -> None:
        self.style(layer)


class Job:
    def __init__(self, algorithm: QgsProcessingAlgorithm, values: Values, context: QgsProcessingContext,
                 database: Database) -> None:
        self.algorithm, self.values, self.context, self.database = algorithm, values, context, database
        self.feedback, self.label = database.feedback, database.wording.field
        self.results: Values = {}

    @cached_property
    def network(self) -> Network:
        return Network(self.database, self.text("NETWORK"))

    def _read(self, reader: Callable[..., Any], name: str, *more: object) -> Any:
        return reader(self.values, name, self.context, *more)

    def is_given(self, name: str) -> bool:
        value = plain(self.values.get(name))
        return value is not None and value != ""

    def text(self, name: str) -> str:
        return str(self._read(self.algorithm.parameterAsString, name))

    def flag(self, name: str) -> bool:
        return bool(self._read(self.algorithm.parameterAsBoolean, name))

    def choice(self, name: str) -> int:
        return int(self._read(self.algorithm.parameterAsEnum, name))

    def whole_number(self, name: str) -> int:
        return int(self._read(self.algorithm.parameterAsInt, name))

    def number(self, name: str) -> float | None:
        if not self.is_given(name) and plain(self.algorithm.parameterDefinition(name).defaultValue()) is None:
            return None
        return float(self._read(self.algorithm.parameterAsDouble, name))

    def costs(self, name: str) -> list[float]:
        """In the network's own unit."""
        try:
            amounts, unit = parse_costs(self.text(name))
        except ValueError as error:
            raise QgsProcessingException(f"{self.label(name)} takes numbers of 0 or more, as in 300,600,900 or "
                                         f"5,10,15 min, not {self.text(name)}") from error
        if unit is None or not amounts:
            return amounts
        own = self.network.unit
        if own is None:
            raise QgsProcessingException(f'The unit of the costs of network "{self.network.name}" is not known. '
                                         f"Give {self.label(name)} without a unit.")
        if own.is_time != unit.is_time:
            raise QgsProcessingException(f'{self.label(name)} is in {unit.name}, but the costs of network '
                                         f'"{self.network.name}" are {own.name}.')
        return [own.of(amount, unit) for amount in amounts]

    def cost(self, name: str) -> float | None:
        costs = self.costs(name)
        if len(costs) > 1:
            raise QgsProcessingException(f"{self.label(name)} takes one number, with a point for its decimals.")
        return costs[0] if costs else None

    @property
    def snap(self) -> dict[str, int]:
        return {"max_snap": self.whole_number("MAX_SNAP")}

    def point(self, name: str) -> QgsGeometry | None:
        """In the network's CRS."""
        if not self.is_given(name):
            return None
        return QgsGeometry.fromPointXY(self._read(self.algorithm.parameterAsPoint, name, self.network.crs))

    def source(self, name: str) -> QgsProcessingFeatureSource | None:
        source = self._read(self.algorithm.parameterAsSource, name)
        if source is None and self.is_given(name):
            raise QgsProcessingException(self.algorithm.invalidSourceError(self.values, name))
        return source

    def required_source(self, name: str) -> QgsProcessingFeatureSource:
        if (source := self.source(name)) is None:
            raise QgsProcessingException(f"Choose a layer for {self.label(name)}.")
        return source

    def field(self, name: str) -> str | None:
        """The field that a parameter names, spelled as in its layer."""
        if not (given := self.text(name)):
            return None
        parent = self.algorithm.parameterDefinition(name).parentLayerParameterName()
        fields = self.required_source(parent).fields()
        if (index := fields.lookupField(given)) < 0:
            raise QgsProcessingException(f'{self.label(name)}: {self.label(parent)} has no field "{given}".')
        return str(fields[index].name())

    def features(self, name: str, crs: QgsCoordinateReferenceSystem) -> Iterator[QgsFeature]:
        """A feature that cannot be brought into the CRS loses its geometry."""
        source = self.required_source(name)
        transform = self._transform(source.sourceCrs(), crs)
        for feature in source.getFeatures(QgsFeatureRequest(),
                                          QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks):
            check_cancelled(self.feedback)
            if not transform.isShortCircuited():
                geometry = feature.geometry()
                feature.setGeometry(geometry if self._move(geometry, transform) else QgsGeometry())
            yield feature

    def _transform(self, source: QgsCoordinateReferenceSystem,
                   target: QgsCoordinateReferenceSystem) -> QgsCoordinateTransform:
        return QgsCoordinateTransform(source, target, self.context.transformContext())

    @staticmethod
    def _move(geometry: QgsGeometry, transform: QgsCoordinateTransform) -> bool:
        try:
            geometry.transform(transform)
        except QgsCsException:
            return False
        return True

    def warn_of(self, items: Sequence[object], what: str, advice: str = "") -> None:
        """Names the features that a result lacks."""
        if items:
            listed = ", ".join(map(str, items[:MOST_LISTED])) + (", …" if len(items) > MOST_LISTED else "")
            self.feedback.pushWarning(f"{what} ({len(items)}): {listed}. {advice}".strip())

    def write(self, name: str, result: Result, rows: Iterable[Row]) -> int:
        """Returns the number of rows. Those of an output that is skipped are not even read."""
        if name != "OUTPUT" and not self.is_given(name):
            return 0
        table = Table(result, self.network)
        sink, destination = self._read(self.algorithm.parameterAsSink, name, table.fields, table.wkb_type,
                                       self.network.crs)
        if sink is None:
            raise QgsProcessingException(self.algorithm.invalidSinkError(self.values, name))
        count = 0
        for count, row in enumerate(rows, 1):
            if not sink.addFeature(table.feature(row), QgsFeatureSink.Flag.FastInsert):
                raise QgsProcessingException(f"Could not write {self.label(name)}: {sink.lastError()}")
        if result.style and self.context.willLoadLayerOnCompletion(destination):
            details = self.context.layerToLoadOnCompletionDetails(destination)
            details.setPostProcessor(Styler(result.style))
            if result.title and details.name == self.algorithm.parameterDefinition(name).description():
                details.name = result.title
        self.results[name] = destination
        return count
