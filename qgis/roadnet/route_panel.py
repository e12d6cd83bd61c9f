"""The map tool's button, and the bar over the map that shows its network and its result."""

from __future__ import annotations

from qgis.gui import QgisInterface, QgsProviderConnectionComboBox
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, Qt
from qgis.PyQt.QtWidgets import QAction, QDockWidget, QHBoxLayout, QLabel, QPushButton, QSizePolicy, QWidget

from .algorithm import icon, remember, usual_database
from .route_tool import RouteTool
from .widgets import NetworkBox

MENU = "roadnet"


class RoutePanel(QObject):
    def __init__(self, interface: QgisInterface) -> None:
        super().__init__()
        self.interface = interface
        self.tool = RouteTool(interface.mapCanvas())
        self.action = QAction(icon(), "Route on the Map", interface.mainWindow())
        self.action.setObjectName("roadnetRouteTool")
        self.action.setCheckable(True)
        self.tool.setAction(self.action)
        self.databases, self.networks = QgsProviderConnectionComboBox("postgres"), NetworkBox()
        self.networks.setMinimumContentsLength(16)
        self.status, self.keep = QLabel(), QPushButton("Keep as Layer")
        self.status.setTextFormat(Qt.TextFormat.PlainText)
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.dock = self._make_dock()

        self.action.triggered.connect(self._toggle)
        self.tool.activated.connect(self._open)
        self.tool.deactivated.connect(self.dock.hide)
        self.dock.visibilityChanged.connect(self._hide_if_idle, Qt.ConnectionType.QueuedConnection)
        self.tool.changed.connect(self._tell)
        self.databases.connectionChanged.connect(self._list_networks)
        self.networks.currentTextChanged.connect(self._choose)
        self.networks.failed.connect(self._tell)
        self.keep.clicked.connect(self._keep)
        interface.addToolBarIcon(self.action)
        interface.addPluginToDatabaseMenu(MENU, self.action)

    def _make_dock(self) -> QDockWidget:
        row = QWidget()
        layout = QHBoxLayout(row)
        layout.setContentsMargins(6, 3, 6, 3)
        for widget in QLabel("Database"), self.databases, QLabel("Network"), self.networks, self.status, self.keep:
            layout.addWidget(widget, int(widget is self.status))
        row.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        dock = QDockWidget("Route on the Map")
        dock.setObjectName("roadnetRoutePanel")
        dock.setTitleBarWidget(QWidget())
        dock.setWidget(row)
        self.interface.addDockWidget(Qt.DockWidgetArea.TopDockWidgetArea, dock)
        dock.hide()
        return dock

    def remove(self) -> None:
        self.interface.mapCanvas().unsetMapTool(self.tool)
        self.interface.removeToolBarIcon(self.action)
        self.interface.removePluginDatabaseMenu(MENU, self.action)
        self.interface.removeDockWidget(self.dock)
        for part in self.tool, self.dock, self.action:
            part.deleteLater()

    def _toggle(self, is_on: bool) -> None:
        canvas = self.interface.mapCanvas()
        (canvas.setMapTool if is_on else canvas.unsetMapTool)(self.tool)

    def _hide_if_idle(self, _is_visible: bool) -> None:
        # At its start, QGIS shows the panels that were open when it ended.
        if not sip.isdeleted(self.dock) and self.interface.mapCanvas().mapTool() is not self.tool:
            self.dock.hide()

    def _open(self) -> None:
        self.dock.show()
        if not self.networks.currentText() and (usual := usual_database()):
            self.databases.setConnection(usual)
        self._list_networks()

    def _list_networks(self, _name: object = None) -> None:
        # No connection is opened, and no password asked for, until the tool is used.
        if self.tool.isActive():
            self.networks.list_networks(self.databases.currentConnection())
            self._choose()

    def _choose(self, _name: object = None) -> None:
        self.tool.use(self.databases.currentConnection(), self.networks.currentText())

    def _tell(self, message: str) -> None:
        self.status.setText(message)
        self.status.setToolTip(message)
        self.keep.setEnabled(self.tool.found is not None)

    def _keep(self, _checked: bool = False) -> None:
        self.tool.keep()
        remember(self.databases.currentConnection(), self.networks.currentText())
