"""Chunks that the workers sum together. A thread of the coordinator leads each, with a crew."""

import queue
import threading
from collections import deque
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import chain, zip_longest

from latdist.merge import PartialSum
from latdist.partition import Chunk
from latdist.plans import Plan
from latdist.service.cluster.connection import Connection
from latdist.service.cluster.crew import DaskCrew
from latdist.service.cluster.roster import Roster
from latdist.service.execution.executor import News, sum_or_error
from latdist.support.pacing import Effort, Pacer
from latdist.worker import Journals, Worker

LEAST_SECONDS = 0.3
"""Of a part that is worth sharing. Tests lower it."""
UNSAVED_SECONDS = 30.0
"""From which a part is shared just so that the coordinator saves it, on a cluster whose workers may
not see the job's folder."""
_LEADER_MEMORY = 32_000_000  # bytes of table, for a sample and for one block of a saved layer
_MOST_LEADERS = 16


class SharedChunks:
    def __init__(
        self, connection: Connection, roster: Roster, plan: Plan, wake: Callable[[], None]
    ) -> None:
        """`wake` is called when there is news."""
        self._connection, self._roster, self._plan = connection, roster, plan
        self._worker = Worker(plan.within(_LEADER_MEMORY))
        self._waiting: deque[tuple[Chunk, Journals]] = deque()
        self._running: dict[Chunk, Pacer] = {}
        self._results: queue.SimpleQueue[PartialSum | Exception] = queue.SimpleQueue()
        self._stop = threading.Event()
        self.is_shared = cache(self._is_shared)
        self._wake = wake

    def __len__(self) -> int:
        return len(self._waiting) + len(self._running)

    @property
    def efforts(self) -> dict[Chunk, Effort]:
        return {chunk: pacer.effort for chunk, pacer in self._running.items()}

    def _is_shared(self, index: int) -> bool:
        """Where a part has few chunks, and other parts would not keep the workers busy."""
        part, connection = self._plan.parts[index], self._connection
        threads = max(self._roster.threads, connection.own_workers or 2)
        is_large = part.seconds >= max(LEAST_SECONDS, self._plan.seconds / (2 * threads))
        is_unsaved = not connection.own_workers and part.seconds_range[1] >= UNSAVED_SECONDS
        is_wanted = (is_large and part.speedup(threads) > 1) or is_unsaved
        return is_wanted and part.size < max(2, threads) and part.can_be_shared

    def taken(self, chunk: Chunk, journals: Journals) -> Iterator[Chunk]:
        """Take on what lies in shared parts, and yield the rest of the chunk."""
        segments, start = self._plan.segments, chunk.start
        for index, within in segments.overlap(chunk):
            if self.is_shared(index):
                own = Chunk(*(segments.starts[index] + end for end in within))
                yield from [Chunk(start, own.start)] * (start < own.start)
                self._waiting.append((own, journals))
                start = own.stop
        yield from [Chunk(start, chunk.stop)] * (start < chunk.stop)

    def poll(self, news: News) -> None:
        while not self._results.empty():
            if isinstance(result := self._results.get(), Exception):
                raise result
            self._running = {c: p for c, p in self._running.items() if c not in result.ranges}
            news.finished += result.ranges
            news.sums.append(result)
        while self._waiting and len(self._running) < min(self._roster.threads, _MOST_LEADERS):
            chunk, journals = self._waiting.popleft()
            pacer, seats = Pacer(self._stop.is_set), partial(self._seats, chunk)
            pacer.crew = DaskCrew(self._connection, self._roster, chunk, seats, self._plan.memory)
            self._running = self._running | {chunk: pacer}  # a new one, as the leaders read it
            threading.Thread(
                target=self._lead, args=(chunk, pacer, journals), daemon=True, name="latdist-leader"
            ).start()

    def drain(self) -> list[PartialSum]:
        self._stop.set()
        results = [self._results.get() for _ in range(self._results.qsize())]
        return [result for result in results if isinstance(result, PartialSum)]

    def _seats(self, chunk: Chunk) -> list[str]:
        """The chunk's equal share of the threads. Each worker comes once before any comes twice."""
        threads = ([name] * slots for name, slots in sorted(self._roster.ready.items()))
        seats, leaders = list(filter(None, chain(*zip_longest(*threads)))), list(self._running)
        place = leaders.index(chunk) if chunk in leaders else 0
        return seats[place % len(seats) :: len(leaders) or 1] if seats else []

    def _lead(self, chunk: Chunk, pacer: Pacer, journals: Journals) -> None:
        cause = "the coordinator is out of memory"
        self._results.put(sum_or_error(self._worker, chunk, pacer, journals, cause))
        self._wake()
