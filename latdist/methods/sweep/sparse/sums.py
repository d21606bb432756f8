"""A chunk's count. The chunk is one more row: start ≤ (the first variables' rank) < stop."""

from math import prod

from latdist.geometry.vectors import Entries
from latdist.methods.sweep.sparse import plain
from latdist.methods.sweep.sparse.part import SparsePart
from latdist.methods.sweep.sparse.steps import Steps
from latdist.partition import Chunk
from latdist.problems.systems.system import System


def rank_row(system: System, depth: int) -> Entries:
    """The lexicographic rank of the first `depth` variables' values, as a row in mixed radix."""
    sides = [cap + 1 for cap in system.caps[:depth]]
    return tuple((index, prod(sides[index + 1 :])) for index in range(depth))


class Sum:
    def __init__(self, part: SparsePart) -> None:
        self._part = part

    def __call__(self, chunk: Chunk) -> tuple[int]:
        part, ranged = self._part, self._part.ranged
        if chunk != (0, part.size):
            last = chunk.stop - 1
            ranged = ranged.with_row(rank_row(part.system, part.depth), last, last - chunk.start)
        if part.backward:
            from latdist.methods.sweep.sparse.meet_in_the_middle import meeting_count

            return (meeting_count(ranged, part.backward, part.is_compiled, part.memory),)
        steps = Steps(ranged)
        if not (part.is_compiled and steps.suit_kernel):
            return (sum(sum(each.values()) for each in plain.last_states(steps, part.memory)),)
        from latdist.methods.sweep.run import SweepRun
        from latdist.methods.sweep.sparse.stepper import VariableStepper

        return (SweepRun(VariableStepper(steps, part.memory), part.milestones).total(),)
