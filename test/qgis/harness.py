"""Runs the plugin's algorithms as QGIS does, on layers that are made here.

The town is a grid of 5 by 5 junctions, a thousandth of a degree apart, with an island just off one corner. Its
streets run east, 71.7 m a block, and its avenues north, 111.2 m a block. All are two-way, at 10 m/s.
"""
import json
import os
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import psycopg2
from qgis.core import (QgsApplication, QgsDataSourceUri, QgsProcessingContext, QgsProcessingFeedback,
                       QgsProcessingOutputLayerDefinition, QgsProject, QgsProviderRegistry, QgsVectorLayer)
from qgis.PyQt.QtCore import QVariant

ROOT = Path(__file__).parents[2]
PLUGIN_ZIP = ROOT / "build" / "roadnet-qgis.zip"
DATABASE, NETWORK = "qgis_test", "it's a town"
EAST, NORTH = 71.7, 111.2


def at(x, y):
    return [10 + x / 1000, 50 + y / 1000]


def click(x, y):
    return "{},{} [EPSG:4326]".format(*at(x, y))


def connect(database=DATABASE):
    connection = psycopg2.connect(dbname=database)
    connection.autocommit = True
    return connection


def sql(query, *arguments, database=DATABASE):
    connection = connect(database)
    with connection.cursor() as cursor:
        cursor.execute(query, arguments or None)
        rows = cursor.fetchall() if cursor.description is not None else None
    connection.close()
    return rows


def tables():
    return {name for name, in sql("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")}


def server_uri(host=None, port=None, user=None, password="", auth=""):
    uri = QgsDataSourceUri()
    uri.setConnection(host or os.environ["PGHOST"], str(port or os.environ["PGPORT"]), DATABASE,
                      user or os.environ["PGUSER"], password, authConfigId=auth)
    return uri


def save_connection(name, **options):
    provider = QgsProviderRegistry.instance().providerMetadata("postgres")
    provider.saveConnection(provider.createConnection(server_uri(**options).uri(False), {"saveUsername": True}), name)
    return name


def geojson(kind, shapes, **columns):
    """A file. A column is a list with a value for each feature, or one value for all."""
    features = [{"type": "Feature", "geometry": shape and {"type": kind, "coordinates": shape},
                 "properties": {name: values[i] if isinstance(values, list) else values
                                for name, values in columns.items()}} for i, shape in enumerate(shapes)]
    with tempfile.NamedTemporaryFile("w", suffix=".geojson", dir=os.environ["HOME"], delete=False) as file:
        json.dump({"type": "FeatureCollection", "features": features}, file)
    return file.name


def points(*places, **columns):
    return geojson("Point", [place and at(*place) for place in places], **columns)


def lines(*paths, **columns):
    return geojson("LineString", [[at(*place) for place in path] for path in paths], **columns)


def town(**columns):
    streets = [[(x, y) for x in range(5)] for y in range(5)]
    avenues = [[(x, y) for y in range(5)] for x in range(5)]
    names = [f"{kind} {i}" for kind in ("Street", "Avenue") for i in range(5)]
    return lines(*streets, *avenues, [(4.01, 0), (6, 0)], name=[*names, "Island"], **columns)


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.notes, self.warnings = "", ""

    def pushInfo(self, info):
        self.notes += info + "\n"

    def pushWarning(self, warning):
        self.warnings += warning + "\n"


@dataclass
class Outcome:
    results: dict
    layers: dict
    log: Log

    @property
    def layer(self):
        return self.layers["OUTPUT"]

    def rows(self, *fields, of="OUTPUT"):
        return [tuple(None if isinstance(row[name], QVariant) else row[name] for name in fields)
                for row in self.layers[of].getFeatures()]

    def column(self, field, of="OUTPUT"):
        return [value for value, in self.rows(field, of=of)]

    def shapes(self, of="OUTPUT"):
        return [row.geometry() for row in self.layers[of].getFeatures()]

    def legend(self, of="OUTPUT"):
        return [item.label() for item in self.layers[of].renderer().legendSymbolItems()]


def run(name, log=None, also=(), **parameters):
    """The result layers are styled, as QGIS would load them. `also` names optional outputs."""
    context, log = QgsProcessingContext(), log or Log()
    context.setProject(QgsProject.instance())
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"roadnet:{name}")
    outputs = [output for output in ("OUTPUT", *also) if algorithm.parameterDefinition(output)]
    parameters = {"DATABASE": "test", "NETWORK": NETWORK, **parameters}
    for output in outputs:
        parameters[output] = QgsProcessingOutputLayerDefinition(parameters.get(output, "memory:"),
                                                                QgsProject.instance())
    is_acceptable, why = algorithm.checkParameterValues(parameters, context)
    assert is_acceptable, why
    results, _ = algorithm.run(parameters, context, log, {}, False)
    layers = {}
    for output in outputs:
        layers[output] = context.takeResultLayer(results[output]) or QgsVectorLayer(results[output])
        if styler := context.layerToLoadOnCompletionDetails(results[output]).postProcessor():
            styler.postProcessLayer(layers[output], context, log)
    return Outcome(results, layers, log)


def cost(network, start, end, **parameters):
    """None if there is no route."""
    return next(iter(run("route", NETWORK=network, START=click(*start), END=click(*end), **parameters).column("cost")),
                None)


def wait_until(condition):
    """Meanwhile the window's events are handled."""
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        QgsApplication.processEvents()
        time.sleep(0.01)
