"""The count, and each variable's sum."""

from math import prod

import numpy as np

from latdist.methods.sweep.layers import all_layers, from_limbs, loaded
from latdist.methods.sweep.sparse.means.part import SparseMeansPart
from latdist.methods.sweep.sparse.stepper import VariableStepper
from latdist.methods.sweep.sparse.steps import Steps
from latdist.partition import Chunk
from latdist.plans import PartSum
from latdist.problems.points.chance import numbered
from latdist.problems.points.space import kind_for


class Sum:
    def __init__(self, part: SparseMeansPart) -> None:
        self._part = part

    def __call__(self, chunk: Chunk) -> PartSum:
        part, system = self._part, self._part.system
        stepper = VariableStepper(Steps(part.ranged), part.memory // 2)
        layers, words = all_layers(stepper, part.memory // 2), stepper.words
        if not layers.pop().size:
            return (0,) * part.vector_length
        # No number here is above the box's size times twice a cap.
        is_short = all(column.weight == 1 for column in system.columns) and len(system.caps) < 64
        kind = (
            kind_for(2 * (max(system.caps) + 1) * prod(cap + 1 for cap in system.caps))
            if is_short
            else np.dtype(object)
        )
        keys, onward, moments = np.zeros((1, words), np.int64), np.ones(1, kind), []
        for step in reversed(stepper.steps):
            twice, earlier = 0, []
            for block in map(loaded, layers.pop().blocks):
                ways = np.zeros(len(block), kind)
                counts = from_limbs(block[:, words:]) if kind.hasobject else block[:, words]
                for moves in stepper.table.edges(step, block, keys):
                    parents, first, values, children = moves.T
                    own = onward[children] * values.astype(kind)
                    own *= step.weight ** first.astype(object) if step.weight != 1 else 1
                    np.add.at(ways, parents, own)
                    twice += int((counts[parents] * own) @ (2 * first + values - 1).astype(kind))
                earlier.append((block[ways != 0, :words], ways[ways != 0]))
            keys, onward = map(np.concatenate, zip(*earlier))
            if len(earlier) > 1:  # a key may be in several blocks
                keys, numbers = numbered(keys)
                onward = onward[np.unique(numbers, return_index=True)[1]]
            moments.append(twice // 2)
        return int(onward[0]), *reversed(moments)
