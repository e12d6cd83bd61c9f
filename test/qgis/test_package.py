"""The zip, and what models and scripts rely on."""
import json
import os
import shutil
import subprocess
import zipfile

import pytest
from harness import NETWORK, PLUGIN_ZIP, ROOT, Log, click, points, run, server_uri, town
from qgis.core import (QgsApplication, QgsProcessingContext, QgsProcessingModelAlgorithm,
                       QgsProcessingModelChildAlgorithm, QgsProcessingModelChildParameterSource, QgsVectorLayer)

START, END = click(0.5, 0.1), click(3.5, 4.1)


def test_the_zip_has_the_licence_and_nothing_stray():
    with zipfile.ZipFile(PLUGIN_ZIP) as archive:
        assert archive.read("roadnet/LICENSE") == (ROOT / "LICENSE").read_bytes()
        assert {name.rpartition(".")[2] for name in archive.namelist() if "." in name} == {"py", "svg", "txt"}


def test_the_first_release_s_parameters_and_fields_stay():
    pair = {"STARTS": points((0, 0)), "ENDS": points((4, 4)), "MAX_SNAP": 500}
    for name, parameters, fields in [
        ("build_network", {"NETWORK": "first", "ROADS": town(way="no", kmh=36, storey=0), "SCHEMA": "public",
                           "ONEWAY": "way", "SPEED": "kmh", "LEVEL": "storey", "TOLERANCE": "0.5", "CROSSINGS": True},
         "id cost reverse_cost"),
        ("route", {"START": START, "END": END, "MAX_SNAP": 500}, "cost length_m"),
        ("isochrones", {"ORIGIN": START, "COSTS": "10; 20", "INWARDS": True, "MAX_SNAP": 500}, "max_cost"),
        ("cost_matrix", pair, "start_fid end_fid agg_cost"),
        ("nearest_facilities", {**pair, "COUNT": 2}, "start_fid end_fid agg_cost rank"),
        ("diagnose", {}, "problem edge"),
    ]:
        layer = run(name, **parameters).layer
        assert layer.featureCount() > 0 and " ".join(layer.fields().names()).startswith(fields), name
    assert run("isochrones", ORIGIN=START).column("max_cost") == [300, 600, 900]


def test_a_model_routes_on_the_network_that_it_builds(home):
    source, model = QgsProcessingModelChildParameterSource, QgsProcessingModelAlgorithm("model", "tests")
    for name, parameters in {"build_network": {"NETWORK": "modelled", "ROADS": town()},
                             "route": {"NETWORK": None, "START": START, "END": END}}.items():
        step = QgsProcessingModelChildAlgorithm(f"roadnet:{name}")
        step.setChildId(name)
        for key, value in {"DATABASE": "test", **parameters}.items():
            step.addParameterSources(key, [source.fromStaticValue(value) if value else
                                           source.fromChildOutput("build_network", "NETWORK")])
        model.addChildAlgorithm(step)
    assert model.toFile(str(home / "a.model3")) and model.fromFile(str(home / "a.model3"))
    log = Log()
    assert model.run({}, QgsProcessingContext(), log)[1] and "Cost 660" in log.notes


def test_every_algorithm_has_help_and_distinct_labels():
    for algorithm in QgsApplication.processingRegistry().providerById("roadnet").algorithms():
        labels = [parameter.description() for parameter in algorithm.parameterDefinitions()]
        assert len(algorithm.shortHelpString()) > 50 and len(set(labels)) == len(labels), algorithm.id()
        assert f"| {algorithm.displayName()} |" in (ROOT / "docs" / "qgis.md").read_text()


@pytest.mark.parametrize("call, rows", [
    ("route($$it's a town$$, ST_Point(10, 50, 4326), ST_Point(10.004, 50.003, 4326))", 1),
    ("isochrone($$it's a town$$, ST_Point(10, 50, 4326), ARRAY[10, 20, 30])", 3)])
def test_query_layers(call, rows):
    uri = server_uri()
    uri.setDataSource("", f"(SELECT * FROM roadnet.{call})", "geom", "", "seq")
    layer = QgsVectorLayer(uri.uri(), "query", "postgres")
    assert layer.isValid() and not layer.extent().isEmpty()
    assert [feature.geometry().isGeosValid() for feature in layer.getFeatures()] == [True] * rows


def test_qgis_process(home):
    output = home / "route.geojson"
    # Debian 12's wrapper passes an option that its own program does not know.
    program = shutil.which("qgis_process.bin") or "qgis_process"
    subprocess.run([program, "run", "roadnet:route", "--", "DATABASE=test", f"NETWORK={NETWORK}",
                    f"START={START}", f"END={END}", f"OUTPUT={output}"], check=True, timeout=120,
                   env={**os.environ, "PATH": "/usr/bin:/bin"})
    [route] = json.loads(output.read_text())["features"]
    assert route["properties"]["length_m"] == pytest.approx(660, abs=2)
