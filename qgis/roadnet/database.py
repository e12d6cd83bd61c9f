"""A saved PostgreSQL connection, through the psycopg2 that comes with QGIS.

QGIS's own executeSql does not hand over the server's notices, which carry its warnings and progress.
"""

from __future__ import annotations

import re
import select
from typing import Any

import psycopg2
from psycopg2.extensions import POLL_OK, POLL_READ
from qgis.core import (QgsCoordinateReferenceSystem, QgsCredentials, QgsDataSourceUri, QgsPointXY,
                       QgsProcessingException, QgsProcessingFeedback, QgsProviderConnectionException,
                       QgsProviderRegistry)


def literal(value: object) -> str:
    if value is None:
        return "NULL"
    return "E'" + str(value).replace("\\", "\\\\").replace("'", "''") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def point_literal(point: QgsPointXY, crs: QgsCoordinateReferenceSystem) -> str:
    return literal(f"SRID={crs.postgisSrid()};POINT({point.x()!r} {point.y()!r})")


class Database:
    def __init__(self, connection_name: str, feedback: QgsProcessingFeedback) -> None:
        self.feedback = feedback
        try:
            provider = QgsProviderRegistry.instance().providerMetadata("postgres")
            self.uri = QgsDataSourceUri(provider.createConnection(connection_name).uri())
            self._connection = self._connect()
        except (QgsProviderConnectionException, psycopg2.Error) as error:
            raise QgsProcessingException(f"Could not open connection {connection_name}: {error}") from error
        schemas = self.rows("SELECT extnamespace::regnamespace::text FROM pg_extension "
                            "WHERE extname = 'postgis' AND to_regclass('roadnet.networks') IS NOT NULL")
        if not schemas:
            raise QgsProcessingException("This database lacks roadnet. Run: CREATE EXTENSION roadnet CASCADE")
        self.postgis: str = schemas[0][0]

    def _connect(self) -> Any:
        """Asks for a password that is not saved, as a layer would."""
        realm = self.uri.connectionInfo(False)
        try:
            return self._wait(psycopg2.connect(self.uri.connectionInfo(True), async_=True))
        except psycopg2.OperationalError as error:
            if "password" not in str(error):
                raise
            given, user, password = QgsCredentials.instance().get(realm, self.uri.username(), "", str(error))
            if not given:
                raise
        self.uri.setUsername(user)
        self.uri.setPassword(password)
        connection = self._wait(psycopg2.connect(self.uri.connectionInfo(True), async_=True))
        QgsCredentials.instance().put(realm, user, password)
        return connection

    def _wait(self, connection: Any, cancellable: bool = False) -> Any:
        while (state := connection.poll()) != POLL_OK:
            self._relay_notices(connection)
            if cancellable and self.feedback.isCanceled():
                connection.cancel()
            reading = state == POLL_READ
            select.select([connection] * reading, [connection] * (not reading), [], 0.1)
        self._relay_notices(connection)
        return connection

    def _relay_notices(self, connection: Any) -> None:
        while connection.notices:
            notice = connection.notices.pop(0).strip()
            if percentage := re.search(r"(\d+)%$", notice):
                self.feedback.setProgress(int(percentage[1]))
            (self.feedback.pushWarning if notice.startswith("WARNING") else self.feedback.pushInfo)(notice)

    def close(self) -> None:
        self._connection.close()

    def rows(self, query: str, cancellable: bool = True) -> list[Any]:
        """Cancelling the algorithm cancels the query."""
        try:
            cursor = self._connection.cursor()
            cursor.execute(query)
            self._wait(self._connection, cancellable)
        except psycopg2.Error as error:
            raise QgsProcessingException(str(error)) from error
        return list(cursor.fetchall()) if cursor.description else []

    def crs_of(self, network: str) -> QgsCoordinateReferenceSystem:
        self.rows(f"SELECT roadnet.distance({literal(network)}, NULL, NULL)")  # fails for a wrong name
        [[edges, column]] = self.rows(
            f"SELECT edges::text, geom_column FROM roadnet.networks WHERE name = {literal(network)}")
        srids = column and self.rows(f"SELECT {self.postgis}.ST_SRID({identifier(column)}) FROM {edges} "
                                     f"WHERE {identifier(column)} IS NOT NULL LIMIT 1")
        return QgsCoordinateReferenceSystem(f"POSTGIS:{srids[0][0]}" if srids else "")
