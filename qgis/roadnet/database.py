"""Runs statements on a saved connection, and passes the server's messages on."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import psycopg2
from qgis.core import QgsProcessingException, QgsProcessingFeedback

from .connection import SavedConnection, check_cancelled, wait_for
from .sql import identifier, literal
from .wording import Wording

Row = tuple[Any, ...]
LARGEST_FETCH = 10_000


class Database:
    def __init__(self, connection_name: str, feedback: QgsProcessingFeedback, wording: Wording | None = None) -> None:
        self.feedback = feedback
        self.wording = wording or Wording({})
        self.saved = SavedConnection(connection_name)
        self._connection = self.saved.open(feedback)
        self._connection.notices = deque()
        self._told: set[str] = set()

    @property
    def is_open(self) -> bool:
        return not self._connection.closed

    def close(self) -> None:
        self._connection.close()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Settings are made for each transaction, as a connection pooler keeps no others."""
        self._told.clear()
        try:
            self._begin()
            yield
            check_cancelled(self.feedback)
        except BaseException:
            if self.is_open:
                with suppress(QgsProcessingException):
                    self.rows("ROLLBACK")
            raise
        self.rows("COMMIT")

    def _begin(self) -> None:
        role = f"SET LOCAL ROLE {identifier(self.saved.role)};" if self.saved.role else ""
        # Cancel closes the connection, because a cancel request would itself hang on a host that has gone silent.
        # With the check interval, the server notices that and stops.
        found = self.rows(f"""
            BEGIN; {role} SET LOCAL client_connection_check_interval = 250;
            SET LOCAL jit = off; SET LOCAL cursor_tuple_fraction = 1; SET LOCAL extra_float_digits = 3;
            SELECT roadnet.extversion, set_config('search_path', concat_ws(', ',
              nullif(current_setting('search_path'), ''), postgis.extnamespace::regnamespace), true)
            FROM pg_extension roadnet, pg_extension postgis
            WHERE roadnet.extname = 'roadnet' AND postgis.extname = 'postgis'""")
        if not found:
            raise QgsProcessingException(
                "This database lacks roadnet. Have a superuser run: CREATE EXTENSION roadnet CASCADE")
        if found[0][0].startswith("0.1."):
            raise QgsProcessingException(
                "This database's roadnet is too old. Have a superuser run: ALTER EXTENSION roadnet UPDATE")

    def rows(self, query: str) -> list[Row]:
        def meanwhile() -> None:
            self._relay_notices()
            check_cancelled(self.feedback)

        try:
            cursor = self._connection.cursor()
            cursor.execute(query)
            wait_for(self._connection, meanwhile)
        except psycopg2.Error as error:
            said = error.diag
            lines = (said.message_primary or str(error), said.message_detail, said.message_hint)
            raise QgsProcessingException(self.wording.of("\n".join(filter(None, lines)))) from error
        finally:
            self._relay_notices()
        return list(cursor.fetchall()) if cursor.description else []

    def value(self, query: str) -> Any:
        """The first column of the first row, or None."""
        rows = self.rows(query)
        return rows[0][0] if rows else None

    def mapping(self, query: str) -> dict[Any, Any]:
        """From the first column to the second."""
        return {key: value for key, value in self.rows(query)}

    def stream(self, query: str, expected: int = 0) -> Iterator[Row]:
        """Holds only some rows at a time, and shows progress towards the number that is expected."""
        self.rows(f"DECLARE result NO SCROLL CURSOR FOR {query}")
        done = 0
        while rows := self.rows(f"FETCH {min(max(expected // 100, done // 4, 10), LARGEST_FETCH)} FROM result"):
            check_cancelled(self.feedback)
            yield from rows
            done += len(rows)
            if expected:
                self.feedback.setProgress(min(100 * done / expected, 100))
        self.rows("CLOSE result")

    def has_table(self, table: str) -> bool:
        return bool(self.value(f"SELECT to_regclass({literal(table)}) IS NOT NULL"))

    def _relay_notices(self) -> None:
        while self._connection.notices:
            notice = self._connection.notices.popleft().strip()
            text = self.wording.of(re.sub(r"(?m)^[A-Z]+:  ", "", notice))
            if percentage := re.search(r"(\d+)%$", text):
                self.feedback.setProgress(int(percentage[1]))
            elif text and (headline := re.sub(r"\d+", "", text)) not in self._told:
                # A warning may come for each of many points, with other numbers.
                self._told.add(headline)
                (self.feedback.pushInfo if notice.startswith("NOTICE") else self.feedback.pushWarning)(text)
