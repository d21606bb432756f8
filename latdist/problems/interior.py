"""A polytope's dimension and relative interior, by exact linear programming."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product

from latdist.errors import InputError
from latdist.geometry.linear import Combination, extend_echelon
from latdist.geometry.simplex import Ray, Simplex
from latdist.limits import MAX_LP_CELLS
from latdist.problems.problem import Problem
from latdist.problems.systems.region import ranges_of, unbounded

Side = tuple[int, int]
"""An inequality: (unknown, −1 for its lower bound or 1 for its upper). Rows follow the
variables."""


def closure(problem: Problem) -> Problem:
    """The problem with ≤ in place of every <."""
    rows = list(problem.constraints)
    for row in problem.strict:
        rows[row] = rows[row]._replace(y=rows[row].y + 1)
    return replace(problem, constraints=tuple(rows), strict=())


def dilated(problem: Problem, t: int, strict: frozenset[Side] = frozenset()) -> Problem:
    """t·P, without the points on the `strict` sides. In integers, a < b is a ≤ b − 1."""

    def moved(value: int | None, side: Side) -> int | None:
        return None if value is None else t * value - side[1] * (side in strict)

    strict |= {(problem.variables + row, 1) for row in problem.strict}
    rows = enumerate(closure(problem).constraints, problem.variables)
    return replace(
        problem,
        strict=(),
        constraints=tuple(row._replace(y=t * row.y - ((key, 1) in strict)) for key, row in rows),
        lower=tuple(moved(value, (key, -1)) for key, value in enumerate(problem.lower)),
        upper=tuple(moved(value, (key, 1)) for key, value in enumerate(problem.upper)),
    )


@dataclass(frozen=True)
class Geometry:
    problem: Problem
    dimension: int
    """−1 if the polytope is empty."""
    proper: frozenset[Side]
    """The inequalities that some point satisfies strictly."""

    def at(self, t: int) -> Problem:
        """t·P, or for negative t the relative interior of −t·P."""
        return dilated(self.problem, abs(t), self.proper if t < 0 else frozenset())


def geometry_of(problem: Problem) -> Geometry:
    """The geometry of the problem's closure, or dimension −1 if the problem has no real point."""
    if problem.strict:
        closed = geometry_of(closure(problem))
        has_point = all((problem.variables + row, 1) in closed.proper for row in problem.strict)
        return closed if has_point else Geometry(problem, -1, frozenset())
    rows, variables = problem.constraints, problem.variables
    if len(rows) * variables > MAX_LP_CELLS:
        raise InputError(
            f"the system is past the limit for linear programming ({MAX_LP_CELLS:,} rows × "
            "variables)"
        )
    simplex = Simplex(ranges_of(problem), problem.lower, problem.upper)
    if not simplex.find_point():
        return Geometry(problem, -1, frozenset())
    ends = {-1: simplex.lower, 1: simplex.upper}
    sides = {(key, sign) for sign in ends for key, end in enumerate(ends[sign]) if end is not None}
    _check_bounded(simplex, problem, sides)
    tight = set(sides)
    while True:  # maximise the total slack of those not yet seen slack, until none is
        simplex.maximise((key, -sign) for key, sign in tight)
        slack = {(key, sign) for key, sign in tight if simplex.values[key] != ends[sign][key]}
        tight -= slack
        if not slack:
            break
    # Opposite sides cancel in that total, but unless they coincide one of them was seen slack.
    return Geometry(problem, variables - _rank(problem, tight), frozenset(sides - tight))


def _check_bounded(simplex: Simplex, problem: Problem, sides: set[Side]) -> None:
    """Raise UnboundedError if there is a ray. No slack falls along one, so if the total slack is
    bounded, a ray is parallel to every side; normals of full rank rule that out."""
    with suppress(Ray):
        simplex.maximise((key, -sign) for key, sign in sides)
        if _rank(problem, sides) == problem.variables:
            return
    for key, sign in product(range(problem.variables), (1, -1)):
        try:
            simplex.maximise([(key, sign)])
        except Ray:
            raise unbounded(problem.view.name(key), sign) from None


def _rank(problem: Problem, sides: set[Side]) -> int:
    """The rank of the sides' normals."""
    variables, span = problem.variables, dict[int, Combination]()
    for key in sorted({key for key, _ in sides}):
        if len(span) == variables:
            break
        row = ((key, 1),) if key < variables else problem.constraints[key - variables].entries
        extend_echelon(span, dict(row))
    return len(span)
