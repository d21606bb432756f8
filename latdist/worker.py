"""(plan, chunk) → exact partial sum, in memory that does not grow with the chunk."""

import hashlib
import os
import time
from collections.abc import Callable
from functools import lru_cache, partial
from itertools import starmap
from pathlib import Path
from typing import TYPE_CHECKING

from latdist.merge import PartialSum
from latdist.methods import METHODS
from latdist.partition import Chunk
from latdist.plans import PartSum, Plan
from latdist.support.pacing import Pacer

if TYPE_CHECKING:
    from latdist.support.journal import Journal

Journals = Callable[[], Path | None]
"""Gives the folder for journals, in which running chunks are saved. It may not exist yet."""

_PARTS_HELD = 4
_LONG_SECONDS = 20.0  # a chunk that takes longer is saved as it goes


class Worker:
    """Sums chunks of one plan. It keeps the last few parts' programs, and no table."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.summer = lru_cache(_PARTS_HELD)(self._new_summer)

    def partial_sum(
        self, chunk: Chunk, pacer: Pacer | None = None, journals: Journals = lambda: None
    ) -> PartialSum:
        """A long chunk is saved as it goes, once the job's folder is visible to this worker."""
        if not 0 <= chunk.start < chunk.stop <= self.plan.size:
            raise ValueError("the chunk is not a range of the plan's indices")
        pieces = list(self.plan.segments.overlap(chunk))
        with pacer or Pacer() as pacer:
            pacer.open_journal = partial(self._journal, chunk, journals, time.monotonic())
            values = {}
            for index, within in pieces:
                pacer.check()
                values[index] = self.summer(index)(within)
                pacer.share = 0.0
            pacer.close_journal()
        return PartialSum((chunk,), values, pacer.seconds)

    def _journal(self, chunk: Chunk, journals: Journals, started: float) -> "Journal | None":
        if (folder := journals()) is None or not os.path.isdir(folder.parent):
            return None
        from latdist.support.journal import Journal

        pieces = list(self.plan.segments.overlap(chunk))
        path = folder / hashlib.sha256(hex(chunk.start).encode()).hexdigest()[:24]
        is_long = time.monotonic() - started > _LONG_SECONDS or os.path.exists(path)
        if is_long or any(starmap(self._may_be_long, pieces)):
            return Journal(path, sum(starmap(self._seconds, pieces)))
        return None

    def _may_be_long(self, index: int, within: Chunk) -> bool:
        """Whether it cannot be cut finer, would cost more if it were, or is estimated as long."""
        part = self.plan.parts[index]
        is_least = within.stop <= part.round_up(within.start + 1)
        return is_least or part.likes_long_chunks or self._seconds(index, within) > _LONG_SECONDS

    def _seconds(self, index: int, within: Chunk) -> float:
        return self.plan.parts[index].seconds_of(within)

    def _new_summer(self, index: int) -> Callable[[Chunk], PartSum]:
        part = self.plan.parts[index]
        return METHODS[part.method].summer(part)
