"""Registers the algorithms with Processing, and the map tool with the window."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .algorithm import icon
from .analysis import Accessibility, Catchments, Flows
from .areas import Isochrones
from .build import BuildNetwork
from .matrices import CostMatrix, NearestFacilities
from .osm import ImportOsm
from .route_panel import RoutePanel
from .routes import Alternatives, Directions, Route, Trip
from .tracks import MatchTracks
from .upkeep import Diagnose, DropNetwork

ALGORITHMS = (ImportOsm, BuildNetwork, Diagnose, DropNetwork, Route, Alternatives, Directions, Trip, MatchTracks,
              Isochrones, CostMatrix, NearestFacilities, Catchments, Accessibility, Flows)


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "roadnet"

    def name(self) -> str:
        return "roadnet"

    def icon(self) -> QIcon:
        return icon()

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())


class Plugin:
    def __init__(self, interface: Any) -> None:
        self.interface = interface
        self.provider: Provider | None = None
        self.panel: RoutePanel | None = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()
        if self.interface is not None:
            self.panel = RoutePanel(self.interface)

    def unload(self) -> None:
        if self.panel is not None:
            self.panel.remove()
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
        self.provider = self.panel = None
