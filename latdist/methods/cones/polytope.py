"""A system as inequalities on Z^d, with a feasible basis last."""

from math import floor

from latdist.geometry.dictionary import Dictionary
from latdist.geometry.lattices import in_coordinates, integer_solutions, reduced
from latdist.geometry.ranges import Empty, Halfspace, Range
from latdist.geometry.redundancy import needed
from latdist.geometry.vectors import Rows
from latdist.planner import rates
from latdist.problems.systems.system import System

_MOST_PRUNING_SECONDS = 1.0


def inequalities(system: System) -> Rows:
    """The rows of B x ≤ b; none for a single point. Raises Empty if it proves infeasible."""
    equations = [Range(row, y, y) for row, y in zip(system.rows, system.y)]
    origin, basis = integer_solutions(equations, len(system.columns))
    basis = basis and reduced(basis)
    bounds = [
        Halfspace(((variable, sign),), limit)
        for variable, column in enumerate(system.columns)
        for sign, limit in ((-1, 0), (1, column.upper))
        if limit is not None
    ]
    sides = in_coordinates(bounds, origin, basis)
    # Rounding to the lattice keeps every integer point, and lowers the cones' indices.
    rows = tuple((*normal, floor(limit)) for normal, limit in sides.items())
    return rooted(rows) if basis else ()


def rooted(rows: Rows) -> Rows:
    return rooted_at(rows)[0]


def rooted_at(rows: Rows) -> tuple[Rows, list[int]]:
    """Drop redundant rows, put a feasible basis last, and move the origin next to its vertex, which
    keeps the right-hand sides as small as the polytope. Returns that origin too. Raises Empty."""
    root = Dictionary(rows)
    if not root.become_feasible():
        raise Empty
    pivots = _MOST_PRUNING_SECONDS / (rates.EXACT_ENTRY / 3 * len(rows) * root.dimension)
    if len(rows) < pivots:
        rows = tuple(rows[k] for k in needed(root, pivots))
        root = Dictionary(rows)
        root.become_feasible()
    near = [row[-1] // root.index for row in root.coordinates]
    moved = [(*row[:-1], row[-1] - sum(map(int.__mul__, row, near))) for row in rows]
    return tuple(moved[k] for k in (*sorted(root.outside), *root.basis)), near


def root_of(rows: Rows) -> Dictionary:
    return Dictionary(rows, range(len(rows) - len(rows[0]) + 1, len(rows)))
