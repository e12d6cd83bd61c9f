"""The algorithms that query a network."""

from qgis.core import (QgsCoordinateReferenceSystem, QgsFeatureRequest, QgsProcessingContext,
                       QgsProcessingException, QgsProcessingParameterBoolean,
                       QgsProcessingParameterDefinition, QgsProcessingParameterFeatureSource,
                       QgsProcessingParameterNumber, QgsProcessingParameterPoint,
                       QgsProcessingParameterString)

from . import styles
from .algorithm import Algorithm, Layer, Parameters
from .database import Database, literal, point_literal

NO_ROAD = "Either a point is too far from any road, or no road leads there; Diagnose shows why."


def whole_number(name: str, title: str, default: int) -> QgsProcessingParameterDefinition:
    return QgsProcessingParameterNumber(name, title, defaultValue=default, minValue=1)


def max_snap() -> QgsProcessingParameterDefinition:
    return whole_number("MAX_SNAP", "Greatest distance to a road, in metres", 1000)


class PointAlgorithm(Algorithm):
    """Passes points in the network's CRS, so that QGIS does the transforming and any CRS will do."""

    def point(self, name: str, crs: QgsCoordinateReferenceSystem, parameters: Parameters,
              context: QgsProcessingContext) -> str:
        return point_literal(self.parameterAsPoint(parameters, name, context, crs), crs)

    def max_snap(self, parameters: Parameters, context: QgsProcessingContext) -> str:
        return f"max_snap => {self.parameterAsInt(parameters, 'MAX_SNAP', context)}"

    def matrix(self, database: Database, network: str, parameters: Parameters,
               context: QgsProcessingContext) -> str:
        """A query of start_fid, end_fid, agg_cost and a straight line between the two."""
        crs, gis = database.crs_of(network), database.postgis
        arrays = []
        for name in "STARTS", "ENDS":
            request = QgsFeatureRequest().setDestinationCrs(crs, context.transformContext())
            features = [feature for feature in self.parameterAsSource(parameters, name, context)
                        .getFeatures(request) if not feature.geometry().isEmpty()]
            points = (point_literal(f.geometry().pointOnSurface().asPoint(), crs) for f in features)
            arrays += [f"ARRAY[{','.join(points)}]::{gis}.geometry[]",
                       f"ARRAY[{','.join(str(feature.id()) for feature in features)}]::bigint[]"]
        starts, start_fids, ends, end_fids = arrays
        return f"""
            SELECT start_fid, end_fid, agg_cost, {gis}.ST_MakeLine(start_point, end_point) AS geom
            FROM roadnet.route_matrix({literal(network)}, {starts}, {ends},
                                      {self.max_snap(parameters, context)})
              JOIN unnest({starts}, {start_fids}) WITH ORDINALITY s (start_point, start_fid, start_index)
                USING (start_index)
              JOIN unnest({ends}, {end_fids}) WITH ORDINALITY e (end_point, end_fid, end_index)
                USING (end_index)"""


class Route(PointAlgorithm):
    """The shortest route between two points, starting and ending part-way along roads."""
    key, title = "route", "Route"

    def add_parameters(self) -> None:
        self.addParameter(QgsProcessingParameterPoint("START", "Start"))
        self.addParameter(QgsProcessingParameterPoint("END", "End"))
        self.addParameter(max_snap())

    def layer(self, database: Database, network: str, parameters: Parameters,
              context: QgsProcessingContext) -> Layer:
        crs = database.crs_of(network)
        start, end = (f"{self.point(name, crs, parameters, context)}::{database.postgis}.geometry"
                      for name in ("START", "END"))
        query = (f"SELECT * FROM roadnet.route({literal(network)}, {start}, {end}, "
                 f"{self.max_snap(parameters, context)})")
        return Layer(query, "LineString", {"cost": "double", "length_m": "double"}, styles.route, NO_ROAD)


class Isochrones(PointAlgorithm):
    """The areas within each of some costs from a point, or to it."""
    key, title = "isochrones", "Isochrones"

    def add_parameters(self) -> None:
        self.addParameter(QgsProcessingParameterPoint("ORIGIN", "Point"))
        self.addParameter(QgsProcessingParameterString("COSTS", "Costs, separated by commas", "300,600,900"))
        self.addParameter(QgsProcessingParameterBoolean("INWARDS", "Travel to the point", False))
        self.addParameter(max_snap())

    def layer(self, database: Database, network: str, parameters: Parameters,
              context: QgsProcessingContext) -> Layer:
        text = self.parameterAsString(parameters, "COSTS", context)
        try:
            costs = [literal(float(cost)) for cost in text.replace(";", ",").replace(",", " ").split()]
        except ValueError as error:
            raise QgsProcessingException(f"Costs must be numbers, as in 300,600,900, not {text}") from error
        direction = "to" if self.parameterAsBoolean(parameters, "INWARDS", context) else "from"
        origin = self.point("ORIGIN", database.crs_of(network), parameters, context)
        query = (f"SELECT * FROM roadnet.isochrone({literal(network)}, {origin}, "
                 f"ARRAY[{','.join(costs)}]::float8[], '{direction}', {self.max_snap(parameters, context)})")
        return Layer(query, "MultiPolygon", {"max_cost": "double"}, styles.isochrones, NO_ROAD)


class CostMatrix(PointAlgorithm):
    """The cost from each feature of one layer to each of another; empty where there is no route."""
    key, title = "cost_matrix", "Cost matrix"
    fields = {"start_fid": "long", "end_fid": "long", "agg_cost": "double"}

    def add_parameters(self) -> None:
        self.addParameter(QgsProcessingParameterFeatureSource("STARTS", "Start points"))
        self.addParameter(QgsProcessingParameterFeatureSource("ENDS", "End points"))
        self.addParameter(max_snap())

    def layer(self, database: Database, network: str, parameters: Parameters,
              context: QgsProcessingContext) -> Layer:
        return Layer(self.matrix(database, network, parameters, context) + " ORDER BY 1, 2", "None",
                     self.fields)


class NearestFacilities(CostMatrix):
    """Joins each start point by a straight line to the end points that are nearest by road."""
    key, title = "nearest_facilities", "Nearest facilities"

    def add_parameters(self) -> None:
        super().add_parameters()
        self.addParameter(whole_number("COUNT", "Facilities for each start", 1))

    def layer(self, database: Database, network: str, parameters: Parameters,
              context: QgsProcessingContext) -> Layer:
        query = f"""
            SELECT * FROM (
              SELECT *, row_number() OVER (PARTITION BY start_fid ORDER BY agg_cost, end_fid) AS rank
              FROM ({self.matrix(database, network, parameters, context)}) cells
              WHERE agg_cost IS NOT NULL) ranked
            WHERE rank <= {self.parameterAsInt(parameters, "COUNT", context)}"""
        return Layer(query, "LineString", {**self.fields, "rank": "long"}, styles.route, NO_ROAD)


class Diagnose(Algorithm):
    """Shows why routes may be missing: islands, one-way traps, ends that almost meet, and duplicates."""
    key, title = "diagnose", "Diagnose"

    def add_parameters(self) -> None:
        """It takes only the network."""

    def layer(self, database: Database, network: str, parameters: Parameters,
              context: QgsProcessingContext) -> Layer:
        gis = database.postgis
        query = f"""
            SELECT problem, edge, {gis}.ST_Multi({gis}.ST_Force2D(CASE problem
              WHEN 'near miss' THEN {gis}.ST_MakeLine(geom, geom) ELSE geom END)) AS geom
            FROM roadnet.diagnose({literal(network)})"""
        return Layer(query, "MultiLineString", {"problem": "string", "edge": "long"}, styles.problems)
