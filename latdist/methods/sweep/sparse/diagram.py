"""List or sample points from a sweep's layers, which form a decision diagram.

A state's count is the weight of all ways to it. Stepping back to a parent in proportion to that
parent's count, times the move's weight, therefore draws a point in proportion to its weight.
Keeping every parent instead leaves just the states that lie on a point.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from latdist.geometry.ranges import Empty
from latdist.methods.sweep.layers import all_layers, from_limbs, loaded
from latdist.methods.sweep.sparse.kernels import layout as at
from latdist.methods.sweep.sparse.stepper import VariableStepper
from latdist.methods.sweep.sparse.steps import Steps
from latdist.problems.points.batches import Batches, batch_size, runs
from latdist.problems.points.chance import Chance, numbered


class _Moves(NamedTuple):
    """The moves of one step, sorted by parent. Each stands for `values` values from `first` on."""

    starts: np.ndarray
    first: np.ndarray
    values: np.ndarray
    children: np.ndarray


class Diagram:
    def __init__(self, steps: Steps, memory: int) -> None:
        """The steps suit the kernel, and have no negative weight."""
        self._stepper = VariableStepper(steps, memory // 2)
        self._layers, self._words = all_layers(self._stepper, memory // 2), self._stepper.words
        self.is_empty = not self._layers[-1].size

    def _into(self, number: int, keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A step's moves to these keys, and their parents."""
        step, blocks = self._stepper.steps[number], self._layers[number].blocks
        width = max(block.shape[1] for block in blocks)
        moves, parents = [], []
        for block in map(loaded, blocks):
            for edges in self._stepper.table.edges(step, block, keys):
                moves.append(edges)
                parents.append(np.zeros((len(edges), width), np.int64))
                parents[-1][:, : block.shape[1]] = block[edges[:, at.FROM]]
        return np.concatenate(moves), np.concatenate(parents)

    def draw(self, count: int, chance: Chance) -> np.ndarray:
        if self.is_empty:
            raise Empty
        steps = self._stepper.steps
        points, states = (
            np.zeros((count, len(steps)), np.int64),
            np.zeros((count, self._words), np.int64),
        )
        for number, step in reversed(list(enumerate(steps))):
            keys, wanted = numbered(states)
            moves, parents = self._into(number, keys)
            weights = from_limbs(parents[:, self._words :]) * moves[:, at.VALUES].astype(object)
            if step.weight != 1:
                weights *= step.weight ** moves[:, at.BY].astype(object)
            chosen = chance.among(moves[:, at.TO], weights, wanted)
            points[:, number] = moves[chosen, at.BY] + chance.below(moves[chosen, at.VALUES])
            states = parents[chosen, : self._words]
        return points

    @cached_property
    def _live(self) -> list[_Moves]:
        """For each step, the moves that lie on some point. This consumes the layers."""
        keys, live = np.zeros((1, self._words), np.int64), []
        for number in reversed(range(self._stepper.length)):
            moves, parents = self._into(number, keys)
            keys, places = numbered(parents[:, : self._words])
            # A key that is in several blocks has made its moves in each.
            columns = (moves[:, column] for column in (at.TO, at.VALUES, at.BY))
            children, values, first, places = numbered(np.column_stack([*columns, places]))[0].T
            live.append(_Moves(places.searchsorted(range(len(keys) + 1)), first, values, children))
            self._layers.pop()
        return live[::-1]

    def points(self) -> Batches:
        if self.is_empty:
            return
        live, most = self._live, 8 * batch_size(len(self._live))
        stack = [self._children(live[0], np.zeros(1, np.int64), most)]
        path: list[tuple[np.ndarray, ...]] = []
        while stack:
            del path[len(stack) - 1 :]
            if (batch := next(stack[-1], None)) is None:
                stack.pop()
                continue
            path.append(batch[:2])
            if len(stack) < len(live):
                stack.append(self._children(live[len(stack)], batch[2], most))
                continue
            places, columns = np.arange(len(batch[0])), []
            for parents, values in reversed(path):
                columns.append(values[places])
                places = parents[places]
            yield np.column_stack(columns[::-1])

    @staticmethod
    def _children(moves: _Moves, states: np.ndarray, most: int) -> Iterator[tuple[np.ndarray, ...]]:
        """Batches of the parent's place, the value and the new state."""
        starts = moves.starts[states]
        for places, offsets in runs(moves.starts[states + 1] - starts, most):
            own = starts[places] + offsets
            for among, extra in runs(moves.values[own], most):
                yield places[among], moves.first[own[among]] + extra, moves.children[own[among]]
