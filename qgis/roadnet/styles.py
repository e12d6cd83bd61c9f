"""How results are drawn."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import (QgsCategorizedSymbolRenderer, QgsFeatureRenderer, QgsFeatureRequest, QgsFillSymbol,
                       QgsFontMarkerSymbolLayer, QgsGraduatedSymbolRenderer, QgsLineSymbol, QgsMarkerLineSymbolLayer,
                       QgsMarkerSymbol, QgsProperty, QgsRendererCategory, QgsRendererRange, QgsSingleSymbolRenderer,
                       QgsSymbol, QgsSymbolLayer, QgsVectorLayer)
from qgis.PyQt.QtGui import QColor

from .job import plain
from .results import Style
from .units import Unit, cost_text

ROUTE_COLOUR = "#c2185b"
DISTINCT_COLOURS = ROUTE_COLOUR, "#0072b2", "#e69f00", "#009e73", "#7b3294", "#d55e00", "#56b4e9", "#8c6d31"
SCORE_COLOURS = "#f2d541", "#6cc65c", "#21a085", "#33638d", "#440154"
PROBLEM_COLOURS = {"island": "#d55e00", "one-way trap": "#e69f00", "near miss": "#cc0077", "duplicate": "#0072b2",
                   "rule matches nothing": "#009e73", "cut off by turns": "#7b3294"}
MOST_CATEGORIES = 500


def line(colour: str, width: float) -> QgsLineSymbol:
    return QgsLineSymbol.createSimple({"color": colour, "width": str(width), "capstyle": "round", "joinstyle": "round"})


def dot(colour: str, size: float, outlined: bool = True) -> QgsMarkerSymbol:
    return QgsMarkerSymbol.createSimple({"color": colour, "size": str(size), "outline_color": "white",
                                         "outline_width": "0.3", "outline_style": "solid" if outlined else "no"})


def arrowed(colour: str) -> QgsLineSymbol:
    arrows = QgsMarkerLineSymbolLayer(True, 12)
    arrows.setOffsetAlongLine(6)
    arrows.setSubSymbol(QgsMarkerSymbol.createSimple(
        {"name": "arrowhead", "outline_color": "white", "outline_width": "0.3", "size": "1.1"}))
    symbol = line(colour, 1.4)
    symbol.appendSymbolLayer(arrows)
    return symbol


def band_colour(rank: int, count: int) -> str:
    return str(QColor.fromHslF(0.52, 0.6, 0.36 + 0.42 * rank / max(count - 1, 1)).name())


def distinct_colour(rank: int) -> str:
    if rank < len(DISTINCT_COLOURS):
        return DISTINCT_COLOURS[rank]
    return str(QColor.fromHslF(rank * 0.618034 % 1, 0.65, 0.35 + 0.1 * (rank % 3)).name())


def values_of(layer: QgsVectorLayer, field: str) -> list[Any]:
    """Sorted, without repeats."""
    return sorted({value for feature in layer.getFeatures(
        QgsFeatureRequest().setSubsetOfAttributes([field], layer.fields()))
        if (value := plain(feature[field])) is not None})


def stored_name(layer: QgsVectorLayer, field: str) -> str:
    """A shapefile keeps ten letters of it."""
    return field if layer.fields().lookupField(field) >= 0 else field[:10]


def draw(layer: QgsVectorLayer, renderer: QgsFeatureRenderer, order: str = "", highest_on_top: bool = False) -> None:
    if order:
        renderer.setOrderBy(QgsFeatureRequest.OrderBy([QgsFeatureRequest.OrderByClause(order, highest_on_top)]))
        renderer.setOrderByEnabled(True)
    layer.setRenderer(renderer)


def categories(field: str, entries: Iterable[tuple[Any, QgsSymbol, str]]) -> QgsFeatureRenderer:
    return QgsCategorizedSymbolRenderer(field, [QgsRendererCategory(*entry) for entry in entries])


def ranges(field: str, entries: Iterable[tuple[float, float, QgsSymbol, str]]) -> QgsFeatureRenderer:
    return QgsGraduatedSymbolRenderer(field, [QgsRendererRange(*entry) for entry in entries])


def five_classes(values: list[float]) -> list[tuple[float, float, str]]:
    """Of about equally many distinct values, which are sorted: each class's lowest, highest and label."""
    count = min(len(values), 5)
    parts = (values[len(values) * i // count:len(values) * (i + 1) // count] for i in range(count))

    def short(value: float) -> str:
        return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"

    return [(part[0], part[-1], " – ".join(dict.fromkeys(map(short, (part[0], part[-1]))))) for part in parts]


def roads(layer: QgsVectorLayer) -> None:
    draw(layer, QgsSingleSymbolRenderer(line("#8a8f98", 0.12)))


def route(layer: QgsVectorLayer) -> None:
    draw(layer, QgsSingleSymbolRenderer(arrowed(ROUTE_COLOUR)))


def dots(layer: QgsVectorLayer) -> None:
    draw(layer, QgsSingleSymbolRenderer(dot("#263238", 1.8)))


def missed(layer: QgsVectorLayer) -> None:
    draw(layer, QgsSingleSymbolRenderer(dot("#d55e00", 3.4)))


def number_marker(expression: str) -> QgsMarkerSymbol:
    digits = QgsFontMarkerSymbolLayer("Sans", "1", 2.8, QColor("white"))
    digits.setDataDefinedProperty(QgsSymbolLayer.Property.PropertyCharacter, QgsProperty.fromExpression(expression))
    symbol = dot("#263238", 5)
    symbol.appendSymbolLayer(digits)
    return symbol


def numbered_stops(layer: QgsVectorLayer) -> None:
    draw(layer, QgsSingleSymbolRenderer(number_marker("seq")))


def draw_numbered(layer: QgsVectorLayer, symbol: QgsLineSymbol, **numbers: str) -> None:
    """`numbers` has an expression for each placement on the line. A later one covers an earlier one."""
    for level, (placement, number) in enumerate(numbers.items(), 1):
        marker = QgsMarkerLineSymbolLayer.create({"placement": placement, "rotate": "0"})
        marker.setSubSymbol(number_marker(number))
        marker.setRenderingPass(level)
        symbol.appendSymbolLayer(marker)
    renderer = QgsSingleSymbolRenderer(symbol)
    renderer.setUsingSymbolLevels(True)
    draw(layer, renderer)


def directions(layer: QgsVectorLayer) -> None:
    draw_numbered(layer, line(ROUTE_COLOUR, 1.4), firstvertex="seq")


def trip(layer: QgsVectorLayer) -> None:
    draw_numbered(layer, arrowed(ROUTE_COLOUR), lastvertex="leg + 1", firstvertex="leg")


def alternatives(unit: Unit | None) -> Style:
    def style(layer: QgsVectorLayer) -> None:
        draw(layer, categories("rank", (
            (row["rank"], line(distinct_colour(i), 1.0 if i else 1.4), f"{row['rank']}: {cost_text(row['cost'], unit)}")
            for i, row in enumerate(layer.getFeatures()))), "rank")
    return style


def by_value(name: str, width: float) -> Style:
    """Lines, in a colour for each value of a field."""
    def style(layer: QgsVectorLayer) -> None:
        field = stored_name(layer, name)
        values = values_of(layer, field)
        if not 0 < len(values) <= MOST_CATEGORIES:
            return draw(layer, QgsSingleSymbolRenderer(line(ROUTE_COLOUR, width)))
        entries = [(value, line(distinct_colour(i), width), str(value)) for i, value in enumerate(values)]
        if any(plain(value) is None for value in layer.uniqueValues(layer.fields().lookupField(field))):
            entries.append((None, line("#8a8f98", width), "no id"))
        draw(layer, categories(field, entries))
    return style


def isochrones(unit: Unit | None) -> Style:
    def style(layer: QgsVectorLayer) -> None:
        costs = values_of(layer, "max_cost")
        draw(layer, categories("max_cost", (
            (cost, QgsFillSymbol.createSimple({"color": band_colour(i, len(costs)), "outline_style": "no"}),
             cost_text(cost, unit)) for i, cost in enumerate(costs))), "max_cost")
        layer.setOpacity(0.7)
    return style


def roads_reached(costs: list[float], unit: Unit | None) -> Style:
    def style(layer: QgsVectorLayer) -> None:
        draw(layer, ranges("agg_cost", (
            (low, high, line(QColor(band_colour(i, len(costs))).darker(150).name(), 0.4), cost_text(high, unit))
            for i, (low, high) in enumerate(zip([0.0, *costs], costs)))), "agg_cost")
    return style


def scores(size: float) -> Style:
    def style(layer: QgsVectorLayer) -> None:
        classes = five_classes([score for score in values_of(layer, "score") if score > 0])
        step = (len(SCORE_COLOURS) - 1) / max(len(classes) - 1, 1)
        draw(layer, ranges("score", [(0, 0, dot("#c9ccd1", size, False), "0"), *(
            (low, high, dot(SCORE_COLOURS[round(i * step)], size, False), label)
            for i, (low, high, label) in enumerate(classes))]), "score", True)
    return style


def flows(layer: QgsVectorLayer) -> None:
    classes = five_classes(values_of(layer, "total"))
    draw(layer, ranges("total", (
        (low, high, line(QColor.fromHslF(0.93, 0.75, 0.72 - 0.42 * share).name(), 0.3 + 1.9 * share ** 2), label)
        for i, (low, high, label) in enumerate(classes, 1) for share in [i / len(classes)])), "total", True)


def problems(layer: QgsVectorLayer) -> None:
    # A near miss is a line of no length, which its round cap shows as a dot.
    draw(layer, categories("problem", ((name, line(colour, 3 if name == "near miss" else 0.9), name)
                                       for name, colour in PROBLEM_COLOURS.items())))
