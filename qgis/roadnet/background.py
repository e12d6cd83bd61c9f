"""Runs queries for the window in another thread, so that a slow server never freezes QGIS."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from qgis.core import QgsProcessingException, QgsProcessingFeedback
from qgis.PyQt.QtCore import QObject, Qt, pyqtSignal

from .database import Database

Work = Callable[[Database], Any]


class Warnings(QgsProcessingFeedback):
    def __init__(self) -> None:
        super().__init__(False)
        self.said: list[str] = []

    def pushWarning(self, warning: str) -> None:
        self.said.append(warning)


@dataclass
class Answer:
    value: Any = None
    problems: list[str] = field(default_factory=list)


class Session:
    """A thread with a connection. Of the requests that arrive while it is busy, it runs only the last."""

    def __init__(self, connection: str, linger: float, deliver: Callable[[Session, Answer], None]) -> None:
        self.connection, self._linger, self._deliver = connection, linger, deliver
        self.feedback = Warnings()
        self._changed = threading.Condition()
        self._waiting: Work | None = None
        self._has_ended = False
        self._database: Database | None = None
        self._thread = threading.Thread(target=self._serve, daemon=True)

    def take(self, work: Work) -> bool:
        with self._changed:
            if self._has_ended:
                return False
            self._waiting = work
            self._changed.notify()
            if self._thread.ident is None:
                self._thread.start()
        return True

    def end(self) -> None:
        self.feedback.cancel()
        with self._changed:
            self._has_ended = True
            self._changed.notify()

    def _next(self) -> Work | None:
        with self._changed:
            self._changed.wait_for(lambda: self._waiting or self._has_ended, self._linger)
            work, self._waiting = self._waiting, None
            self._has_ended |= work is None
            return None if self._has_ended else work

    def _serve(self) -> None:
        try:
            while work := self._next():
                self._deliver(self, self._answer(work))
        finally:
            self._has_ended = True
            if self._database:
                self._database.close()

    def _answer(self, work: Work) -> Answer:
        self.feedback.said = []
        try:
            if self._database is None or not self._database.is_open:
                self._database = Database(self.connection, self.feedback)
            with self._database.transaction():
                return Answer(work(self._database), self.feedback.said)
        except QgsProcessingException as error:
            return Answer(None, [str(error)])


class Background(QObject):
    """Emits `answered` in the window's thread. The connection stays open for `linger` seconds after a request."""
    answered = pyqtSignal(object)
    _arrived = pyqtSignal(object, object)

    def __init__(self, linger: float = 0) -> None:
        super().__init__()
        self._linger = linger
        self._session: Session | None = None
        self._arrived.connect(self._pass_on, Qt.ConnectionType.QueuedConnection)

    def submit(self, connection: str, work: Work) -> None:
        if self._session and self._session.connection != connection:
            self.stop()
        if not (self._session and self._session.take(work)):
            self._session = Session(connection, self._linger, lambda *both: self._arrived.emit(*both))
            self._session.take(work)

    def stop(self) -> None:
        """No answer to an earlier request comes after this."""
        if self._session:
            self._session.end()
        self._session = None

    def _pass_on(self, session: Session, answer: Answer) -> None:
        if session is self._session:
            self.answered.emit(answer)
