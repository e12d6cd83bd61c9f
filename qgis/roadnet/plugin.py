"""Registers the algorithms with Processing."""

from qgis.core import QgsApplication, QgsProcessingProvider

from .build import BuildNetwork
from .queries import CostMatrix, Diagnose, Isochrones, NearestFacilities, Route


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "roadnet"

    def name(self) -> str:
        return "roadnet"

    def loadAlgorithms(self) -> None:
        for algorithm in BuildNetwork, Route, Isochrones, CostMatrix, NearestFacilities, Diagnose:
            self.addAlgorithm(algorithm())


class Plugin:
    def initProcessing(self) -> None:
        self.provider = Provider()
        QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        QgsApplication.processingRegistry().removeProvider(self.provider)
