"""Short ways to declare parameters."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import (QgsProcessing, QgsProcessingParameterBoolean, QgsProcessingParameterDefinition,
                       QgsProcessingParameterEnum, QgsProcessingParameterFeatureSink,
                       QgsProcessingParameterFeatureSource, QgsProcessingParameterField, QgsProcessingParameterNumber,
                       QgsProcessingParameterPoint, QgsProcessingParameterString)

Parameter = Any  # a QgsProcessingParameterDefinition, for which QGIS ships no types
POINTS, LINES = QgsProcessing.SourceType.TypeVectorPoint, QgsProcessing.SourceType.TypeVectorLine
POLYGONS, TABLE = QgsProcessing.SourceType.TypeVectorPolygon, QgsProcessing.SourceType.TypeVector
SHAPES = QgsProcessing.SourceType.TypeVectorAnyGeometry


def advanced(*parameters: Parameter) -> Iterable[Parameter]:
    for parameter in parameters:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameters


def text(name: str, label: str, default: str | None = None, optional: bool = False) -> Parameter:
    return QgsProcessingParameterString(name, label, default, optional=optional)


def with_widget(parameter: Parameter, wrapper: str) -> Parameter:
    """To a script or a model it is still a string."""
    parameter.setMetadata({"widget_wrapper": {"class": f"{__package__}.widgets.WrapperChoice", "wrapper": wrapper}})
    return parameter


def network() -> Parameter:
    return with_widget(text("NETWORK", "Network"), "network")


def costs(name: str, label: str, default: str | None = None) -> Parameter:
    """As in "5, 10, 15 min". Numbers without a unit are in the network's own."""
    return with_widget(text(name, label, default, optional=default is None), "costs")


def checkbox(name: str, label: str, default: bool = False) -> Parameter:
    return QgsProcessingParameterBoolean(name, label, default)


def choice(name: str, label: str, options: Iterable[str]) -> Parameter:
    return QgsProcessingParameterEnum(name, label, list(options), defaultValue=0)


def whole_number(name: str, label: str, default: int, most: int = 2**31 - 1) -> Parameter:
    return QgsProcessingParameterNumber(name, label, defaultValue=default, minValue=1, maxValue=most)


def number(name: str, label: str, default: float | None = None, least: float = 0, most: float = 1e9,
           optional: bool = False) -> Parameter:
    parameter = QgsProcessingParameterNumber(name, label, QgsProcessingParameterNumber.Type.Double, default,
                                             optional or default is None, least, most)
    parameter.setMetadata({"widget_wrapper": {"decimals": 2}})
    return parameter


def point(name: str, label: str, optional: bool = True) -> Parameter:
    return QgsProcessingParameterPoint(name, label, optional=optional)


def layer(name: str, label: str, *kinds: QgsProcessing.SourceType, optional: bool = False) -> Parameter:
    """By default the list has no lines, or it would suggest the roads themselves. A script may still pass some."""
    return QgsProcessingParameterFeatureSource(name, label, list(kinds or (POINTS, POLYGONS)), optional=optional)


def field(name: str, label: str, of: str) -> Parameter:
    return QgsProcessingParameterField(name, label, parentLayerParameterName=of, optional=True)


def output(label: str, kind: QgsProcessing.SourceType) -> Parameter:
    return QgsProcessingParameterFeatureSink("OUTPUT", label, kind)


def further_output(name: str, label: str, kind: QgsProcessing.SourceType) -> Parameter:
    return QgsProcessingParameterFeatureSink(name, label, kind, optional=True, createByDefault=False)


def max_snap() -> Iterable[Parameter]:
    return advanced(whole_number("MAX_SNAP", "Greatest distance to a road, in metres", 1000))
