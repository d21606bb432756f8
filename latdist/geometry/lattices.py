"""The integer solutions of equations, by Hermite's normal form, and short bases by LLL."""

from collections.abc import Iterable
from fractions import Fraction
from math import gcd

from flint import fmpz_mat

from latdist.geometry.ranges import Empty, Halfspace, Range
from latdist.geometry.vectors import Entries

LatticeVector = list[int]


def homogeneous_solutions(
    equations: list[Range], size: int
) -> tuple[int, LatticeVector, list[LatticeVector]]:
    """The least k > 0 for which A x = k y has an integer solution, one such x, and a basis of the
    integer kernel of A. Raises Empty if there is no such k."""
    # The lattice of (A x − k y, k, x) has the vectors (0, k, x) last in its Hermite form.
    dense = [dict(row.entries) for row in equations]
    generators = [[-(row.low or 0) for row in equations] + [1] + [0] * size]
    generators += [
        [row.get(v, 0) for row in dense] + [0] + [int(v == w) for w in range(size)]
        for v in range(size)
    ]
    count = len(equations)
    solutions = [row[count:] for row in rows_of(fmpz_mat(generators).hnf()) if not any(row[:count])]
    if not solutions or not solutions[0][0]:
        raise Empty
    return solutions[0][0], solutions[0][1:], [row[1:] for row in solutions[1:]]


def integer_solutions(
    equations: list[Range], size: int
) -> tuple[LatticeVector, list[LatticeVector]]:
    """One solution of A x = y and a basis of the integer kernel of A. Raises Empty."""
    step, origin, basis = homogeneous_solutions(equations, size)
    if step != 1:
        raise Empty
    return origin, basis


def in_coordinates(
    sides: Iterable[Halfspace], origin: LatticeVector, basis: list[LatticeVector]
) -> dict[tuple[int, ...], Fraction]:
    """The sides as {primitive normal: limit} in the coordinates t of x = origin + t·basis. Raises
    Empty if a side that does not depend on t fails."""
    limits: dict[tuple[int, ...], Fraction] = {}
    for entries, limit, _ in sides:
        normal, room = [dot(entries, vector) for vector in basis], limit - dot(entries, origin)
        if divisor := gcd(*normal):
            key, own = tuple(a // divisor for a in normal), Fraction(room, divisor)
            limits[key] = min(own, limits.get(key, own))
        elif room < 0:
            raise Empty
    return limits


def rows_of(matrix: fmpz_mat) -> list[LatticeVector]:
    return [list(map(int, row)) for row in matrix.tolist()]


def dot(entries: Entries, vector: LatticeVector) -> int:
    return sum(a * vector[variable] for variable, a in entries)


def reduced(
    basis: list[LatticeVector], images: list[LatticeVector] | None = None
) -> list[LatticeVector]:
    """An LLL-reduced basis of the same lattice. Given the basis's images under a linear map, it is
    the images that become short."""
    if images is None:
        return rows_of(fmpz_mat(basis).lll())
    _, transform = fmpz_mat(images).lll(transform=True)
    return rows_of(transform * fmpz_mat(basis))
