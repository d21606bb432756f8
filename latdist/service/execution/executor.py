"""What the coordinator needs from whatever runs its chunks, and the simplest such thing."""

import queue
import threading
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

from latdist.errors import RunError
from latdist.merge import PartialSum
from latdist.partition import Chunk
from latdist.plans import Plan
from latdist.support.pacing import Effort, Pacer
from latdist.worker import Journals, Worker


@dataclass
class News:
    finished: list[Chunk] = field(default_factory=list)
    """Chunks that a worker has summed. Their sums may come later, or may still be lost."""
    sums: list[PartialSum] = field(default_factory=list)
    lost: list[Chunk] = field(default_factory=list)
    """Ranges that must be summed again."""
    undone: list[Chunk] = field(default_factory=list)
    """Those of the lost ranges that had been reported finished."""
    running: dict[Chunk, Effort] | None = None
    """How far the unfinished chunks have got, if that has just been found out."""


class Executor(Protocol):
    @property
    def slots(self) -> int:
        """How many chunks can run at once."""

    @property
    def room(self) -> int:
        """How many more chunks it wants now."""

    def submit(self, chunks: Sequence[Chunk], journals: Journals) -> None:
        """Start summing these chunks."""

    def poll(self, timeout: float, last: bool) -> News:
        """Wait for news. `last` says that no more chunks are coming."""

    def drain(self) -> list[PartialSum]:
        """Stop, and hand over whatever is finished."""


def sum_or_error(
    worker: Worker, chunk: Chunk, pacer: Pacer, journals: Journals, out_of_memory: str
) -> PartialSum | Exception:
    """For a thread of the coordinator's process, whose errors the coordinator must raise."""
    try:
        return worker.partial_sum(chunk, pacer, journals)
    except MemoryError:
        return RunError(out_of_memory)
    except Exception as error:
        return error


class InProcess:
    """One chunk at a time, on a thread of its own so that the coordinator can still be stopped."""

    slots = 1

    def __init__(self, plan: Plan, threads: int = 1) -> None:
        """`threads` is how many a chunk may use, if its method can use several."""
        self._worker, self._threads = Worker(plan), threads
        self._results: queue.SimpleQueue[PartialSum | Exception] = queue.SimpleQueue()
        self._stop = threading.Event()
        self._running: dict[Chunk, Pacer] = {}
        self.room = 1

    def submit(self, chunks: Sequence[Chunk], journals: Journals) -> None:
        (chunk,) = chunks
        self.room, self._running = 0, {chunk: Pacer(self._stop.is_set, self._threads)}
        arguments = (chunk, self._running[chunk], journals)
        threading.Thread(
            target=self._run, args=arguments, daemon=True, name="latdist-chunk"
        ).start()

    def _run(self, chunk: Chunk, pacer: Pacer, journals: Journals) -> None:
        advice = "out of memory; set a lower memory limit"
        self._results.put(sum_or_error(self._worker, chunk, pacer, journals, advice))

    def poll(self, timeout: float, last: bool) -> News:
        try:
            result = self._results.get(timeout=timeout)
        except queue.Empty:
            return News(running={chunk: pacer.effort for chunk, pacer in self._running.items()})
        if isinstance(result, Exception):
            raise result
        self.room = 1
        return News(finished=list(result.ranges), sums=[result])

    def drain(self) -> list[PartialSum]:
        self._stop.set()
        result = None if self._results.empty() else self._results.get()
        return [result] if isinstance(result, PartialSum) else []
