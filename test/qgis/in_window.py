"""The dialogs and the map tool. These tests run inside the QGIS desktop, and leave pictures in build/screens."""
import gc
import socket
import sys

import processing
import pytest
from harness import EAST, NETWORK, NORTH, ROOT, at, click, run, save_connection, sql, town, wait_until
from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from processing.modeler.ModelerParametersDialog import ModelerParametersDialog
from qgis import utils
from qgis.core import (QgsApplication, QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsPointXY,
                       QgsProcessingModelAlgorithm, QgsProject, QgsProviderRegistry, QgsRectangle, QgsSettings)
from qgis.gui import QgsRubberBand, QgsVertexMarker
from qgis.PyQt.QtCore import QEvent, QPoint, QPointF, Qt
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest

SCREENS = ROOT / "build" / "screens"
LEFT = Qt.MouseButton.LeftButton
registry, project, canvas = QgsApplication.processingRegistry(), QgsProject.instance(), utils.iface.mapCanvas()


def picture(widget, name):
    SCREENS.mkdir(exist_ok=True)
    QgsApplication.processEvents()
    widget.grab().save(str(SCREENS / f"{name}.png"))


@pytest.fixture(autouse=True)
def no_slot_fails(monkeypatch):
    errors = []
    monkeypatch.setattr(sys, "excepthook", lambda *error: errors.append(error))
    QgsSettings().setValue("roadnet/database", "test")
    QgsSettings().setValue("roadnet/network", NETWORK)
    yield
    gc.collect()  # a closed dialog may lose its Python half first
    QgsApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not errors


def open_dialog(name, **parameters):
    dialog = processing.createAlgorithmDialog(f"roadnet:{name}", parameters)
    dialog.show()
    return dialog, {name: wrapper.wrappedWidget() for name, wrapper in dialog.mainWidget().wrappers.items()}


def items(box):
    return [box.itemText(i) for i in range(box.count())]


@pytest.mark.parametrize("name", [algorithm.name() for algorithm in registry.providerById("roadnet").algorithms()])
def test_each_dialog_opens(name):
    dialog, widgets = open_dialog(name)
    assert set(widgets) == {parameter.name() for parameter in dialog.algorithm().parameterDefinitions()}
    if name not in ("build_network", "import_osm"):
        wait_until(lambda: widgets["NETWORK"].currentText() == NETWORK)
        assert "metres" in items(widgets["NETWORK"])
    picture(dialog, name)
    dialog.close()


def test_a_first_dialog_has_a_database():
    QgsSettings().remove("roadnet")
    for name in QgsProviderRegistry.instance().providerMetadata("postgres").connections(False).keys() - {"test"}:
        QgsSettings().remove(f"PostgreSQL/connections/{name}")
    dialog, widgets = open_dialog("diagnose")
    wait_until(widgets["NETWORK"].currentText)
    assert dialog.createProcessingParameters()["DATABASE"] == "test"
    dialog.close()


def test_costs_are_asked_in_the_network_s_unit_and_the_result_is_drawn():
    dialog, widgets = open_dialog("isochrones", ORIGIN=click(2, 2))
    costs = widgets["COSTS"]
    wait_until(lambda: costs.units.currentText() == "minutes")
    assert costs.numbers.text() == "5, 10, 15"
    widgets["NETWORK"].setCurrentText("metres")
    wait_until(lambda: items(costs.units) == ["metres", "kilometres"])
    assert costs.numbers.text() == "300, 600, 900"
    costs.numbers.setText("0.1, 0.2")
    costs.units.setCurrentText("kilometres")
    dialog.runButton().click()
    wait_until(lambda: project.mapLayersByName("Isochrones"))
    [layer] = project.mapLayersByName("Isochrones")
    assert [category.label() for category in layer.renderer().categories()] == ["100 m", "200 m"]
    dialog.close()
    project.removeAllMapLayers()


def test_a_dialog_from_the_history_keeps_its_values():
    dialog, widgets = open_dialog("isochrones", DATABASE="test", NETWORK="metres", COSTS="1.5 km", ORIGIN=click(2, 2))
    wait_until(lambda: widgets["COSTS"].units.count() == 2 and widgets["NETWORK"].count() > 0)
    values = dialog.createProcessingParameters()
    assert (values["NETWORK"], values["COSTS"]) == ("metres", "1.5 km")
    dialog.close()


def test_a_silent_host_does_not_hold_up_a_dialog():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(60)
        name = save_connection("mute", host="127.0.0.1", port=listener.getsockname()[1])
        dialog, widgets = open_dialog("route", DATABASE=name)
        caller, _ = listener.accept()
        assert widgets["NETWORK"].lineEdit().placeholderText() == "Looking for networks…"
        dialog.setParameters({"DATABASE": "test"})
        wait_until(lambda: widgets["NETWORK"].currentText() == NETWORK)
        caller.settimeout(20)
        while caller.recv(100):  # until the plugin has hung up
            pass
        caller.close()
        dialog.close()


def test_batches_and_models():
    batch = BatchAlgorithmDialog(registry.createAlgorithmById("roadnet:isochrones"), utils.iface.mainWindow())
    batch.show()
    panel = batch.mainWidget()
    wait_until(lambda: panel.valueForParameter(0, "COSTS") == "5, 10, 15 min")
    assert panel.valueForParameter(0, "NETWORK") == NETWORK
    picture(batch, "batch")
    batch.close()

    model = QgsProcessingModelAlgorithm()
    step = ModelerParametersDialog(registry.createAlgorithmById("roadnet:isochrones"), model)
    step.show()
    step.widget.widget.wrappers["NETWORK"].setWidgetValue(
        step.widget.widget.wrappers["NETWORK"].value().fromStaticValue("typed"))
    sources = step.createAlgorithm().parameterSources()
    assert [sources[name][0].staticValue() for name in ("NETWORK", "COSTS")] == ["typed", "300,600,900"]
    picture(step, "model")
    step.close()


def pixel(x, y):
    into_map = QgsCoordinateTransform(QgsCoordinateReferenceSystem("EPSG:4326"), project.crs(), project)
    place = canvas.getCoordinateTransform().transform(into_map.transform(QgsPointXY(*at(x, y))))
    return QPoint(round(place.x()), round(place.y()))


def drawn(kind):
    return [item for item in canvas.scene().items() if isinstance(item, kind) and item.isVisible()]


def test_the_map_tool():
    def shows(metres):
        wait_until(lambda: panel.tool.found and panel.tool.found.row[1] == pytest.approx(metres, abs=3))

    project.addMapLayer(run("build_network", NETWORK="drawn", ROADS=town(), DEFAULT_SPEED=3.6).layer)
    panel = utils.plugins["roadnet"].panel
    panel.action.trigger()
    wait_until(lambda: panel.networks.currentText() == "drawn" and panel.status.text() == "Click the start")
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
    canvas.setExtent(QgsRectangle(1113100, 6446180, 1113950, 6447060))
    QgsApplication.processEvents()
    for place in (0, 0), (2, 1):
        QTest.mouseClick(canvas.viewport(), LEFT, pos=pixel(*place))
    shows(2 * EAST + NORTH)
    assert panel.status.text().startswith("4.2 min, 25")

    QTest.mousePress(canvas.viewport(), LEFT, pos=pixel(2, 1))
    for place in (2.5, 1), (3, 2), (4, 3):
        QgsApplication.sendEvent(canvas.viewport(), QMouseEvent(
            QEvent.Type.MouseMove, QPointF(pixel(*place)), Qt.MouseButton.NoButton, LEFT,
            Qt.KeyboardModifier.NoModifier))
    shows(4 * EAST + 3 * NORTH)
    assert len(drawn(QgsVertexMarker)) == 2 and len(drawn(QgsRubberBand)) == 1
    canvas.waitWhileRendering()
    picture(utils.iface.mainWindow(), "dragging")
    QTest.mouseRelease(canvas.viewport(), LEFT, pos=pixel(4, 3))

    panel.networks.setCurrentText("metres")
    wait_until(lambda: panel.tool.found and "min" not in panel.status.text())
    panel.keep.click()
    [kept] = (layer for layer in project.mapLayers().values() if layer.name().startswith("Route: 6"))
    assert next(kept.getFeatures())["cost"] == pytest.approx(4 * EAST + 3 * NORTH, abs=3)

    for place in (2, 2), (5.5, 0):
        QTest.mouseClick(canvas.viewport(), LEFT, pos=pixel(*place))
    wait_until(lambda: "from the start to the end" in panel.status.text())
    assert not drawn(QgsRubberBand) and not panel.keep.isEnabled()
    utils.iface.actionPan().trigger()
    assert not drawn(QgsVertexMarker) and not panel.dock.isVisible() and not panel.action.isChecked()
    panel.dock.show()
    wait_until(panel.dock.isHidden)
    wait_until(lambda: not sql("SELECT 1 FROM pg_stat_activity WHERE application_name = 'QGIS roadnet'"))


def test_unloading_and_loading_again():
    utils.plugins["roadnet"].panel.action.trigger()
    assert utils.unloadPlugin("roadnet") and registry.providerById("roadnet") is None
    assert utils.loadPlugin("roadnet") and utils.startPlugin("roadnet")
    dialog, widgets = open_dialog("route")
    wait_until(lambda: widgets["NETWORK"].currentText() == NETWORK)
    dialog.close()
