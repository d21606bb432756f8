"""An envelope for rejection sampling that leans towards the side of one row that has the points.

For the row a·x ≤ y, a variable's values come in steps of equal width, and the step that starts at
x has an integer weight W ≥ 2^(40 − β·a·x). So every point of the polytope has ∏ W ≥ 2^(40 n − β·y),
and keeping it with probability that bound over ∏ W makes all points equally likely. Floating point
only chooses β and the weights: each is rounded up by more than its error, and the bound down.

An equation's widest variable is not drawn, but solved for.
"""

from math import floor, prod

import numpy as np

from latdist.problems.points.chance import Chance
from latdist.problems.points.space import kind_for
from latdist.problems.systems.ranged import Ranged

MOST_NUMBER = 10**100
"""So that their squares fit floats."""
_BITS = 40
_TAIL = 2  # the weight of every step past the table, which ends where 2^(40 − β·a·x) < 1
_MOST_RATE = 20  # the most that β·y may be, for each variable


class TiltedBox:
    def __init__(self, ranged: Ranged) -> None:
        """Its numbers must be below `MOST_NUMBER`."""
        self._kind = kind_for(2 * ranged.largest_number())
        self._caps = np.array(ranged.system.caps, self._kind)
        entries, self._y, is_equation = _tightest(ranged)
        self._a = np.array(entries, self._kind)
        sizes, caps, count = abs(self._a), self._caps, len(self._caps)
        widest = max(range(count), key=lambda v: (sizes[v] > 0, -sizes[v], caps[v]))
        self._solved = widest if is_equation else None
        self._rate = _rate(sizes.astype(float), caps.astype(float), float(self._y))
        self._widths, self._tables = [], []
        for a, cap in zip(sizes.tolist(), caps.tolist()):
            fall = self._rate * a
            width = max(1, int(min((cap + 1) // (4 * count), 1 / (fall * count) if fall else cap)))
            steps = cap // width + 1
            listed = min(steps, int(_BITS / (fall * width)) + 2) if fall else steps
            weights = (
                np.ceil(np.exp2(_BITS - fall * width * np.arange(listed))).astype(np.int64) + 1
            )
            self._widths.append(width)
            self._tables.append((weights, weights.cumsum(), steps - listed))

    def draw(self, chance: Chance, tries: int) -> tuple[np.ndarray, np.ndarray]:
        """Points of the box, and the weight of each value."""
        values = np.zeros((tries, len(self._caps)), self._kind)
        weights = np.zeros(values.shape, np.int64)
        for v, (width, (own, ends, tail)) in enumerate(zip(self._widths, self._tables)):
            ranks = chance.below(np.full(tries, int(ends[-1]) + _TAIL * tail))
            steps = ends.searchsorted(ranks, "right")
            weights[:, v] = np.append(own, _TAIL)[steps]
            steps = (steps + np.maximum(ranks - ends[-1], 0) // _TAIL).astype(self._kind)
            values[:, v] = steps * width + chance.below(np.full(tries, width, self._kind))
        is_in_box = (values <= self._caps).all(axis=1)  # so that no sum below can overflow
        values, weights = values[is_in_box], weights[is_in_box]
        if (solved := self._solved) is not None:
            values[:, solved], weights[:, solved] = 0, 1 << _BITS
            values[:, solved] = (self._y - values @ abs(self._a)) // abs(self._a[solved])
        is_outside = ((values < 0) | (values > self._caps)).any(axis=1)
        values = np.where(self._a < 0, self._caps - values, values)
        return values[~is_outside], weights[~is_outside]

    def keeps(self, weights: np.ndarray, chance: Chance) -> np.ndarray:
        """For points of the polytope: which of them to keep."""
        exponent = _BITS * len(self._caps) - self._rate * self._y - 1e-6
        bound = floor(2 ** (_BITS + exponent % 1)) << floor(exponent) >> _BITS
        return (
            chance.below(list(map(prod, weights.tolist()))) < bound
            if len(weights)
            else np.zeros(0, bool)
        )


def _tightest(ranged: Ranged) -> tuple[list[int], int, bool]:
    """The side a·x ≤ y that the box's centre oversteps by the most standard deviations. Its y is
    for |a|, with each variable of a negative entry measured down from its cap."""
    (system, slack), sides = ranged, []
    for row, y, room in zip(system.rows, system.y, slack):
        terms = [a * system.caps[v] for v, a in row]
        spread = max(1, sum(term * term for term in terms)) ** 0.5
        for sign, limit in ((1, y), (-1, room - y)):
            least = sum(min(sign * term, 0) for term in terms)
            sides.append(
                ((sign * sum(terms) / 2 - limit) / spread, sign, row, limit - least, not room)
            )
    _, sign, row, y, is_equation = max(sides)
    entries = dict(row)
    return [sign * entries.get(v, 0) for v in range(len(system.caps))], y, is_equation


def _rate(sizes: np.ndarray, caps: np.ndarray, y: float) -> float:
    """The β at which the row's mean is about y, by bisection."""

    def mean(rate: float) -> float:
        fall = np.clip(np.log(2) * rate * sizes, 1e-7 / (caps + 1), 500)
        return sizes @ (
            1 / np.expm1(fall) - (caps + 1) / np.expm1(np.minimum(fall * (caps + 1), 500))
        )

    low, high = 0.0, _MOST_RATE * len(sizes) / max(y, 1)
    for _ in range(30):
        low, high = (
            ((low + high) / 2, high) if mean((low + high) / 2) > y else (low, (low + high) / 2)
        )
    return low
