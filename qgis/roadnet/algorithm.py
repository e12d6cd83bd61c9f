"""What all the algorithms share: the connection, the network, and turning rows into a styled layer."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from qgis.core import (QgsCoordinateReferenceSystem, QgsFeature, QgsGeometry, QgsProcessingAlgorithm,
                       QgsProcessingContext, QgsProcessingException, QgsProcessingFeedback,
                       QgsProcessingLayerPostProcessorInterface, QgsProcessingParameterFeatureSink,
                       QgsProcessingParameterProviderConnection, QgsProcessingParameterString, QgsVectorLayer)
from qgis.PyQt import sip

from .database import Database

Parameters = dict[str, Any]
Style = Callable[[QgsVectorLayer], None]


@dataclass(frozen=True)
class Layer:
    """A query whose columns are the fields, and then `geom` unless the geometry is None."""
    query: str
    geometry: str
    fields: dict[str, str]
    style: Style | None = None
    if_empty: str = ""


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


class Algorithm(QgsProcessingAlgorithm):
    """A subclass sets `key` and `title`, and its docstring is its help."""
    key = ""
    title = ""

    def add_parameters(self) -> None:
        raise NotImplementedError

    def layer(self, database: Database, network: str, parameters: Parameters,
              context: QgsProcessingContext) -> Layer:
        raise NotImplementedError

    def name(self) -> str:
        return self.key

    def displayName(self) -> str:
        return self.title

    def shortHelpString(self) -> str:
        return self.__doc__ or ""

    def createInstance(self) -> Algorithm:
        return type(self)()

    def initAlgorithm(self, _configuration: Parameters | None = None) -> None:
        self.addParameter(QgsProcessingParameterProviderConnection("DATABASE", "Database", "postgres"))
        self.addParameter(QgsProcessingParameterString("NETWORK", "Network"))
        self.add_parameters()
        self.addParameter(QgsProcessingParameterFeatureSink("OUTPUT", self.title))

    def processAlgorithm(self, parameters: Parameters, context: QgsProcessingContext,
                         feedback: QgsProcessingFeedback) -> Parameters:
        connection = self.parameterAsConnectionName(parameters, "DATABASE", context)
        network = self.parameterAsString(parameters, "NETWORK", context)
        with closing(Database(connection, feedback)) as database:
            layer = self.layer(database, network, parameters, context)
            feedback.setProgressText("Querying the network")
            destination = self.write(database, layer, database.crs_of(network), parameters, context)
        if layer.style and context.willLoadLayerOnCompletion(destination):
            context.layerToLoadOnCompletionDetails(destination).setPostProcessor(Styler(layer.style))
        return {"OUTPUT": destination}

    def write(self, database: Database, layer: Layer, crs: QgsCoordinateReferenceSystem,
              parameters: Parameters, context: QgsProcessingContext) -> str:
        # A memory layer's URI names types in the same way under Qt 5 and Qt 6.
        fields = "&".join(f"field={name}:{kind}" for name, kind in layer.fields.items())
        shape = QgsVectorLayer(f"{layer.geometry}?{fields}", "", "memory")
        sink, destination = self.parameterAsSink(parameters, "OUTPUT", context, shape.fields(),
                                                 shape.wkbType(), crs)
        if sink is None:
            raise QgsProcessingException(self.invalidSinkError(parameters, "OUTPUT"))
        wkb = f"encode({database.postgis}.ST_AsBinary(geom), 'hex')" if shape.isSpatial() else "NULL"
        rows = database.rows(f"SELECT {', '.join(layer.fields)}, coalesce({wkb}, '') "
                             f"FROM ({layer.query}) result")
        if not rows and layer.if_empty:
            database.feedback.pushWarning(layer.if_empty)
        for number, row in enumerate(rows, 1):
            if database.feedback.isCanceled():
                raise QgsProcessingException("Cancelled.")
            feature = QgsFeature(shape.fields())
            feature.setAttributes(list(row[:-1]))
            if row[-1]:
                geometry = QgsGeometry()
                geometry.fromWkb(bytes.fromhex(row[-1]))
                feature.setGeometry(geometry)
            sink.addFeature(feature)
            database.feedback.setProgress(100 * number / len(rows))
        return str(destination)
