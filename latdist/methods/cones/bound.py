"""A proven bound on the count that no change of coordinates affects.

The slacks of any basis map the points one-to-one into a lattice of index D. Give each point one
cell of that lattice. The cells do not overlap, and they lie in the slacks' box or simplex once that
is widened by a cell's extent. So the count is at most that volume over D. Floating point only
chooses the basis.
"""

from fractions import Fraction
from math import factorial, floor, log2, prod

from latdist.geometry.dictionary import Dictionary
from latdist.geometry.lattices import reduced
from latdist.geometry.vectors import Rows
from latdist.methods.cones.polytope import root_of

_ROUNDS = 3  # of choosing a basis from the slacks' ranges found so far
_PRECISION = 64  # the integer scale of the longest side; shorter sides get larger ones


class CountBound:
    """A bound for every dilation of a polytope. It is tightest near the given dilation."""

    def __init__(self, rows: Rows, dilation: int = 1) -> None:
        point, frame = root_of(rows), root_of(rows)
        seen = [0] * len(rows)  # the largest slacks met so far
        proven: dict[int, Fraction] = {}
        for round in range(_ROUNDS):
            if round:
                _tighten(frame, seen)
            for k in set(frame.basis) - proven.keys():
                proven[k] = point.maximise({k: 1})
                for other, row in zip(point.outside, point.slacks):
                    seen[other] = max(seen[other], dilation * row[-1] // point.index)

        self._index, self._ranges = frame.index, [proven[k] for k in frame.basis]
        ranges = [floor(dilation * most) for most in self._ranges]
        self._extents = [1] * frame.dimension
        if frame.index > 1:
            cell = [[rows[k][j] for k in frame.basis] for j in range(frame.dimension)]
            scales = _scales([most + 1 for most in ranges])
            cell = reduced(cell, [list(map(int.__mul__, edge, scales)) for edge in cell])
            self._extents = [sum(map(abs, side)) for side in zip(*cell)]
        self._scales = _scales(list(map(int.__add__, ranges, self._extents)))
        self._height = point.maximise(dict(zip(frame.basis, self._scales)))
        """Of the simplex: the greatest scaled sum of the slacks."""

    def at(self, dilation: int) -> int:
        """Every slack's maximum grows in proportion to the dilation."""
        ranges, d = [floor(dilation * most) for most in self._ranges], len(self._ranges)
        height = floor(dilation * self._height) + sum(map(int.__mul__, self._scales, self._extents))
        simplex = height**d // (factorial(d) * prod(self._scales) * self._index)
        box = prod(map(int.__add__, ranges, self._extents)) // self._index
        return min(simplex, box, prod(most + 1 for most in ranges))


def _scales(sides: list[int]) -> list[int]:
    return [_PRECISION * max(sides) // side for side in sides]


def _tighten(frame: Dictionary, ranges: list[int]) -> None:
    """Exchange inequalities for as long as that halves the volume of their box."""
    bits = [log2(most + 1) for most in ranges]
    while True:
        gain, row, column = max(
            (log2(abs(a)) - bits[k] + bits[frame.basis[column]], row, column)
            for row, (k, entries) in enumerate(zip(frame.outside, frame.slacks))
            for column, a in enumerate(entries[:-1])
            if a
        )
        if gain - log2(frame.index) < 1:
            return
        frame.pivot(row, column)
