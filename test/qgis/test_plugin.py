"""The packed plugin in real QGIS, without a screen, against the server that the PG* variables name."""
import json
import os
import shutil
import subprocess
import sys
import threading
import zipfile
from pathlib import Path

import psycopg2
import pytest
from qgis.core import (QgsApplication, QgsDataSourceUri, QgsProcessingContext, QgsProcessingException,
                       QgsProcessingFeedback, QgsProcessingOutputLayerDefinition, QgsProject,
                       QgsProviderRegistry, QgsSettings, QgsVectorLayer)

PLUGIN_ZIP = Path(__file__).parents[2] / "build" / "roadnet-qgis.zip"
NETWORK = "it's a town"
START, END = "10.0005,50.0001 [EPSG:4326]", "10.0035,50.0041 [EPSG:4326]"


def connect():
    connection = psycopg2.connect("")
    connection.autocommit = True
    return connection


def sql(query, *arguments):
    with connect().cursor() as cursor:
        cursor.execute(query, arguments or None)
        return cursor.fetchall() if cursor.description else None


def server_uri():
    uri = QgsDataSourceUri()
    uri.setConnection(*(os.environ[f"PG{name}"] for name in ("HOST", "PORT", "DATABASE", "USER")), "")
    return uri


def geojson(path, kind, shapes, **properties):
    features = [{"type": "Feature", "properties": properties,
                 "geometry": {"type": kind, "coordinates": shape}} for shape in shapes]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return str(path)


def run(algorithm, feedback=None, **parameters):
    """Returns the result as QGIS would load it, styled."""
    context, feedback = QgsProcessingContext(), feedback or QgsProcessingFeedback()
    context.setProject(QgsProject.instance())
    output = QgsProcessingOutputLayerDefinition("memory:", QgsProject.instance())
    parameters = {"DATABASE": "test", "NETWORK": NETWORK, "OUTPUT": output, **parameters}
    results, _ = QgsApplication.processingRegistry().createAlgorithmById(f"roadnet:{algorithm}").run(
        parameters, context, feedback, {}, False)
    layer = context.takeResultLayer(results["OUTPUT"])
    if styler := context.layerToLoadOnCompletionDetails(results["OUTPUT"]).postProcessor():
        styler.postProcessLayer(layer, context, feedback)
    return layer


@pytest.fixture(scope="session", autouse=True)
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("qgis")
    os.environ.update(QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=str(home), HOME=str(home))
    plugins = home / "profiles" / "default" / "python" / "plugins"
    zipfile.ZipFile(PLUGIN_ZIP).extractall(plugins)
    sys.path.insert(0, str(plugins))
    QgsApplication.setOrganizationName("QGIS")
    QgsApplication.setApplicationName("QGIS3")
    application = QgsApplication([], False)
    application.initQgis()
    sql("CREATE EXTENSION IF NOT EXISTS roadnet CASCADE")
    provider = QgsProviderRegistry.instance().providerMetadata("postgres")
    provider.saveConnection(provider.createConnection(server_uri().uri(), {}), "test")
    QgsSettings().setValue("PythonPlugins/roadnet", True)
    QgsSettings().sync()
    plugin = __import__("roadnet").classFactory(None)
    plugin.initGui()

    steps = [i / 1000 for i in range(5)]
    streets = [[[10 + x, 50 + y] for x in steps] for y in steps]
    avenues = [[[10 + x, 50 + y] for y in steps] for x in steps]
    island = [[10.00401, 50], [10.006, 50]]
    roads = geojson(home / "roads.geojson", "LineString", [*streets, *avenues, island], Limit=36, oneway="no")
    assert run("build_network", ROADS=roads, SPEED="Limit").featureCount() == 41
    yield home
    plugin.unload()


def test_building_leaves_only_the_edge_table_even_when_it_fails(home):
    with pytest.raises(QgsProcessingException, match="already exists"):
        run("build_network", ROADS=str(home / "roads.geojson"))
    assert sql("SELECT tablename FROM pg_tables WHERE schemaname = 'public' ORDER BY 1") == [
        (f"{NETWORK}_edges",), ("spatial_ref_sys",)]


def test_route():
    layer = run("route", START=START, END=END)
    [route] = layer.getFeatures()
    assert route["length_m"] == pytest.approx(660, abs=2)
    assert route["cost"] == pytest.approx(route["length_m"] / 10)
    assert route.geometry().asPolyline()[0].x() == pytest.approx(10.0005)
    assert layer.crs().authid() == "EPSG:4326" and layer.renderer().symbol().width() > 1
    feedback = QgsProcessingFeedback()
    assert run("route", feedback, START=START, END="50,10 [EPSG:4326]").featureCount() == 0
    assert "from the nearest road, and max_snap is 1000" in feedback.textLog()


def test_isochrones():
    layer = run("isochrones", ORIGIN=START, COSTS="30, 10", INWARDS=True)
    inner, outer = (feature.geometry() for feature in layer.getFeatures())
    assert outer.contains(inner) and outer.area() > 2 * inner.area()
    assert [category.label() for category in layer.renderer().categories()] == ["10", "30"]


def test_matrix_and_nearest_facilities(home):
    points = {"STARTS": geojson(home / "a.geojson", "Point", [[10, 50], [10.004, 50.004], [20, 20]]),
              "ENDS": geojson(home / "b.geojson", "Point", [[10.004, 50.003], [10.001, 50]])}
    cells = {(cell[0], cell[1]): cell[2] for cell in run("cost_matrix", **points).getFeatures()}
    assert len(cells) == 6 and cells[0, 1] == pytest.approx(7.17, abs=0.01)
    assert str(cells[2, 0]) in ("NULL", "None")
    links = run("nearest_facilities", **points).getFeatures()
    assert [(link["start_fid"], link["end_fid"]) for link in links] == [(0, 1), (1, 0)]


def test_diagnose():
    assert [row["problem"] for row in run("diagnose").getFeatures()] == ["island", "near miss"]


def test_a_failure_shows_the_servers_message():
    with pytest.raises(QgsProcessingException, match='network "nowhere" does not exist'):
        run("diagnose", NETWORK="nowhere")


def test_a_cancel_reaches_the_server():
    feedback, blocker = QgsProcessingFeedback(), psycopg2.connect("")
    blocker.cursor().execute(f'LOCK "{NETWORK}_edges"')

    def cancel_when_blocked():
        while not sql("SELECT 1 FROM pg_locks WHERE NOT granted"):
            threading.Event().wait(0.05)
        feedback.cancel()

    canceller = threading.Thread(target=cancel_when_blocked, daemon=True)
    canceller.start()
    with pytest.raises(QgsProcessingException, match="(?i)cancel"):
        run("diagnose", feedback)
    blocker.close()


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
