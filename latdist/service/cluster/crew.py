"""A shared chunk's tasks, as Dask's futures. Dask moves their values, spills them, and runs a task
again if its inputs are still there. Whatever else goes wrong is a loss, from which the sum
recovers.
"""

import asyncio
import itertools
import json
import operator
import time
import uuid
from collections.abc import Awaitable, Callable, Iterator
from concurrent.futures import wait
from contextlib import contextmanager
from typing import Any

from latdist.errors import RunError
from latdist.partition import Chunk
from latdist.service.cluster import tasks
from latdist.service.cluster.calls import call
from latdist.service.cluster.connection import Connection, one_line
from latdist.service.cluster.roster import Roster
from latdist.service.encoding import encode
from latdist.support import pacing
from latdist.support.crew import Handle, Lost

_POLL_SECONDS = 0.2
_JOINING_SECONDS = 0.02
_SETTLING_SECONDS = 1.5  # after a loss, so that the roster has seen its cause
_MOST_LOSSES = 8  # in a row, with nothing saved between them
_TURN_PRIORITY, _ITEM_PRIORITY = 5, 20  # both above chunks, as other workers wait for them


class DaskCrew:
    def __init__(
        self,
        connection: Connection,
        roster: Roster,
        chunk: Chunk,
        seats: Callable[[], list[str]],
        memory: int,
    ) -> None:
        """`seats` gives a worker for each thread that the chunk may use just now. `memory` is the
        bytes for a thread whose worker has no limit."""
        self._connection, self._roster, self._seats, self._memory = (
            connection,
            roster,
            seats,
            memory,
        )
        self._chunk, self._name = json.dumps(encode(chunk)), uuid.uuid4().hex[:12]
        self._serial = itertools.count()
        self._client = connection.client
        self._used: set[str] = set()
        self._bound: set[str] = set()
        """The workers that have been given tasks, and those whose tasks may go to no other."""
        self._losses, self._cause = 0, ""

    @property
    def threads(self) -> int:
        return len(self._staffed())

    @property
    def memory(self) -> int:
        return self._roster.thread_memory or self._memory

    def put(self, value: Any, seat: int) -> Handle:
        seats = self._staffed()
        self._used.add(worker := seats[seat % len(seats)])
        (future,) = self._awaited(
            lambda: self._client.scatter([value], [worker], hash=False, asynchronous=True)
        )
        return future

    def start(self, function: Callable[..., Any], arguments: list[list[Any]]) -> list[Handle]:
        seats, is_strict = self._staffed(), self._roster.allowed is not None
        head = (self._roster.job, self._chunk, function.__module__, function.__name__)
        self._used.update(seats)
        self._bound.update(seats * is_strict)
        with self._failures():
            return [
                self._client.submit(
                    eval,
                    *call(tasks.share_chunk, *head, *own),
                    key=self._key("turn"),
                    priority=_TURN_PRIORITY,
                    workers=[worker],
                    allow_other_workers=not is_strict,
                )
                for own, worker in zip(arguments, itertools.cycle(seats))
            ]

    def items(self, places: list[tuple[Handle, int]]) -> list[Handle]:
        keys, allowed = [self._key("piece") for _ in places], self._roster.allowed
        with self._failures():
            return self._client.map(
                operator.getitem,
                *zip(*places),
                key=keys,
                priority=_ITEM_PRIORITY,
                workers=sorted(allowed) if allowed else None,
            )

    def results(self, handles: list[Handle]) -> list[Any]:
        return self._awaited(lambda: self._client.gather(handles, asynchronous=True))

    def recover(self, has_progressed: bool) -> None:
        self._losses = 1 if has_progressed else self._losses + 1
        if self._losses >= _MOST_LOSSES:
            raise RunError(f"a shared sweep failed {_MOST_LOSSES} times, last with {self._cause}")
        if self._cause.partition(": ")[2].startswith(tasks.REFUSAL):
            self._roster.readmit(self._cause.partition(tasks.REFUSAL)[2])
        settled = time.monotonic() + _SETTLING_SECONDS
        while time.monotonic() < settled or not self._connection.is_up:
            pacing.current().check()
            time.sleep(_POLL_SECONDS)
        self._client, self._used, self._bound = self._connection.client, set(), set()

    def _key(self, kind: str) -> tuple[str, int]:
        return f"latdist-{kind}-{self._name}", next(self._serial)

    def _staffed(self) -> list[str]:
        while not (seats := self._seats()):
            pacing.current().check()
            time.sleep(_JOINING_SECONDS)
        return seats

    def _awaited(self, work: Callable[[], Awaitable[Any]]) -> Any:
        """On the client's event loop, as a worker that is cut off would never let it end."""

        async def on_loop() -> Any:
            return await work()

        with self._failures():
            future = asyncio.run_coroutine_threadsafe(on_loop(), self._client.loop.asyncio_loop)
        try:
            while not wait([future], _POLL_SECONDS).done and not future.cancelled():
                pacing.current().check()
                self._check_workers()
            pacing.current().check()
            with self._failures():
                return future.result()
        finally:
            future.cancel()

    def _check_workers(self) -> None:
        roster = self._roster
        if self._client is not self._connection.client or not self._connection.is_up:
            self._cause = "the loss of the scheduler"
            raise Lost
        # One that has left is Dask's business, unless tasks are bound to it.
        stuck = (self._used & roster.present | self._bound) - roster.ready.keys()
        if stuck and roster.ready:
            self._cause = f"worker {min(stuck)} out of use"
            raise Lost

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self._cause = f"{type(error).__name__}: {one_line(error)}"[:300]
            raise Lost from None
