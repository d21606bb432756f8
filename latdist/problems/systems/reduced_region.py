"""New integer coordinates in which a thin or skewed polytope nearly fills its box.

The equations' integer solutions are x = x0 + B·t, by Hermite's normal form. With each inequality
scaled by its width over the polytope, LLL reduction of B makes every t_i take few values, as in
Aardal, Hurkens and Lenstra's reformulation. Both steps are unimodular, so the count is kept.
"""

from typing import NamedTuple

from latdist.geometry.lattices import LatticeVector, dot, integer_solutions, reduced
from latdist.geometry.ranges import Empty, Range
from latdist.geometry.simplex import Simplex
from latdist.problems.systems.region import Region

_PRECISION = 1 << 20  # of the scaling, which only affects how good the coordinates are


class Reduced(NamedTuple):
    region: Region
    origin: LatticeVector
    basis: list[LatticeVector]


def reduced_region(region: Region) -> Reduced:
    """The region must be bounded and have no weights."""
    size = len(region.lower)
    bounds = [Range(((v, 1),), *ends) for v, ends in enumerate(zip(region.lower, region.upper))]
    rows = _with_both_ends(
        region, [row for row in (*region.rows, *bounds) if row[1:] != (None, None)]
    )
    origin, basis = integer_solutions([row for row in rows if row.low == row.high], size)
    rows = [row for row in rows if row.low != row.high]
    if basis:
        widths = [(row.high or 0) - (row.low or 0) for row in rows]
        scales = [_PRECISION * max(widths) // width for width in widths]
        images = [[s * dot(row.entries, b) for row, s in zip(rows, scales)] for b in basis]
        basis = reduced(basis, images)[::-1]  # the narrowest direction first

    def moved(row: Range) -> Range:
        entries = tuple((i, a) for i, b in enumerate(basis) if (a := dot(row.entries, b)))
        offset = dot(row.entries, origin)
        return Range(entries, (row.low or 0) - offset, (row.high or 0) - offset)

    free: list[int | None] = [None] * len(basis)
    new = Region.tidied(list(map(moved, rows)), free, list(free), (1,) * len(basis))
    return Reduced(new, origin, basis)


def _with_both_ends(region: Region, rows: list[Range]) -> list[Range]:
    simplex = Simplex(region.rows, region.lower, region.upper)
    if not simplex.find_point():
        raise Empty
    ranges = [
        Range(e, -simplex.integer_limit(e, -1), simplex.integer_limit(e, 1)) for e, _, _ in rows
    ]
    if any((row.low or 0) > (row.high or 0) for row in ranges):
        raise Empty
    return ranges
