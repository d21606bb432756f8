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


class Half(NamedTuple):
    """Some last states of one of the sweeps."""

    heights: dict[int, np.ndarray]
    """For each open row, the need less its window's `low`."""
    counts: np.ndarray


def half_of(states: np.ndarray, steps: Steps) -> Half:
    counts = signed_counts(states, steps.words, steps.is_signed)
    return Half({row: read_field(states, own.field) for row, own in steps.open.items()}, counts)


class Halves:
    """The two sweeps, and the keys by which their last states are matched."""

    def __init__(self, ranged: Ranged, front: Steps, back: Steps) -> None:
        self.ranged, self.front, self.back = ranged, front, back
        self._rows = sorted(back.open, key=lambda row: ranged.slack[row] > 0)
        self._radices = [back.open[row].window.ceiling + 1 for row in self._rows]
        self._goals = [
            ranged.system.y[row] - front.open[row].window.low - back.open[row].window.low
            for row in self._rows
        ]
        self.key_limit = prod(self._radices)
        is_small = max(self.key_limit, 4 * ranged.largest_number()) < WORD_LIMIT
        self.kind = np.int64 if is_small else object

    def keys(self, half: Half) -> np.ndarray:
        """Of states of the back."""
        keys = np.zeros(len(half.counts), self.kind)
        for row, radix in zip(self._rows, self._radices):
            keys = keys * radix + half.heights[row].astype(self.kind)
        return keys

    def runs(self, half: Half) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The places of the front's states that any key fits, and the first and last such keys."""
        first = last = np.zeros(len(half.counts), self.kind)
        fits = np.ones(len(first), bool)
        for row, radix, goal in zip(self._rows, self._radices, self._goals):
            least = goal - half.heights[row].astype(self.kind)
            most = least + self.ranged.slack[row]
            fits &= (least < radix) & (most >= 0)
            last = first * radix + most.clip(0, radix - 1)
            first = first * radix + least.clip(0, radix - 1)
        places = np.flatnonzero(fits)
        return places, first[places], last[places]


def meeting_count(halves: Halves, is_compiled: bool, memory: int) -> int:
    """If the back's states come in several batches, the front is swept again for each."""
    ranged, front, back = halves.ranged, halves.front, halves.back
    if not is_compiled:
        meetings = (Meeting(halves, half) for half in _plain_halves(back, memory))
        return sum(
            meeting.count(half) for meeting in meetings for half in _plain_halves(front, memory)
        )
    total, most = 0, max(_LEAST_STATES, memory // MEETING_BYTES)
    for batch in SweepRun(VariableStepper(back, memory // 3), merges=False).last_states():
        for states in slices(batch, most):
            meeting = Meeting(halves, half_of(states, back))

            def value(batch: np.ndarray, meeting: Meeting = meeting) -> int:
                return sum(meeting.count(half_of(each, front)) for each in slices(batch, most // 2))

            def name(states: np.ndarray = states) -> str:
                digest = hashlib.sha256(states.data).hexdigest()
                return f"{digest} {ranged.system.y} {ranged.slack} {back.open} {front.open}"

            total += SweepRun(VariableStepper(front, memory // 3), merges=False).total(value, name)
    return total


def _plain_halves(steps: Steps, memory: int) -> Iterator[Half]:
    fields = {row: own.field for row, own in steps.open.items()}
    for states in plain.last_states(steps, memory // 2):
        keys, counts = np.array(list(states), object), np.array(list(states.values()), object)
        yield Half({row: keys >> place & mask for row, (place, mask) in fields.items()}, counts)


class Meeting:
    def __init__(self, halves: Halves, half: Half) -> None:
        """Sort `half`, the states of the back, for look-up."""
        self._halves, keys = halves, halves.keys(half)
        order, self._most = keys.argsort(), _most_sum(half.counts)
        self._keys = keys[order]
        self._sums = np.concatenate([[0], _within(half.counts[order], self._most).cumsum()])

    def count(self, half: Half) -> int:
        """The number of solutions that begin with these states of the front."""
        places, first, last = self._halves.runs(half)
        order = first.argsort()  # sorted searches stay in the cache
        ways = self._sums[self._keys.searchsorted(last[order], side="right")]
        ways -= self._sums[self._keys.searchsorted(first[order])]
        most = self._most * _most_sum(half.counts)
        return int(_within(ways, most) @ _within(half.counts[places[order]], most))


def summable(counts: np.ndarray) -> np.ndarray:
    """In a type that holds any sum of them."""
    return _within(counts, _most_sum(counts))


def _most_sum(counts: np.ndarray) -> int:
    return len(counts) * int(abs(counts).max(initial=0))


def _within(numbers: np.ndarray, most: int) -> np.ndarray:
    """The numbers, in a type that holds values up to `most`."""
    return numbers if most < WORD_LIMIT else numbers.astype(object)
