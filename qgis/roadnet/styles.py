"""How results are drawn."""

from qgis.core import (QgsCategorizedSymbolRenderer, QgsFeatureRequest, QgsFillSymbol, QgsLineSymbol,
                       QgsRendererCategory, QgsSingleSymbolRenderer, QgsVectorLayer)
from qgis.PyQt.QtGui import QColor

PROBLEM_COLOURS = {"island": "#d55e00", "one-way trap": "#e69f00", "near miss": "#cc0077",
                   "duplicate": "#0072b2"}


def line(colour: str, width: float) -> QgsLineSymbol:
    return QgsLineSymbol.createSimple(
        {"color": colour, "width": str(width), "capstyle": "round", "joinstyle": "round"})


def roads(layer: QgsVectorLayer) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(line("#8a8f98", 0.12)))


def route(layer: QgsVectorLayer) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(line("#c2185b", 1.1)))


def isochrones(layer: QgsVectorLayer) -> None:
    costs = sorted(layer.uniqueValues(layer.fields().indexOf("max_cost")))
    categories = []
    for rank, cost in enumerate(costs):
        colour = QColor.fromHslF(0.52, 0.6, 0.42 + 0.45 * rank / max(len(costs) - 1, 1))
        symbol = QgsFillSymbol.createSimple({"color": colour.name(), "outline_style": "no"})
        categories.append(QgsRendererCategory(cost, symbol, f"{cost:g}"))
    renderer = QgsCategorizedSymbolRenderer("max_cost", categories)
    renderer.setOrderBy(QgsFeatureRequest.OrderBy([QgsFeatureRequest.OrderByClause("max_cost", False)]))
    renderer.setOrderByEnabled(True)
    layer.setRenderer(renderer)
    layer.setOpacity(0.7)


def problems(layer: QgsVectorLayer) -> None:
    # A near miss is a line of no length, which its round cap shows as a dot.
    layer.setRenderer(QgsCategorizedSymbolRenderer("problem", [
        QgsRendererCategory(name, line(colour, 3 if name == "near miss" else 0.9), name)
        for name, colour in PROBLEM_COLOURS.items()]))
