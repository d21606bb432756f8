"""The count, and each cell's sum. The lines' sums are packed side by side in one integer."""

import numpy as np

from latdist.methods.sweep.histogram.means.part import HistogramMeansPart
from latdist.methods.sweep.histogram.sampler import moves_into
from latdist.methods.sweep.histogram.stepper import HistogramStepper
from latdist.methods.sweep.layers import all_layers, from_limbs, loaded
from latdist.partition import Chunk
from latdist.plans import PartSum
from latdist.problems.points.chance import numbered
from latdist.support import pacing


class Sum:
    def __init__(self, part: HistogramMeansPart) -> None:
        self._part = part

    def __call__(self, chunk: Chunk) -> PartSum:
        part, histogram = self._part, self._part.histogram
        stepper = HistogramStepper(histogram, part.memory // 2)
        layers, words = all_layers(stepper, part.memory // 2), stepper.words
        if not (
            total := sum(sum(from_limbs(loaded(block)[:, words:])) for block in layers.pop().blocks)
        ):
            return (0,) * part.vector_length
        # The states here lie on a point, so no line's sum is above this.
        bits = (total * histogram.most_placed).bit_length()
        shifts = {amount: bits * k for k, amount in enumerate(dict.fromkeys(histogram.lines))}
        binomials, unmarked = from_limbs(stepper.binomials), set(shifts)
        # Column 0 has the ways on, and column l what the marked member at level l takes.
        keys, onward = (
            np.zeros((1, words), np.int64),
            np.zeros((1, 1 + histogram.members[0]), object),
        )
        onward[0, 0] = 1
        for step in reversed(stepper.steps):
            pacing.current().check()
            children, parents, members, moved = moves_into(stepper, step, layers.pop(), keys)
            distinct, places = numbered(np.column_stack([children, parents[:, :words]]))
            chosen = np.unique(places, return_index=True)[1]  # a state may be in several blocks
            children, members, moved = distinct[:, 0], members[chosen], moved[chosen]
            keys, owners = numbered(distinct[:, 1:])

            ways, level = binomials[members * (histogram.most_moved + 1) + moved], step.level + 1
            later, width = onward[children, : step.line.levels + 1], step.line.levels + 1
            taken = later[:, level - 1] if level > 1 else 0
            if step.line.amount in unmarked:
                taken = taken + (later[:, 0] << shifts[step.line.amount])
            moving = ways * moved.astype(object) // np.maximum(members, 1).astype(object)
            own = later[:, level] * (ways - moving) + taken * moving
            later[ways != 1] *= ways[ways != 1, None]
            later[:, level] = own
            order = owners.argsort(kind="stable")
            onward = np.zeros((len(keys), onward.shape[1]), object)
            onward[:, :width] = np.add.reduceat(
                later[order], owners[order].searchsorted(range(len(keys)))
            )
            if step.is_first:
                unmarked.discard(step.line.amount)
        mask = (1 << bits) - 1
        return total, *(onward[0, member] >> shifts[line] & mask for line, member in part.cells)
