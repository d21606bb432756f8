"""A system as inequalities on Z^d, with a feasible basis last."""

from math import gcd

from latdist.geometry.dictionary import Dictionary
from latdist.geometry.lattices import integer_solutions, reduced
from latdist.geometry.ranges import Empty, Range
from latdist.geometry.redundancy import needed
from latdist.geometry.vectors import Rows
from latdist.problems.systems.system import System

_MOST_PRUNING = 2_000_000  # entries, about a second of pivots


def inequalities(system: System) -> Rows:
    """None are left if there is a single point. Raises Empty if that shows there is no point."""
    equations = [Range(row, y, y) for row, y in zip(system.rows, system.y)]
    origin, basis = integer_solutions(equations, len(system.columns))
    basis = basis and reduced(basis)
    sides: dict[tuple[int, ...], int] = {}
    for variable, (start, column) in enumerate(zip(origin, system.columns)):
        normal = [vector[variable] for vector in basis]
        room = [(-1, start)] + ([] if column.upper is None else [(1, column.upper - start)])
        for sign, limit in room:
            # Rounding to the lattice keeps every integer point, and lowers the cones' indices.
            if divisor := gcd(*normal):
                key = tuple(sign * a // divisor for a in normal)
                sides[key] = min(limit // divisor, sides.get(key, limit // divisor))
            elif limit < 0:
                raise Empty
    return rooted(tuple((*normal, limit) for normal, limit in sides.items())) if basis else ()


def rooted(rows: Rows) -> Rows:
    """With the origin next to the root, the right-hand sides are as small as the polytope."""
    root = Dictionary(rows)
    if not root.become_feasible():
        raise Empty
    if len(rows) ** 2 * root.dimension < _MOST_PRUNING:
        rows = tuple(rows[k] for k in needed(root))
        root = Dictionary(rows)
        root.become_feasible()
    near = [row[-1] // root.index for row in root.coordinates]
    moved = [(*row[:-1], row[-1] - sum(map(int.__mul__, row, near))) for row in rows]
    return tuple(moved[k] for k in (*sorted(root.outside), *root.basis))


def root_of(rows: Rows) -> Dictionary:
    return Dictionary(rows, range(len(rows) - len(rows[0]) + 1, len(rows)))
