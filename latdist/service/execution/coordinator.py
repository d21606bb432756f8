"""Keep an executor fed until every index of a plan has been summed exactly once."""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from latdist import merge
from latdist.errors import Cancelled
from latdist.merge import PartialSum
from latdist.partition import Chunk
from latdist.plans import Plan
from latdist.service.execution.executor import Executor
from latdist.service.execution.ledger import Ledger
from latdist.support.pacing import Effort
from latdist.worker import Journals

RECORD_SECONDS = 2.0
_POLL_SECONDS = 0.2
_STALLED_SECONDS = 8.0  # without progress, after which the old rate promises nothing
_RATE_SAMPLES = 120  # a second or more apart


@dataclass(frozen=True)
class Progress:
    state: str
    """planning, running, finished, cancelled, failed, or (for a folder) stopped."""
    done: int = 0
    total: int = 0
    """`done` and `total` count the plan's indices, such as points or primes."""
    fraction: float = 0.0
    """The share of the work that is done. It is not done / total, as indices differ in cost."""
    rate: float | None = None
    """Indices a second, lately."""
    seconds_left: float | None = None


class Lag(NamedTuple):
    """How far a job is behind its estimate."""

    seconds: float
    """The time that the workers have spent in this run."""
    factor: float
    """A lower bound on the ratio of that time to the estimated cost of what they have done."""
    seconds_left: float
    """The time left on one core, at this pace."""


class Coordinator:
    def __init__(self, plan: Plan, known: PartialSum, chunks: int | None) -> None:
        self._plan, self.total = plan, known
        self._ledger = Ledger(plan, known.ranges, chunks)
        self._done, self._work = 0, 0.0
        self._summed_work = self._summed_seconds = 0.0
        for chunk in known.ranges:
            self._count(chunk, 1)
        self._running: dict[Chunk, Effort] = {}
        self._history: deque[tuple[float, int, float]] = deque(maxlen=_RATE_SAMPLES)
        self.progress = self._measure()

    @property
    def complete(self) -> bool:
        return sum(stop - start for start, stop in self.total.ranges) == self._plan.size

    @property
    def seconds_left(self) -> float:
        """The time left on one core, by the cost model."""
        return max(0.0, self._plan.seconds - self._work)

    @property
    def lag(self) -> Lag:
        """A running chunk that reports no progress counts as done in the factor, which keeps that
        a lower bound. In the time left, it counts as needing as long again as it has run."""
        efforts = self._running.values()
        running = sum(self._ledger.work(c) * (e.share or 1) for c, e in self._running.items())
        seconds = self._summed_seconds + sum(effort.seconds for effort in efforts)
        factor = seconds / work if (work := self._summed_work + running) else 1.0
        again = sum(effort.seconds for effort in efforts if not effort.share)
        return Lag(seconds, factor, factor * max(0.0, self.seconds_left - running) + again)

    def run(
        self,
        executor: Executor,
        record: Callable[[PartialSum], None],
        stopped: Callable[[], bool],
        journals: Journals,
    ) -> None:
        """`record` gets each sum once, gathered every few seconds, even when the run fails."""
        ledger, unrecorded, recorded_at = self._ledger, PartialSum(), time.monotonic()
        try:
            while not self.complete:
                if stopped():
                    raise Cancelled("stopped")
                chunks: list[Chunk] = []
                while len(chunks) < executor.room and not ledger.exhausted:
                    chunks.append(ledger.take(executor.slots))
                if chunks:
                    executor.submit(chunks, journals)

                news = executor.poll(_POLL_SECONDS, last=ledger.exhausted)
                self._running = self._running if news.running is None else news.running
                for chunk in (*news.finished, *news.lost):
                    self._running.pop(chunk, None)
                for chunk in news.finished:
                    ledger.note_finished(chunk)
                    self._count(chunk, 1)
                for chunk in news.lost:
                    ledger.give_back(chunk)
                for chunk in news.undone:
                    self._count(chunk, -1)
                for partial in news.sums:
                    ledger.note_timing(
                        work := sum(map(ledger.work, partial.ranges)), partial.seconds
                    )
                    self._summed_work += work
                    self._summed_seconds += partial.seconds
                if news.sums:
                    self.total = merge.add([self.total, *news.sums])
                    unrecorded = merge.add([unrecorded, *news.sums])
                self.progress = self._measure()
                if time.monotonic() - recorded_at >= RECORD_SECONDS:
                    ready, unrecorded, recorded_at = unrecorded, PartialSum(), time.monotonic()
                    record(ready)
        finally:
            salvaged = executor.drain()
            self.total = merge.add([self.total, *salvaged])
            record(merge.add([unrecorded, *salvaged]))

    def _count(self, chunk: Chunk, sign: int) -> None:
        self._done += sign * (chunk.stop - chunk.start)
        self._work += sign * self._ledger.work(chunk)

    def _measure(self) -> Progress:
        now, history, size = time.monotonic(), self._history, self._plan.size
        work = self._work + sum(self._ledger.work_within(*each) for each in self._running.items())
        if not history or (now - history[-1][0] >= 1 and (self._done, work) != history[-1][1:]):
            history.append((now, self._done, work))
        fraction = 1.0 if self._done == size else min(1.0, work / (self._plan.seconds or 1))
        # The first sample includes starting up, so it is only used for want of others.
        (began, done, before), (ended, done_now, after) = history[len(history) > 3], history[-1]
        if after <= before or now - ended > _STALLED_SECONDS:
            return Progress("running", self._done, size, fraction)
        left = max(0.0, (self._plan.seconds - work) * (ended - began) / (after - before))
        rate = min(done_now - done, 10**300) / (ended - began)
        return Progress("running", self._done, size, fraction, rate, left)
