"""The map tool: click two points to see their route, and drag either to see it follow."""

from __future__ import annotations

from dataclasses import dataclass

from qgis.core import (QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCoordinateTransformContext,
                       QgsCsException, QgsGeometry, QgsPointXY, QgsProcessingException, QgsProject, QgsVectorLayer,
                       QgsWkbTypes)
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsMapTool, QgsRubberBand, QgsVertexMarker
from qgis.PyQt.QtCore import QPoint, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QKeyEvent

from . import styles
from .background import Answer, Background
from .database import Database, Row
from .network import Network
from .results import Table, geometry_of
from .routes import ROUTE
from .units import METRES, cost_text

GRAB_PIXELS = 12
IDLE_SECONDS = 60
PROMPTS = "Click the start", "Click the end"


@dataclass(frozen=True)
class FoundRoute:
    table: Table
    crs: QgsCoordinateReferenceSystem
    row: Row
    summary: str


class Router:
    """Works in the background's thread. It looks the network up once for a drag, not for each move of the mouse."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._network: Network | None = None

    def route(self, database: Database, ends: list[QgsPointXY], crs: QgsCoordinateReferenceSystem,
              context: QgsCoordinateTransformContext) -> FoundRoute | None:
        if self._network is None or self._network.database is not database:
            self._network = Network(database, self.name)
        network = self._network
        database.wording.points = ["the start", "the end"]
        transform = QgsCoordinateTransform(crs, network.crs, context)
        try:
            points = [network.shape(QgsGeometry.fromPointXY(transform.transform(end))) for end in ends]
        except QgsCsException as error:
            raise QgsProcessingException("A point lies outside the area of the network's CRS") from error
        for row in database.rows(f"SELECT cost, length_m, ST_AsBinary(geom) FROM {network.call('route', *points)}"):
            cost = cost_text(row[0], network.unit) if network.unit else f"Cost {row[0]:.6g}"
            parts = [cost] * (network.unit != METRES) + [cost_text(round(row[1]), METRES)]
            return FoundRoute(Table(ROUTE, network), network.crs, row, ", ".join(parts))
        return None


class RouteTool(QgsMapTool):
    changed = pyqtSignal(str)  # with what to tell the user

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__(canvas)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.found: FoundRoute | None = None
        self._connection, self._router = "", Router("")
        self._markers: list[QgsVertexMarker] = []
        self._dragged: QgsVertexMarker | None = None
        self._line: QgsRubberBand | None = None
        self._background = Background(IDLE_SECONDS)
        self._background.answered.connect(self._show)
        canvas.destinationCrsChanged.connect(self.clear)

    def use(self, connection: str, network: str) -> None:
        self._background.stop()
        self._connection, self._router = connection, Router(network)
        self._ask()

    def clear(self) -> None:
        self._background.stop()
        for marker in self._markers:
            self.canvas().scene().removeItem(marker)
        self._markers, self._dragged = [], None
        self._ask()

    def deactivate(self) -> None:
        self.clear()
        super().deactivate()

    def canvasPressEvent(self, event: QgsMapMouseEvent) -> None:
        if event.button() == Qt.MouseButton.RightButton:
            self.clear()
        elif event.button() == Qt.MouseButton.LeftButton:
            self._router = Router(self._router.name)  # the network may have been replaced
            self._dragged = self._marker_at(event.pixelPoint())
            if self._dragged is None:
                if len(self._markers) == 2:
                    self.clear()
                self._dragged = self._add_marker()
                self._drag(event)

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        if self._dragged is not None:
            self._drag(event)
        else:
            is_over = self._marker_at(event.pixelPoint()) is not None
            self.setCursor(Qt.CursorShape.OpenHandCursor if is_over else Qt.CursorShape.CrossCursor)

    def canvasReleaseEvent(self, _event: QgsMapMouseEvent) -> None:
        self._dragged = None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.clear()

    def keep(self) -> None:
        """Adds the route to the project."""
        if found := self.found:
            layer = QgsVectorLayer(ROUTE.geometry, f"Route: {found.summary}", "memory")
            layer.setCrs(found.crs)
            layer.dataProvider().addAttributes(found.table.fields.toList())
            layer.updateFields()
            layer.dataProvider().addFeature(found.table.feature(found.row))
            styles.route(layer)
            QgsProject.instance().addMapLayer(layer)

    def _add_marker(self) -> QgsVertexMarker:
        marker = QgsVertexMarker(self.canvas())
        marker.setIconType(QgsVertexMarker.IconType.ICON_CIRCLE)
        marker.setIconSize(14)
        marker.setPenWidth(2)
        marker.setColor(QColor("white"))
        marker.setFillColor(QColor("#263238" if self._markers else "#009e73"))
        marker.setZValue(1)
        self._markers.append(marker)
        return marker

    def _marker_at(self, pixel: QPoint) -> QgsVertexMarker | None:
        def distance(marker: QgsVertexMarker) -> int:
            return int((self.toCanvasCoordinates(marker.center()) - pixel).manhattanLength())

        return min((marker for marker in self._markers if distance(marker) <= GRAB_PIXELS), key=distance, default=None)

    def _drag(self, event: QgsMapMouseEvent) -> None:
        if self._dragged is not None:
            self._dragged.setCenter(event.mapPoint())
        self._ask()

    def _ask(self) -> None:
        if not (self._connection and self._router.name):
            return self._draw(None, "Choose a network")
        if len(self._markers) < 2:
            return self._draw(None, PROMPTS[len(self._markers)])
        router, ends = self._router, [marker.center() for marker in self._markers]
        crs, context = self.canvas().mapSettings().destinationCrs(), QgsProject.instance().transformContext()
        self._background.submit(self._connection, lambda database: router.route(database, ends, crs, context))

    def _show(self, answer: Answer) -> None:
        problems = [problem.splitlines()[0].partition(", and max_snap")[0] for problem in answer.problems]
        self._draw(answer.value, "; ".join([answer.value.summary if answer.value else "No route", *problems]))

    def _draw(self, found: FoundRoute | None, message: str) -> None:
        self.found = found
        if self._line is not None:
            self.canvas().scene().removeItem(self._line)
            self._line = None
        if found:
            self._line = QgsRubberBand(self.canvas(), QgsWkbTypes.GeometryType.LineGeometry)
            self._line.setColor(QColor(styles.ROUTE_COLOUR))
            self._line.setWidth(4)
            self._line.setToGeometry(geometry_of(found.row[-1]), found.crs)
        self.changed.emit(message)
