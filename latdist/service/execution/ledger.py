"""Which indices are still to be summed, and how large the next chunk should be. No I/O."""

import heapq
from collections.abc import Iterable

from latdist.partition import Chunk, even_chunk
from latdist.plans import Plan
from latdist.support.pacing import Effort

CHUNK_SECONDS = 4.0
"""Long enough to hide Dask's overhead, short enough that a kill or a Ctrl-C costs little."""
_FIRST_SECONDS = 0.5
_LEAST_SECONDS = 0.15
_LONG_GROWTH = 16  # times the largest finished chunk, for a part that likes long chunks
_SURE_SHARE = 0.7  # of a chunk; past this, progress guessed from the clock slows down
_DECAY = 0.7  # the weight that old timings keep when a new one comes


class Ledger:
    """Work is measured in the plan's modelled seconds; timings tell how long those really are."""

    def __init__(
        self, plan: Plan, finished: Iterable[Chunk] = (), chunks: int | None = None
    ) -> None:
        self._plan = plan
        self._chunks = chunks
        edges = [0, *(edge for chunk in finished for edge in chunk), plan.size]
        self._gaps = [Chunk(a, b) for a, b in zip(edges[::2], edges[1::2]) if a < b]
        self._unassigned = sum(map(self.work, self._gaps))
        self._timed_work = self._timed_seconds = 0.0
        self._largest_finished = 0.0

    @property
    def exhausted(self) -> bool:
        return not self._gaps

    def work(self, chunk: Chunk) -> float:
        pieces = self._plan.segments.overlap(chunk)
        return sum(self._plan.parts[index].seconds_of(within) for index, within in pieces)

    def work_within(self, chunk: Chunk, effort: Effort) -> float:
        """About how much of a running chunk is done. It keeps growing, but never to the whole."""
        work = self.work(chunk)
        if effort.share:
            return work * effort.share
        share = effort.seconds / (work * self._pace) if work else 0.0
        return work * (
            share if share < _SURE_SHARE else 1 - (1 - _SURE_SHARE) * _SURE_SHARE / share
        )

    @property
    def _pace(self) -> float:
        """Real seconds for a modelled one."""
        is_timed = self._timed_work and self._timed_seconds
        return self._timed_seconds / self._timed_work if is_timed else 1.0

    def take(self, slots: int) -> Chunk:
        """The next chunk, for one of so many threads."""
        start, limit = heapq.heappop(self._gaps)
        if self._chunks:
            stop = min(limit, even_chunk(self._plan.size, self._chunks, start).stop)
        else:
            stop = min(limit, self._timed_stop(start, slots))
        if stop < limit:
            heapq.heappush(self._gaps, Chunk(stop, limit))
        self._unassigned -= self.work(Chunk(start, stop))
        return Chunk(start, stop)

    def give_back(self, chunk: Chunk) -> None:
        heapq.heappush(self._gaps, chunk)
        self._unassigned += self.work(chunk)

    def note_finished(self, chunk: Chunk) -> None:
        self._largest_finished = max(self._largest_finished, self.work(chunk))

    def note_timing(self, work: float, seconds: float) -> None:
        self._timed_work = _DECAY * self._timed_work + work
        self._timed_seconds = _DECAY * self._timed_seconds + seconds

    def _timed_stop(self, start: int, slots: int) -> int:
        pace = self._pace
        # Start small in case the model is wrong, and end small so that all threads finish together.
        budget = min(CHUNK_SECONDS / pace, max(_FIRST_SECONDS, 3 * self._largest_finished))
        if slots > 1:
            tail = max(self._unassigned / (3 * slots), _LEAST_SECONDS / max(pace, 1.0))
            budget = min(budget, tail, self._plan.seconds / slots)

        stop = start
        while stop < self._plan.size and (budget > 0 or stop == start):
            index, offset = self._plan.segments.locate(stop)
            part = self._plan.parts[index]
            if part.likes_long_chunks:
                largest = max(2 * CHUNK_SECONDS, _LONG_GROWTH * self._largest_finished)
                wanted = min(part.seconds / slots, 2 * CHUNK_SECONDS / pace, largest)
                budget = max(budget, wanted * (1 + 1e-9))
            is_all = budget >= part.seconds
            end = (
                part.size
                if is_all
                else part.round_up(part.profile.stop(offset, budget / part.seconds))
            )
            stop += end - offset
            budget = budget - part.seconds_of(Chunk(offset, end)) if end == part.size else 0
        return stop
