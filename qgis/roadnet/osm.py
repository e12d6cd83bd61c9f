"""Makes networks from an OpenStreetMap file, by roadnet-import if this computer has it."""

from __future__ import annotations

import os
import queue
import re
import shutil
import subprocess
import threading
from collections.abc import Iterable
from pathlib import Path

from psycopg2.extensions import make_dsn
from qgis.core import QgsProcessingException, QgsProcessingParameterEnum, QgsProcessingParameterFile, QgsVectorLayer

from . import parameters as ask
from .build import PROFILE_NAMES, NetworkMaker
from .connection import check_cancelled
from .job import Job
from .network import PROFILES, Network
from .parameters import Parameter
from .sql import call
from .tables import NetworkTables
from .units import SECONDS
from .upload import LineTable

PROGRAM = "roadnet-import"
FLAGS = ("replace", "allow-loss", "cascade")


class ImportOsm(NetworkMaker):
    """Makes a network for each profile from an OpenStreetMap file, such as a download from Geofabrik. They are called
    NAME_car, NAME_bike and NAME_foot. Each keeps to the roads that it may use, in the legal direction, and its costs
    are times.

    Turn restrictions and barriers are read by the program roadnet-import, which comes with the extension. If it is not
    on this computer, the networks are made without them, and the log says so."""
    key, title = "import_osm", "Import OpenStreetMap"

    def network_parameter(self) -> Parameter:
        return ask.text("NETWORK", "Name of the map")

    def parameters(self) -> Iterable[Parameter]:
        return (QgsProcessingParameterFile("FILE", "OpenStreetMap file",
                                           fileFilter="OpenStreetMap (*.pbf *.osm *.osm.gz *.osm.bz2)"),
                QgsProcessingParameterEnum("PROFILES", "Profiles", list(PROFILE_NAMES), True, [0, 1, 2]),
                *self.table_parameters(),
                *ask.advanced(ask.checkbox("ALLOW_LOSS", "Go on although most of the roads would be lost"),
                              ask.checkbox("CASCADE", "Let a newer map delete or change rows of other tables")),
                ask.output("Network", ask.LINES))

    def run_job(self, job: Job) -> None:
        file = os.path.abspath(self.parameterAsFile(job.values, "FILE", job.context))
        profiles = [PROFILES[i] for i in self.parameterAsEnums(job.values, "PROFILES", job.context)]
        if not Path(file).is_file() or not profiles:
            raise QgsProcessingException(f"Choose an existing {job.label('FILE')}, and one of {job.label('PROFILES')}.")
        if program := shutil.which(PROGRAM):
            run_importer(job, program, file, profiles)
        else:
            with job.database.transaction():
                import_lines(job, file, profiles)
        with job.database.transaction():
            job.network = Network(job.database, f"{job.text('NETWORK')}_{profiles[0]}")
        self.show_network(job)


def run_importer(job: Job, program: str, file: str, profiles: list[str]) -> None:
    saved = job.database.saved
    with saved.options() as options:
        # Other users can read a command line.
        environment = {**os.environ, **({"PGPASSWORD": options.pop("password")} if "password" in options else {})}
        if saved.role:
            role = re.sub(r"([\\\s])", r"\\\1", saved.role)
            options["options"] = f"{environment.get('PGOPTIONS', '')} -c role={role}"
        command = [program, file, f"--name={job.text('NETWORK')}", f"--profile={','.join(profiles)}",
                   f"--schema={job.text('SCHEMA')}", f"--dbname={make_dsn(**options)}", "--no-password",
                   *(f"--{flag}" for flag in FLAGS if job.flag(flag.upper().replace("-", "_")))]
        with subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, encoding="utf-8", errors="replace") as process:
            try:
                failure = relay_output(job, process)
            except BaseException:
                stop(process)
                raise
    if process.returncode != 0:
        raise QgsProcessingException(failure or f"{PROGRAM} ended with status {process.returncode}.")


def stop(process: subprocess.Popen[str]) -> None:
    process.terminate()
    try:
        process.wait(2)
    except subprocess.TimeoutExpired:
        process.kill()


def relay_output(job: Job, process: subprocess.Popen[str]) -> str:
    """Returns the error, if there is one."""
    lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()

    def read() -> None:
        for line in process.stdout or ():
            lines.put(line.rstrip())
        lines.put(None)

    threading.Thread(target=read, daemon=True).start()
    failure: list[str] = []
    while True:
        check_cancelled(job.feedback)
        try:
            line = lines.get(timeout=0.1)
        except queue.Empty:
            continue
        if line is None:
            return job.database.wording.of("\n".join(failure))
        if failure or line.startswith(f"{PROGRAM}: error: "):
            failure.append(re.sub(f"^({PROGRAM}: error|detail|hint): ", "", line))
        elif line and not line.startswith(("A first route", "  SELECT ")):
            text = re.sub(f"^({PROGRAM}: warning|detail|hint): ", "", line)
            (job.feedback.pushInfo if text == line else job.feedback.pushWarning)(job.database.wording.of(text))


def import_lines(job: Job, file: str, profiles: list[str]) -> None:
    """As Build network does with the file's layer "lines"."""
    layer = QgsVectorLayer(f"{file}|layername=lines", "", "ogr")
    if not layer.isValid():
        raise QgsProcessingException(f"QGIS cannot read {file} as an .osm.pbf or .osm file.")
    job.feedback.pushWarning(f"The program {PROGRAM} is not on this computer, so the networks will lack turn "
                             "restrictions and barriers. To have those, run it on the server.")
    networks = [NetworkTables(job, f"{job.text('NETWORK')}_{profile}") for profile in profiles]
    lines = LineTable(networks[0].lines, layer.fields())
    job.feedback.setProgressText("Copying the roads")
    lines.fill(job.database, layer.getFeatures(), 0, 4326)
    for profile, tables in zip(profiles, networks):
        job.database.rows("SELECT " + call("create_edges", lines.name, tables.edges, profile=profile))
        tables.create_network(SECONDS)
    job.database.rows(f"DROP TABLE {lines.name}")
