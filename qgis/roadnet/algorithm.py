"""What all the algorithms share: the connection, and the choice of a network."""

from __future__ import annotations

import inspect
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

from qgis.core import (QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingFeedback,
                       QgsProcessingParameterProviderConnection, QgsSettings)
from qgis.PyQt.QtGui import QIcon

from .connection import saved_names
from .database import Database
from .job import Job, Values
from .parameters import Parameter, network
from .wording import Wording

LAST_DATABASE, LAST_NETWORK = "roadnet/database", "roadnet/network"
NETWORKS, ROUTES, AREAS, ANALYSIS = "Networks", "Routes", "Areas and matrices", "Whole network"


def icon() -> QIcon:
    return QIcon(str(Path(__file__).with_name("icon.svg")))


def usual_database() -> str | None:
    """The saved connection that was used last, or else the first."""
    names, last = saved_names(), QgsSettings().value(LAST_DATABASE)
    return str(last) if last in names else names[0] if names else None


def remember(database: str, name: str) -> None:
    """The next dialog opens with these."""
    QgsSettings().setValue(LAST_DATABASE, database)
    QgsSettings().setValue(LAST_NETWORK, name)


class Algorithm(QgsProcessingAlgorithm):
    """A subclass sets `key`, `title` and `section`, and its docstring is its help."""
    key = title = section = ""

    def network_parameter(self) -> Parameter:
        return network()

    def parameters(self) -> Iterable[Parameter]:
        raise NotImplementedError

    def work(self, job: Job) -> None:
        """Runs in one transaction."""
        raise NotImplementedError

    def run_job(self, job: Job) -> None:
        with job.database.transaction():
            self.work(job)

    def name(self) -> str:
        return self.key

    def displayName(self) -> str:
        return self.title

    def group(self) -> str:
        return self.section

    def groupId(self) -> str:
        return self.section.lower().replace(" ", "_")

    def icon(self) -> QIcon:
        return icon()

    def shortHelpString(self) -> str:
        # QGIS makes a paragraph of each line.
        return "\n".join(part.replace("\n", " ") for part in inspect.cleandoc(self.__doc__ or "").split("\n\n"))

    def createInstance(self) -> Algorithm:
        return type(self)()

    def initAlgorithm(self, _configuration: Values | None = None) -> None:
        database = QgsProcessingParameterProviderConnection("DATABASE", "Database", "postgres")
        database.setGuiDefaultValueOverride(usual_database())
        for parameter in database, self.network_parameter(), *self.parameters():
            self.addParameter(parameter)

    def processAlgorithm(self, values: Values, context: QgsProcessingContext,
                         feedback: QgsProcessingFeedback) -> Values:
        connection = self.parameterAsConnectionName(values, "DATABASE", context)
        wording = Wording({parameter.name(): parameter.description() for parameter in self.parameterDefinitions()})
        with closing(Database(connection, feedback, wording)) as database:
            job = Job(self, values, context, database)
            self.run_job(job)
        remember(connection, job.results.get("NETWORK") or job.text("NETWORK"))
        return job.results
