"""The validated, immutable problem."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Literal, NamedTuple

from latdist.errors import InputError
from latdist.geometry.vectors import Entries, Rows
from latdist.limits import MAX_ROWS, MAX_VARIABLES
from latdist.problems.polynomials import Expression, Objective
from latdist.problems.views import VARIABLES, View

Number = int | Fraction
Relation = Literal["=", "<=", ">=", "<", ">"]


class Constraint(NamedTuple):
    """entries · x = y, or ≤ y if it is not an equation."""

    entries: Entries
    y: int
    is_equation: bool = True


class Remark(NamedTuple):
    """What to say if a question uses one of a file's items, or if it does not."""

    item: Literal["objective", "polynomial"]
    is_used: bool
    text: str


@dataclass(frozen=True, repr=False)
class Problem:
    """A polyhedron whose integer points are to be counted, each with weight ∏ w_l^(x_l).

    Make one with `polytope`, `tables`, `matchings`, `graphs`, `permanent` or `read`. Its fields are
    private.
    """

    constraints: tuple[Constraint, ...]
    lower: tuple[int | None, ...]
    upper: tuple[int | None, ...]
    weights: tuple[int, ...]
    strict: tuple[int, ...] = ()
    """The rows that were given with <, and whose y is therefore 1 less."""
    denominator: int = 1
    """The weighted count is divided by this, which allows for fractional weights."""
    points: Rows = ()
    """If there are any, it is their hull, and has neither rows nor bounds. Each is (q·x, q), in
    lowest terms. `hulls.with_facets` gives the same polytope by its rows."""
    auxiliary: int = field(default=0, compare=False)
    """So many of the last variables are the reader's own, and no coordinates. It is not stored."""
    objective: Objective | str | None = field(default=None, compare=False)
    """A model's, or why it cannot be used. A question that uses it stores a copy."""
    named: Mapping[str, Expression] = field(default_factory=dict, compare=False)
    """Other expressions that its file has names for, likewise."""
    remarks: tuple[Remark, ...] = field(default=(), compare=False)
    view: View = field(default=VARIABLES, compare=False)
    """How its points and variables are shown. It is not stored."""
    suspicion: str | None = field(default=None, compare=False)
    """The reader's hint that the file may have been meant another way. It is shown if the
    polyhedron is unbounded or has a single point, and is not stored."""

    @property
    def variables(self) -> int:
        return len(self.lower)

    @cached_property
    def digest(self) -> str:
        """A hash of the problem. It starts the name of a job folder that latdist makes for it."""

        def words(numbers: Sequence[int | None]) -> str:
            return ",".join("" if number is None else f"{number:x}" for number in numbers)

        lines = [words(self.lower), words(self.upper), words(self.weights)]
        for entries, y, is_equation in self.constraints:
            lines.append(
                words([is_equation, y, *(number for entry in entries for number in entry)])
            )
        if self.strict or self.denominator != 1:
            lines.append(words([self.denominator, *self.strict]))
        lines += map(words, self.points)
        return hashlib.sha256("\n".join(lines).encode()).hexdigest()

    def __repr__(self) -> str:
        given = f"{len(self.points)} points" if self.points else f"{len(self.constraints)} rows"
        return f"<latdist.Problem: {given}, {self.variables} variables>"


def check_size(rows: int, variables: int) -> None:
    if variables > MAX_VARIABLES:
        raise InputError(f"there are more variables than the limit of {MAX_VARIABLES:,}")
    if rows > MAX_ROWS:
        raise InputError(f"there are more rows than the limit of {MAX_ROWS:,}")


def constraint(entries: Sequence[tuple[int, Number]], relation: Relation, y: Number) -> Constraint:
    """Clear the denominators. Nothing is rounded, so the real polyhedron stays as it is, except
    that a strict inequality is tightened by 1."""
    scale = lcm(y.denominator, *(a.denominator for _, a in entries))
    if relation[0] == ">":
        scale = -scale
    whole = tuple((variable, int(a * scale)) for variable, a in entries if a)
    return Constraint(whole, int(y * scale) - (relation in ("<", ">")), relation == "=")


def build_problem(
    variables: int,
    constraints: Sequence[Constraint],
    lower: Sequence[Number | None] | None = None,
    upper: Sequence[Number | None] | None = None,
    weights: Sequence[int] | None = None,
) -> Problem:
    """By default every variable is nonnegative, with no upper bound and weight 1."""
    check_size(len(constraints), variables)
    rows = list(constraints)

    def whole(bounds: Sequence[Number | None], relation: Relation) -> tuple[int | None, ...]:
        # A fractional bound becomes a row: rounding it would change the polytope's dilations.
        for variable, bound in enumerate(bounds):
            if bound is not None and bound.denominator != 1:
                rows.append(constraint([(variable, 1)], relation, bound))
        return tuple(None if b is None or b.denominator != 1 else int(b) for b in bounds)

    for variable, (weight, least) in enumerate(zip(weights or (), lower or ())):
        if weight != 1 and (least is None or least < 0):
            raise InputError(f"{VARIABLES.name(variable)} has a weight, so it must be at least 0")
    lower_bounds = (0,) * variables if lower is None else whole(lower, ">=")
    upper_bounds = (None,) * variables if upper is None else whole(upper, "<=")
    return Problem(tuple(rows), lower_bounds, upper_bounds, tuple(weights or (1,) * variables))
