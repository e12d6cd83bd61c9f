"""Opens a saved PostgreSQL connection as QGIS's own provider does, but through psycopg2.

The provider does not hand over the server's notices, which carry its warnings and progress. The connection is
asynchronous, so that every wait can be cancelled.
"""

from __future__ import annotations

import re
import select
import stat
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psycopg2
from psycopg2.extensions import POLL_OK, POLL_READ, parse_dsn
from qgis.core import (QgsCredentials, QgsDataSourceUri, QgsFeedback, QgsProcessingException,
                       QgsProviderConnectionException, QgsProviderRegistry, QgsSettings)
from qgis.PyQt.QtCore import QDir

PASSWORD_ATTEMPTS = 5


def saved_names() -> list[str]:
    """From the settings, as the provider's own list is not safe to read from an algorithm's thread."""
    settings = QgsSettings()
    settings.beginGroup("PostgreSQL/connections")
    return list(settings.childGroups())


def check_cancelled(feedback: QgsFeedback) -> None:
    if feedback.isCanceled():
        raise QgsProcessingException("Cancelled.")


def wait_for(connection: Any, meanwhile: Callable[[], None]) -> None:
    """Closes the connection if `meanwhile` raises, as it is then in the middle of something."""
    while (state := connection.poll()) != POLL_OK:
        try:
            meanwhile()
        except BaseException:
            connection.close()
            raise
        reading = state == POLL_READ
        select.select([connection] * reading, [connection] * (not reading), [connection], 0.1)


class SavedConnection:
    def __init__(self, name: str) -> None:
        self.name = name
        try:
            provider = QgsProviderRegistry.instance().providerMetadata("postgres")
            self.uri = QgsDataSourceUri(provider.createConnection(name).uri())
        except QgsProviderConnectionException as error:
            raise QgsProcessingException(f"Could not open connection {name}: {error}") from error
        settings = QgsSettings()
        # For a name that is not saved, QGIS gives an empty connection, which would lead to libpq's default database.
        if not (self.uri.host() or self.uri.service() or self.uri.database() or name in saved_names()):
            raise QgsProcessingException(f'There is no saved PostgreSQL connection "{name}". Add one under Layer → '
                                         "Data Source Manager → PostgreSQL.")
        self.role: str = (self.uri.param("session_role")
                          or settings.value(f"PostgreSQL/connections/{name}/session_role", "", str))
        self.timeout: int = settings.value("PostgreSQL/default_timeout", 30, int, QgsSettings.Section.Providers)

    @contextmanager
    def options(self) -> Iterator[dict[str, Any]]:
        """libpq's options. For a stored certificate QGIS writes temporary files, which last as long as this block."""
        options = parse_dsn(self.uri.connectionInfo(True))
        try:
            yield {"connect_timeout": str(self.timeout), "application_name": "QGIS roadnet", **options,
                   "client_encoding": "UTF8"}
        finally:
            for file in (Path(options[key]) for key in ("sslcert", "sslkey", "sslrootcert") if key in options):
                if self.uri.authConfigId() and file.parent == Path(QDir.tempPath()):
                    with suppress(FileNotFoundError):
                        file.chmod(stat.S_IWUSR)  # Windows does not delete a read-only file
                        file.unlink()

    def open(self, feedback: QgsFeedback) -> Any:
        """Asks for a password that is not saved."""
        realm, asked = self.uri.connectionInfo(False), 0
        while True:
            try:
                connection = self._attempt(feedback)
                break
            except psycopg2.Error as error:
                wants_password = asked > 0 or re.search("password|fe_sendauth", str(error))
                if not (wants_password and asked < PASSWORD_ATTEMPTS and self._ask(realm, str(error))):
                    raise QgsProcessingException(f"Could not open connection {self.name}: {error}") from error
                asked += 1
        if asked:
            QgsCredentials.instance().put(realm, self.uri.username(), self.uri.password())
        return connection

    def _ask(self, realm: str, reason: str) -> bool:
        given, user, password = QgsCredentials.instance().get(realm, self.uri.username(), "", reason)
        if given:
            self.uri.setUsername(user or self.uri.username())
            self.uri.setPassword(password)
        return bool(given)

    def _attempt(self, feedback: QgsFeedback) -> Any:
        def check() -> None:
            check_cancelled(feedback)
            # libpq leaves the timeout of an asynchronous connection to its caller.
            if 0 < self.timeout < time.monotonic() - started:
                raise QgsProcessingException(
                    f"Could not open connection {self.name}: the server did not answer in {self.timeout} s.")

        with self.options() as options:
            started = time.monotonic()
            connection = psycopg2.connect(async_=True, **options)
            wait_for(connection, check)
        return connection
