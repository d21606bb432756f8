"""The integer solutions of equations, by Hermite's normal form, and short bases by LLL."""

from flint import fmpz_mat

from latdist.geometry.ranges import Empty, Range
from latdist.geometry.vectors import Entries

LatticeVector = list[int]


def homogeneous_solutions(
    equations: list[Range], size: int
) -> tuple[int, LatticeVector, list[LatticeVector]]:
    """The least multiple of the right-hand sides that has an integer solution, one such solution,
    and a basis of the differences. Raises Empty if there is none."""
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
    """One solution and a basis of the differences. Raises Empty."""
    step, origin, basis = homogeneous_solutions(equations, size)
    if step != 1:
        raise Empty
    return origin, basis


def rows_of(matrix: fmpz_mat) -> list[LatticeVector]:
    return [list(map(int, row)) for row in matrix.tolist()]


def dot(entries: Entries, vector: LatticeVector) -> int:
    return sum(a * vector[variable] for variable, a in entries)


def reduced(
    basis: list[LatticeVector], images: list[LatticeVector] | None = None
) -> list[LatticeVector]:
    """The same lattice, in a basis whose vectors or their images are short, the shortest first."""
    if images is None:
        return rows_of(fmpz_mat(basis).lll())
    _, transform = fmpz_mat(images).lll(transform=True)
    return rows_of(transform * fmpz_mat(basis))
