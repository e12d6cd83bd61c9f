"""Builds a network from any line layer."""

from __future__ import annotations

import csv
from collections.abc import Iterable

from qgis.core import QgsProcessingException, QgsProcessingOutputString

from . import parameters as ask
from . import styles
from .algorithm import NETWORKS, Algorithm
from .job import Job, Values
from .network import PROFILES
from .parameters import Parameter
from .results import Result
from .sql import array, call, literal
from .tables import NetworkTables
from .turns import check_turn_fields, turn_parameters, write_turns
from .units import METRES, SECONDS, UNITS, Unit
from .upload import LineTable, storage_crs

PROFILE_NAMES = "Car", "Bike", "Foot"
FIELDS = "ONEWAY", "SPEED", "LEVEL", "COST", "REVERSE_COST", "SOURCE", "TARGET"
CODES = {"FORWARD_VALUES": "Codes for one-way as drawn", "BACKWARD_VALUES": "Codes for one-way against the drawing",
         "BOTH_VALUES": "Codes for both ways", "CLOSED_VALUES": "Codes for closed"}


class NetworkMaker(Algorithm):
    """The name of the network is also an output, for the next step of a model."""
    section = NETWORKS

    def network_parameter(self) -> Parameter:
        return ask.text("NETWORK", "Name of the new network")

    def initAlgorithm(self, _configuration: Values | None = None) -> None:
        super().initAlgorithm()
        self.addOutput(QgsProcessingOutputString("NETWORK", "Network"))

    @staticmethod
    def table_parameters() -> Iterable[Parameter]:
        return (ask.checkbox("REPLACE", "Replace the network and its tables"),
                *ask.advanced(ask.text("SCHEMA", "Schema for the edge table", "public")))

    def run_job(self, job: Job) -> None:
        super().run_job(job)
        self.show_network(job)

    @staticmethod
    def show_network(job: Job) -> None:
        """After the commit, for which queries wait once an old table is dropped."""
        with job.database.transaction():
            job.feedback.setProgressText("Reading the network's roads")
            job.write("OUTPUT", Result("LineString", {"id": "long", "cost": "double", "reverse_cost": "double"},
                                       styles.roads, title=job.network.name),
                      job.database.stream(job.network.costed_edges))
            costs = f" Its costs are {job.network.unit.name}." if job.network.unit else ""
        job.feedback.pushInfo(f'Network "{job.network.name}" is ready.{costs}')
        job.results["NETWORK"] = job.network.name


class BuildNetwork(NetworkMaker):
    """Copies a road layer into the database, as the table NAME_edges, and builds a network on it. Edit that table to
    change routes; the result layer is only a copy.

    For roads from OpenStreetMap or Overture, choose a profile: it knows which roads may be used, which way and how
    fast. For other roads, a speed field or a default speed makes the costs times. Without those they are metres.

    A one-way field with codes of its own needs them listed under the advanced parameters, separated by commas. A turn
    layer is there too. Each of its rows names two roads, and forbids the turn or gives it a cost."""
    key, title = "build_network", "Build network"

    def parameters(self) -> Iterable[Parameter]:
        return (
            ask.layer("ROADS", "Roads", ask.LINES),
            ask.choice("PROFILE", "Profile, for OpenStreetMap or Overture", ("None", *PROFILE_NAMES)),
            ask.field("SPEED", "Speed field, in km/h", "ROADS"), ask.number("DEFAULT_SPEED", "Default speed, in km/h"),
            ask.field("ONEWAY", "One-way field", "ROADS"), ask.checkbox("TWO_WAY", "Take every road as two-way"),
            ask.number("TOLERANCE", "Join ends within, in metres", 0, optional=True),
            ask.checkbox("SHARED_POINTS", "Join lines at all points that they share", True),
            ask.checkbox("CROSSINGS", "Join lines where they cross"), *self.table_parameters(),
            *ask.advanced(
                *(ask.text(name, label, optional=True) for name, label in CODES.items()),
                ask.field("LEVEL", "Level field", "ROADS"), ask.field("COST", "Cost field", "ROADS"),
                ask.field("REVERSE_COST", "Cost field against the drawing", "ROADS"),
                ask.choice("COST_UNIT", "Unit of the cost field", ("other", *(unit.name for unit in UNITS))),
                ask.field("SOURCE", "Start node field", "ROADS"), ask.field("TARGET", "End node field", "ROADS"),
                ask.checkbox("FIND_NODE_IDS", "Look for node fields by name", True), *turn_parameters()),
            ask.output("Network", ask.LINES))

    def work(self, job: Job) -> None:
        roads, tables = job.required_source("ROADS"), NetworkTables(job, job.text("NETWORK"))
        check_turn_fields(job)
        lines = LineTable(tables.lines, roads.fields())
        arguments = edge_arguments(job, lines)
        crs, srid = storage_crs(job, roads.sourceCrs())
        job.feedback.setProgressText("Copying the roads")
        lines.fill(job.database, job.features("ROADS", crs), roads.featureCount(), srid)
        job.feedback.setProgressText("Finding the junctions")
        job.database.rows("SELECT " + call("create_edges", tables.lines, tables.edges, **arguments))
        if job.source("TURNS") is not None:
            write_turns(job, tables, lines.column_of[job.field("ROAD_ID")], crs, srid)
        job.database.rows(f"DROP TABLE {tables.lines}")
        tables.create_network(unit_of_costs(job, arguments, srid), job.number("U_TURN_COST"))


def edge_arguments(job: Job, lines: LineTable) -> dict[str, object]:
    """Those of create_edges. A default speed without a speed field adds that column to the lines."""
    arguments: dict[str, object] = {f"{name.lower()}_column": lines.column_of.get(job.field(name)) for name in FIELDS}
    for name in CODES:
        if codes := [code.strip() for code in next(csv.reader([job.text(name)], skipinitialspace=True), [])]:
            arguments[name.lower()] = array(codes, "text")
    split = "crossings" if job.flag("CROSSINGS") else "shared_points" if job.flag("SHARED_POINTS") else "ends"
    profile, speed = (None, *PROFILES)[job.choice("PROFILE")], job.number("DEFAULT_SPEED") or None
    arguments.update(split=split, tolerance=job.number("TOLERANCE"), profile=profile, default_speed=speed)
    if job.flag("TWO_WAY"):
        if profile or arguments["oneway_column"]:
            raise QgsProcessingException(f"{job.label('PROFILE' if profile else 'ONEWAY')} says which way a road is "
                                         f"open. Leave it out, or untick {job.label('TWO_WAY')}.")
        arguments["oneway_column"] = ""
    if not job.flag("FIND_NODE_IDS") and not job.is_given("SOURCE"):
        arguments["source_column"] = ""
    if speed and (profile or arguments["cost_column"]):
        job.feedback.pushWarning(f"{job.label('DEFAULT_SPEED')} has no effect with a profile or a cost field.")
    elif speed and not arguments["speed_column"]:
        arguments["speed_column"] = lines.add_column("speed_kmh", f"float8 DEFAULT {literal(speed)}")
    return arguments


def unit_of_costs(job: Job, arguments: dict[str, object], srid: int) -> Unit | None:
    if arguments["cost_column"]:
        return (None, *UNITS)[job.choice("COST_UNIT")]
    if not srid:
        return None
    return SECONDS if arguments["profile"] or arguments["speed_column"] else METRES
