"""Meet in the middle (Horowitz and Sahni): sweep the first variables, and the rest from the end.

Two states fit if their needs r and r' have y ≤ r + r' ≤ y + slack in every open row. At most one of
those may have slack. It is the lowest digit of a key, so the states that fit a given one are a run
of the sorted keys, and a difference of two prefix sums gives their count.
"""

import hashlib
from collections.abc import Iterator
from math import prod
from typing import NamedTuple

import numpy as np

from latdist.jit.words import WORD_LIMIT
from latdist.methods.sweep.costs import MEETING_BYTES
from latdist.methods.sweep.layers import read_field, signed_counts
from latdist.methods.sweep.run import SweepRun
from latdist.methods.sweep.sparse import plain
from latdist.methods.sweep.sparse.stepper import VariableStepper
from latdist.methods.sweep.sparse.steps import Steps
from latdist.problems.points.batches import slices
from latdist.problems.systems.ranged import Ranged

_LEAST_STATES = 512


def meeting_count(ranged: Ranged, backward: int, is_compiled: bool, memory: int) -> int:
    """The last `backward` variables are swept from the end. If their states come in several
    batches, the front is swept again for each."""
    front, back = (
        Steps(ranged, len(ranged.system.columns) - backward),
        Steps(ranged.turned(), backward),
    )
    if not (is_compiled and front.suit_kernel and back.suit_kernel):
        meetings = (_Meeting(ranged, front, back, half) for half in _plain_halves(back, memory))
        return sum(
            meeting.count(half) for meeting in meetings for half in _plain_halves(front, memory)
        )
    total, most = 0, max(_LEAST_STATES, memory // MEETING_BYTES)
    for batch in SweepRun(VariableStepper(back, memory // 3), merges=False).last_states():
        for states in slices(batch, most):
            meeting = _Meeting(ranged, front, back, _half(states, back))

            def value(batch: np.ndarray, meeting: _Meeting = meeting) -> int:
                return sum(meeting.count(_half(each, front)) for each in slices(batch, most // 2))

            def name(states: np.ndarray = states) -> str:
                digest = hashlib.sha256(states.data).hexdigest()
                return f"{digest} {ranged.system.y} {ranged.slack} {back.open} {front.open}"

            total += SweepRun(VariableStepper(front, memory // 3), merges=False).total(value, name)
    return total


class _Half(NamedTuple):
    """Some last states of one of the sweeps."""

    heights: dict[int, np.ndarray]
    """For each open row, the need less its window's `low`."""
    counts: np.ndarray


def _half(states: np.ndarray, steps: Steps) -> _Half:
    counts = signed_counts(states, steps.words, steps.is_signed)
    return _Half({row: read_field(states, own.field) for row, own in steps.open.items()}, counts)


def _plain_halves(steps: Steps, memory: int) -> Iterator[_Half]:
    fields = {row: own.field for row, own in steps.open.items()}
    for states in plain.last_states(steps, memory // 2):
        keys, counts = np.array(list(states), object), np.array(list(states.values()), object)
        yield _Half({row: keys >> place & mask for row, (place, mask) in fields.items()}, counts)


class _Meeting:
    def __init__(self, ranged: Ranged, front: Steps, back: Steps, half: _Half) -> None:
        """Sort `half`, the states of the back, for look-up."""
        self._slack = ranged.slack
        self._rows = sorted(back.open, key=lambda row: ranged.slack[row] > 0)
        self._radices = [back.open[row].window.ceiling + 1 for row in self._rows]
        self._goals = [
            ranged.system.y[row] - front.open[row].window.low - back.open[row].window.low
            for row in self._rows
        ]
        is_small = max(prod(self._radices), 4 * ranged.largest_number()) < WORD_LIMIT
        self._kind = np.int64 if is_small else object
        keys = np.zeros(len(half.counts), self._kind)
        for row, radix in zip(self._rows, self._radices):
            keys = keys * radix + half.heights[row].astype(self._kind)
        order, self._most = keys.argsort(), _most_sum(half.counts)
        self._keys = keys[order]
        self._sums = np.concatenate([[0], _within(half.counts[order], self._most).cumsum()])

    def count(self, half: _Half) -> int:
        """The number of solutions that begin with these states of the front."""
        first = last = np.zeros(len(half.counts), self._kind)
        fits = np.ones(len(first), bool)
        for row, radix, goal in zip(self._rows, self._radices, self._goals):
            least = goal - half.heights[row].astype(self._kind)
            most = least + self._slack[row]
            fits &= (least < radix) & (most >= 0)
            last = first * radix + most.clip(0, radix - 1)
            first = first * radix + least.clip(0, radix - 1)
        order = np.flatnonzero(fits)
        order = order[first[order].argsort()]  # sorted searches stay in the cache
        ways = self._sums[self._keys.searchsorted(last[order], side="right")]
        ways -= self._sums[self._keys.searchsorted(first[order])]
        most = self._most * _most_sum(half.counts)
        return int(_within(ways, most) @ _within(half.counts[order], most))


def _most_sum(counts: np.ndarray) -> int:
    return len(counts) * int(abs(counts).max(initial=0))


def _within(numbers: np.ndarray, most: int) -> np.ndarray:
    """The numbers, in a type that holds values up to `most`."""
    return numbers if most < WORD_LIMIT else numbers.astype(object)
