"""(plan, chunk) → exact partial sum, in memory that does not grow with the chunk."""

import time
from collections.abc import Callable
from functools import lru_cache

from latdist.merge import PartialSum, Vector
from latdist.partition import Chunk
from latdist.plans import HalvingPart, ModularPart, Part, Plan, RingPart

_PARTS_HELD = 4


class Worker:
    """Sums chunks of one plan. It keeps the last few parts' programs, and no table."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._summer = lru_cache(_PARTS_HELD)(lambda index: _summer(plan.parts[index]))

    def partial_sum(self, chunk: Chunk) -> PartialSum:
        if not 0 <= chunk.start < chunk.stop <= self._plan.size:
            raise ValueError("the chunk is not a range of the plan's indices")
        started = time.perf_counter()
        pieces = self._plan.segments.overlap(chunk)
        values = {index: self._summer(index)(within) for index, within in pieces}
        return PartialSum((chunk,), values, time.perf_counter() - started)


def _summer(part: Part) -> Callable[[Chunk], Vector]:
    # Each method is imported when first used: a tiny job should load next to nothing.
    if isinstance(part, RingPart):
        from latdist.methods.ring import RingSum

        return RingSum(part)
    if isinstance(part, ModularPart):
        from latdist.methods.modular import ModularSum

        return ModularSum(part)
    if isinstance(part, HalvingPart):
        from latdist.methods.halving import HalvingSum

        return HalvingSum(part)
    from latdist.methods.sparse import SparseSum

    return SparseSum(part)
