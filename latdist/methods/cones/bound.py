"""A proven bound on the count that no change of coordinates affects.

The slacks of any basis map the points one-to-one into a lattice of index D. Give each point one
cell of that lattice. The cells do not overlap, and they lie in the slacks' box or simplex once that
is widened by a cell's extent. So the count is at most that volume over D. Floating point only
chooses the basis.
"""

from math import factorial, floor, log2, prod

from latdist.geometry.dictionary import Dictionary
from latdist.geometry.lattices import reduced
from latdist.geometry.vectors import Rows
from latdist.methods.cones.polytope import root_of

_ROUNDS = 3
_PRECISION = 64  # of the slacks' relative scales


def count_bound(rows: Rows) -> int:
    point, frame = root_of(rows), root_of(rows)
    seen = [0] * len(rows)  # the largest slacks met so far
    proven: dict[int, int] = {}
    for round in range(_ROUNDS):
        if round:
            _tighten(frame, seen)
        for k in set(frame.basis) - proven.keys():
            proven[k] = floor(point.maximise({k: 1}))
            for other, row in zip(point.outside, point.slacks):
                seen[other] = max(seen[other], row[-1] // point.index)

    d, ranges = frame.dimension, [proven[k] for k in frame.basis]
    extents = [1] * d
    if frame.index > 1:
        cell = [[rows[k][j] for k in frame.basis] for j in range(d)]
        scales = _scales([most + 1 for most in ranges])
        cell = reduced(cell, [list(map(int.__mul__, edge, scales)) for edge in cell])
        extents = [sum(map(abs, side)) for side in zip(*cell)]
    sides = list(map(int.__add__, ranges, extents))
    scales = _scales(sides)
    reach = floor(point.maximise(dict(zip(frame.basis, scales))))
    reach += sum(map(int.__mul__, scales, extents))
    simplex = reach**d // (factorial(d) * prod(scales) * frame.index)
    return min(simplex, prod(sides) // frame.index, prod(most + 1 for most in ranges))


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
