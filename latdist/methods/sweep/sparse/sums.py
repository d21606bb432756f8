"""A chunk's count. The chunk is one more row: start ≤ (the first variables' rank) < stop."""

from functools import lru_cache
from math import prod
from typing import TYPE_CHECKING

from latdist.geometry.vectors import Entries
from latdist.methods.sweep.sparse import plain
from latdist.methods.sweep.sparse.part import SparsePart
from latdist.methods.sweep.sparse.steps import Steps
from latdist.partition import Chunk
from latdist.problems.systems.ranged import Ranged
from latdist.problems.systems.system import System
from latdist.support import pacing

if TYPE_CHECKING:
    from latdist.methods.sweep.sparse.meet_in_the_middle import Halves
    from latdist.methods.sweep.sparse.stepper import VariableStepper


def rank_row(system: System, depth: int) -> Entries:
    """The lexicographic rank of the first `depth` variables' values, as a row in mixed radix."""
    sides = [cap + 1 for cap in system.caps[:depth]]
    return tuple((index, prod(sides[index + 1 :])) for index in range(depth))


class Sum:
    def __init__(self, part: SparsePart) -> None:
        self._part = part
        self.steps = lru_cache(2)(self._steps)

    def ranged(self, chunk: Chunk) -> Ranged:
        part, last = self._part, chunk.stop - 1
        if chunk == (0, part.size):
            return part.ranged
        return part.ranged.with_row(rank_row(part.system, part.depth), last, last - chunk.start)

    def _steps(self, chunk: Chunk, is_backward: bool) -> Steps:
        ranged, backward = self.ranged(chunk), self._part.backward
        if is_backward:
            return Steps(ranged.turned(), backward)
        return Steps(ranged, len(ranged.system.columns) - backward)

    def stepper(self, chunk: Chunk, is_backward: bool) -> "VariableStepper":
        from latdist.methods.sweep.sparse.stepper import VariableStepper

        return VariableStepper(self.steps(chunk, is_backward), self._part.memory)

    def __call__(self, chunk: Chunk) -> tuple[int]:
        part, steps = self._part, self.steps(chunk, False)
        if part.backward:
            return (self._meeting_count(chunk),)
        if not (part.is_compiled and steps.suit_kernel):
            return (sum(sum(each.values()) for each in plain.last_states(steps, part.memory)),)
        from latdist.methods.sweep.sharing import run_of

        return (run_of(self.stepper(chunk, False), part.milestones).total(),)

    def halves(self, chunk: Chunk) -> "Halves":
        from latdist.methods.sweep.sparse.meet_in_the_middle import Halves

        return Halves(self.ranged(chunk), self.steps(chunk, False), self.steps(chunk, True))

    def _meeting_count(self, chunk: Chunk) -> int:
        from latdist.methods.sweep.sparse.meet_in_the_middle import meeting_count

        halves = self.halves(chunk)
        is_compiled = (
            self._part.is_compiled and halves.front.suit_kernel and halves.back.suit_kernel
        )
        if is_compiled and (crew := pacing.current().crew):
            from latdist.methods.sweep.sparse.shared_meeting import shared_meeting_count

            return shared_meeting_count(self, chunk, crew)
        return meeting_count(halves, is_compiled, self._part.memory)
