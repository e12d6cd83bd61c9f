"""The list of networks, the field for costs in a unit, and their places in Processing's dialogs."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingContext, QgsProcessingParameters, QgsSettings
from qgis.gui import QgsAbstractProcessingParameterWidgetWrapper, QgsGui, QgsProcessingGui
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QWidget

from .algorithm import LAST_NETWORK
from .background import Answer, Background
from .network import Network, network_names
from .parameters import Parameter
from .units import UNITS, Unit, parse_costs, units_like


class NetworkBox(QComboBox):
    """A name can also be typed, so a dialog works before its list has come."""
    failed = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setEditable(True)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setCompleter(None)
        self._connection = ""
        self._background = Background()
        self._background.answered.connect(self._show)

    def list_networks(self, connection: str) -> None:
        self._connection = connection
        self._background.stop()
        if connection:
            self.lineEdit().setPlaceholderText("Looking for networks…")
            self._background.submit(connection, network_names)

    def showPopup(self) -> None:
        # A network may have been built while the dialog was open.
        self.list_networks(self._connection)
        super().showPopup()

    def set_name(self, name: str) -> None:
        self.setCurrentIndex(self.findText(name))
        self.setEditText(name)

    def _show(self, answer: Answer) -> None:
        names, before = answer.value or [], self.currentText()
        listed = [self.itemText(i) for i in range(self.count())]
        problem = " ".join(" ".join(answer.problems).split())
        self.lineEdit().setPlaceholderText(problem or ("" if names else "This database has no networks yet"))
        self.setToolTip(problem)
        if problem:
            self.failed.emit(problem)
        if names == listed:
            return
        name = before
        # What came from the list of another database gives way, and what was typed or passed in does not.
        if not before or (before in listed and before not in names):
            last = QgsSettings().value(LAST_NETWORK)
            name = last if last in names else next(iter(names), "")
        self.blockSignals(True)
        self.clear()
        self.addItems(names)
        self.set_name(name)
        self.blockSignals(False)
        if name != before:
            self.currentTextChanged.emit(name)


class CostsEdit(QWidget):
    """Numbers and a unit. Once the network's unit is known, it offers only those that fit."""

    def __init__(self, default: str) -> None:
        super().__init__()
        self.numbers, self.units = QLineEdit(), QComboBox()
        self.units.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.numbers, 1)
        layout.addWidget(self.units)
        self._default = default
        self._own: Unit | None = None
        self._background = Background()
        self._background.answered.connect(self._take_unit)
        self.set_text("")

    def follow(self, connection: str, network: str) -> None:
        self._background.stop()
        if connection and network:
            self._background.submit(connection, lambda database: [Network(database, network).unit])

    def text(self) -> str:
        numbers = self.numbers.text().strip()
        # A unit that is typed comes before the one that is chosen.
        return str(f"{numbers} {self.units.currentData()}".strip() if numbers[-1:].isdigit() else numbers)

    def set_text(self, text: str) -> None:
        try:
            amounts, unit = parse_costs(text)
        except ValueError:
            self.numbers.setText(text)
            return
        own = self._own
        if own and unit is None:
            unit = units_like(own)[0]
            converted = [unit.of(amount, own) for amount in amounts]
            # 100 seconds stay as they are.
            amounts, unit = (converted, unit) if all(round(c, 3) == c for c in converted) else (amounts, own)
        offered = units_like(own) if own else UNITS
        self.units.clear()
        if own is None:
            self.units.addItem("network's own unit", "")
        for other in dict.fromkeys(filter(None, (*offered, unit))):
            self.units.addItem(other.name, other.symbol)
        self.units.setCurrentIndex(self.units.findData(unit.symbol if unit else ""))
        self.numbers.setText(", ".join(f"{amount:.12g}" for amount in amounts))

    def _take_unit(self, answer: Answer) -> None:
        if answer.value is None or answer.value[0] == self._own:
            return
        text, before, self._own = self.text(), self._own, answer.value[0]
        # Minutes mean nothing to a network of metres.
        is_other_kind = before and (self._own is None or self._own.is_time != before.is_time)
        self.set_text(self._default if is_other_kind else text)


class TextWrapper(QgsAbstractProcessingParameterWidgetWrapper):
    """For a widget that follows other parameters of its dialog."""
    follows: tuple[str, ...] = ()

    def createWrappedWidget(self, context: QgsProcessingContext) -> QWidget:
        # QGIS's own version frees the Python half of the widget, which it goes on to use.
        self._widget = self.createWidget()
        self.setWidgetValue(self.parameterDefinition().defaultValue(), context)
        return self._widget

    def wrappedWidget(self) -> QWidget:
        return self._widget

    def follow(self, *values: str) -> None:
        raise NotImplementedError

    def as_text(self, value: Any, context: QgsProcessingContext) -> str:
        return str(QgsProcessingParameters.parameterAsString(self.parameterDefinition(), value, context))

    def postInitialize(self, wrappers: list[QgsAbstractProcessingParameterWidgetWrapper]) -> None:
        by_name = {wrapper.parameterDefinition().name(): wrapper for wrapper in wrappers}
        self._leaders = [by_name[name] for name in self.follows]
        for leader in self._leaders:
            leader.widgetValueHasChanged.connect(self._update)
        self._update()

    def _update(self, _changed: object = None) -> None:
        self.follow(*(str(leader.parameterValue() or "") for leader in self._leaders))

    def _announce(self, _value: object) -> None:
        self.widgetValueHasChanged.emit(self)


class NetworkWrapper(TextWrapper):
    follows = ("DATABASE",)

    def createWidget(self) -> QWidget:
        self.box = NetworkBox()
        self.box.currentTextChanged.connect(self._announce)
        return self.box

    def follow(self, *values: str) -> None:
        self.box.list_networks(*values)

    def setWidgetValue(self, value: Any, context: QgsProcessingContext) -> None:
        self.box.set_name(self.as_text(value, context))

    def widgetValue(self) -> str:
        return str(self.box.currentText())


class CostsWrapper(TextWrapper):
    follows = "DATABASE", "NETWORK"

    def createWidget(self) -> QWidget:
        self.edit = CostsEdit(self.parameterDefinition().defaultValue() or "")
        self.edit.numbers.textChanged.connect(self._announce)
        self.edit.units.currentIndexChanged.connect(self._announce)
        return self.edit

    def follow(self, *values: str) -> None:
        self.edit.follow(*values)

    def setWidgetValue(self, value: Any, context: QgsProcessingContext) -> None:
        self.edit.set_text(self.as_text(value, context))

    def widgetValue(self) -> str:
        return self.edit.text()


class WrapperChoice:
    """Processing calls this class for a parameter's wrapper. The model designer gets its usual field for a string.

    A registered widget factory would not do: QGIS 3.22 loses the Python half of the wrappers that one makes.
    """

    def __new__(cls, parameter: Parameter, dialog: Any, *_cell: int, wrapper: str) -> Any:
        kind, types = type(dialog).__name__, QgsProcessingGui.WidgetType
        if kind == "ModelerParametersDialog":
            return QgsGui.processingGuiRegistry().createModelerParameterWidget(dialog.model, dialog.childId, parameter,
                                                                               dialog.context)
        return {"network": NetworkWrapper, "costs": CostsWrapper}[wrapper](
            parameter, types.Batch if kind == "BatchAlgorithmDialog" else types.Standard)
