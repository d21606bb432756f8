"""The pacer, through which a running chunk is stopped, watched and saved, however long it is.

A sum calls `current().check()` often. A kernel cannot, so it reads the pacer's alarm between its
instructions, and returns to Python whenever that has gone off.
"""

import threading
import time
from array import array
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from latdist.support.crew import Crew
    from latdist.support.journal import Journal

ALARM_SECONDS = 0.5


class Stopped(Exception):
    """Nobody wants the chunk's sum any more."""


class Effort(NamedTuple):
    """How far a running chunk has got."""

    seconds: float
    share: float = 0.0
    """The share of its work that is done; 0 if it cannot tell."""


class Pacer:
    def __init__(
        self,
        is_unwanted: Callable[[], bool] = lambda: False,
        threads: int = 1,
        scratch: str | None = None,
    ) -> None:
        """`threads` is how many the chunk may use, and `scratch` its folder for spill files."""
        self._is_unwanted, self.threads, self.scratch = is_unwanted, threads, scratch
        self._started = time.perf_counter()
        self._ended = threading.Event()
        self._alarm: array[int] | None = None
        self._idle_since: float | None = None
        self._journal: Journal | None = None
        self.open_journal: Callable[[], Journal | None] = lambda: None
        self._asked_at = -inf
        self.share = 0.0
        self.crew: Crew | None = None
        """The workers that share the chunk, if it is summed on the coordinator."""

    def __enter__(self) -> "Pacer":
        self._token = _current.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _current.reset(self._token)
        self._ended.set()

    @property
    def journal(self) -> "Journal | None":
        """A job that outruns its estimate gets a folder midway, so a sum must keep asking."""
        if self._journal is None and time.monotonic() - self._asked_at >= ALARM_SECONDS:
            self._journal, self._asked_at = self.open_journal(), time.monotonic()
        return self._journal

    def close_journal(self) -> None:
        if self._journal:
            self._journal.close()

    @property
    def seconds(self) -> float:
        """The time spent on the chunk so far, earlier runs included."""
        earlier = self._journal.earlier_seconds if self._journal else 0.0
        return earlier + (self._idle_since or time.perf_counter()) - self._started

    @property
    def effort(self) -> Effort:
        return Effort(self.seconds, self.share)

    @contextmanager
    def idle(self) -> Iterator[None]:
        """Stop the clock during a wait that says nothing about how long chunks take."""
        self._idle_since = began = time.perf_counter()
        try:
            yield
        finally:
            self._started, self._idle_since = self._started + time.perf_counter() - began, None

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
