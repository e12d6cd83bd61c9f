"""Builds a network from any line layer."""

import uuid

from qgis.core import (QgsDataSourceUri, QgsProcessingContext, QgsProcessingException,
                       QgsProcessingParameterBoolean, QgsProcessingParameterField,
                       QgsProcessingParameterString, QgsProcessingParameterVectorLayer, QgsVectorLayer,
                       QgsVectorLayerExporter)

from . import styles
from .algorithm import Algorithm, Layer, Parameters
from .database import Database, identifier, literal

FIELDS = {"ONEWAY": "One-way field", "SPEED": "Speed field, in km/h", "LEVEL": "Level field"}


class BuildNetwork(Algorithm):
    """Copies a road layer into the table NETWORK_edges and builds a network on it. Costs are metres, or
    seconds with a speed field. The result is a copy of the edges; edit the table to change routes."""
    key, title = "build_network", "Build network"

    def add_parameters(self) -> None:
        self.addParameter(QgsProcessingParameterVectorLayer("ROADS", "Roads"))
        self.addParameter(QgsProcessingParameterString("SCHEMA", "Schema for the edge table", "public"))
        for name, title in FIELDS.items():
            self.addParameter(
                QgsProcessingParameterField(name, title, parentLayerParameterName="ROADS", optional=True))
        self.addParameter(QgsProcessingParameterString("TOLERANCE", "Join ends within, in metres", "0"))
        self.addParameter(QgsProcessingParameterBoolean("CROSSINGS", "Join lines where they cross", False))

    def upload(self, database: Database, roads: QgsVectorLayer, schema: str, table: str) -> None:
        database.feedback.setProgressText("Copying the roads")
        uri = QgsDataSourceUri(database.uri)
        uri.setDataSource(schema, table, "roadnet_geom")
        # The table takes any kind of line, as a shapefile may mix them.
        shape = QgsVectorLayer("MultiLineString", "", "memory")
        exporter = QgsVectorLayerExporter(uri.uri(False), "postgres", roads.fields(), shape.wkbType(),
                                          roads.crs())
        for number, feature in enumerate(roads.getFeatures()):
            if exporter.errorMessage() or database.feedback.isCanceled():
                break
            geometry = feature.geometry()
            if not geometry.isNull():
                geometry.convertToStraightSegment()
                geometry.get().dropZValue()
                geometry.get().dropMValue()
                geometry.convertToMultiType()
                feature.setGeometry(geometry)
            exporter.addFeature(feature)
            database.feedback.setProgress(100 * number / max(roads.featureCount(), 1))
        exporter.flushBuffer()
        if exporter.errorMessage():
            raise QgsProcessingException(exporter.errorMessage())

    def layer(self, database: Database, network: str, parameters: Parameters,
              context: QgsProcessingContext) -> Layer:
        def text(name: str) -> str:
            return literal(self.parameterAsString(parameters, name, context) or None)

        schema = self.parameterAsString(parameters, "SCHEMA", context)
        upload = f"roadnet_upload_{uuid.uuid4().hex}"
        lines, edges = (f"{identifier(schema)}.{identifier(name)}" for name in (upload, f"{network}_edges"))
        split = "crossings" if self.parameterAsBoolean(parameters, "CROSSINGS", context) else "shared_points"
        try:
            self.upload(database, self.parameterAsVectorLayer(parameters, "ROADS", context), schema, upload)
            database.feedback.setProgressText("Building the network")
            # One statement, so that a failure leaves neither the table nor the network.
            database.rows(f"""
                SELECT roadnet.create_network({literal(network)}, roadnet.create_edges(
                  {literal(lines)}, {literal(edges)}, {text("TOLERANCE")}, '{split}',
                  {text("ONEWAY")}, {text("SPEED")}, {text("LEVEL")}))::text""")
        finally:
            database.rows(f"DROP TABLE IF EXISTS {lines}", cancellable=False)
        return Layer(f"SELECT * FROM {edges}", "LineString",
                     {"id": "long", "cost": "double", "reverse_cost": "double"}, styles.roads)
