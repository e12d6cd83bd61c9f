"""Installs the packed plugin into a new profile of QGIS, with a connection to the server of the PG* variables."""
import os
import sys
import zipfile

import pytest
from harness import DATABASE, PLUGIN_ZIP, run, save_connection, sql, town
from qgis.core import QgsApplication, QgsSettings


@pytest.fixture(scope="session", autouse=True)
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("qgis")
    (home / "tmp").mkdir()
    os.environ.update(QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=str(home), HOME=str(home),
                      TMPDIR=str(home / "tmp"))
    plugins = home / "profiles" / "default" / "python" / "plugins"
    zipfile.ZipFile(PLUGIN_ZIP).extractall(plugins)
    sys.path.insert(0, str(plugins))
    QgsApplication.setOrganizationName("QGIS")
    QgsApplication.setApplicationName("QGIS3")
    application = QgsApplication([], False)
    application.initQgis()
    for statement in f"DROP DATABASE IF EXISTS {DATABASE} (FORCE)", f"CREATE DATABASE {DATABASE}":
        sql(statement, database=os.environ["PGDATABASE"])
    sql("CREATE EXTENSION roadnet CASCADE")
    save_connection("test")
    QgsSettings().setValue("PythonPlugins/roadnet", True)
    QgsSettings().sync()
    plugin = __import__("roadnet").classFactory(None)
    plugin.initProcessing()
    assert run("build_network", ROADS=town(Limit=36, oneway="no"), SPEED="Limit").layer.featureCount() == 41
    run("build_network", NETWORK="metres", ROADS=town())
    yield home
    plugin.unload()
