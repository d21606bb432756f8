"""New integer coordinates in which a thin or skewed polytope nearly fills its box.

The equations' integer solutions are x = x0 + B·t, by Hermite's normal form. With each inequality
scaled by its width over the polytope, LLL reduction of B makes every t_i take few values, as in
Aardal, Hurkens and Lenstra's reformulation. Both steps are unimodular, so the count is kept.
"""

from flint import fmpz_mat

from latdist.planning.propagation import Empty, Range
from latdist.planning.region import Region
from latdist.planning.simplex import Simplex
from latdist.system import Entries

_PRECISION = 1 << 20  # of the scaling, which only affects how good the coordinates are

Vector = list[int]


def reduced_region(region: Region) -> Region:
    """The region must be bounded and have no weights."""
    size = len(region.lower)
    bounds = [Range(((v, 1),), *ends) for v, ends in enumerate(zip(region.lower, region.upper))]
    rows = _with_both_ends(
        region, [row for row in (*region.rows, *bounds) if row[1:] != (None, None)]
    )
    origin, basis = _solve([row for row in rows if row.low == row.high], size)
    rows = [row for row in rows if row.low != row.high]
    if basis:
        widths = [(row.high or 0) - (row.low or 0) for row in rows]
        scales = [_PRECISION * max(widths) // width for width in widths]
        images = [[s * _dot(row.entries, b) for row, s in zip(rows, scales)] for b in basis]
        _, transform = fmpz_mat(images).lll(transform=True)
        basis = _rows(transform * fmpz_mat(basis))[::-1]  # the narrowest direction first

    def moved(row: Range) -> Range:
        entries = tuple((i, a) for i, b in enumerate(basis) if (a := _dot(row.entries, b)))
        offset = _dot(row.entries, origin)
        return Range(entries, (row.low or 0) - offset, (row.high or 0) - offset)

    free: list[int | None] = [None] * len(basis)
    return Region.tidied(list(map(moved, rows)), free, list(free), (1,) * len(basis))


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


def _solve(equations: list[Range], size: int) -> tuple[Vector, list[Vector]]:
    """One integer solution, and a basis of the differences between solutions."""
    # The lattice of (A x − k y, k, x) has the vectors (0, k, x) last in its Hermite form.
    dense = [dict(row.entries) for row in equations]
    generators = [[-(row.low or 0) for row in equations] + [1] + [0] * size]
    generators += [
        [row.get(v, 0) for row in dense] + [0] + [int(v == w) for w in range(size)]
        for v in range(size)
    ]
    count = len(equations)
    solutions = [row[count:] for row in _rows(fmpz_mat(generators).hnf()) if not any(row[:count])]
    if not solutions or solutions[0][0] != 1:
        raise Empty
    return solutions[0][1:], [row[1:] for row in solutions[1:]]


def _rows(matrix: fmpz_mat) -> list[Vector]:
    return [[int(value) for value in row] for row in matrix.tolist()]


def _dot(entries: Entries, vector: Vector) -> int:
    return sum(a * vector[variable] for variable, a in entries)
