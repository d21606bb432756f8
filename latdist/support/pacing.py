"""What a running chunk answers to: it can be stopped, watched and saved, however long it is.

A sum calls `current().check()` often. A kernel cannot, so it reads the pacer's alarm between its
instructions, and returns to Python whenever that has gone off.
"""

import threading
import time
from array import array
from collections.abc import Callable
from contextvars import ContextVar
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from latdist.support.journal import Journal

ALARM_SECONDS = 0.5


class Stopped(Exception):
    """Nobody wants the chunk's sum any more."""


class Pacer:
    def __init__(self, is_unwanted: Callable[[], bool] = lambda: False) -> None:
        self._is_unwanted = is_unwanted
        self._started = time.perf_counter()
        self._ended = threading.Event()
        self._alarm: array[int] | None = None
        self.journal: Journal | None = None

    def __enter__(self) -> "Pacer":
        self._token = _current.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _current.reset(self._token)
        self._ended.set()

    @property
    def seconds(self) -> float:
        """Spent on the chunk so far, in earlier runs too."""
        earlier = self.journal.earlier_seconds if self.journal else 0.0
        return earlier + time.perf_counter() - self._started

    def check(self) -> None:
        if self._is_unwanted():
            raise Stopped

    def alarm(self) -> "array[int]":
        """One word, which turns 1 every so often. Whoever heeds it sets it back to 0."""
        if self._alarm is None:
            self._alarm = array("q", [0])
            if self is not _UNWATCHED:
                threading.Thread(target=self._ring, args=(self._alarm,), daemon=True).start()
        return self._alarm

    def _ring(self, alarm: "array[int]") -> None:
        while not self._ended.wait(ALARM_SECONDS):
            alarm[0] = 1


_UNWATCHED = Pacer()
_current = ContextVar("pacer", default=_UNWATCHED)
current = _current.get
