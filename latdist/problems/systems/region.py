"""A problem's integer points as ranges on rows and variables, and a proven box around them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import gcd

from latdist.errors import InputError, UnboundedError
from latdist.geometry.propagation import propagate
from latdist.geometry.ranges import Bounds, Empty, Range
from latdist.geometry.vectors import Entries
from latdist.limits import MAX_LP_CELLS
from latdist.problems.problem import Constraint, Problem
from latdist.problems.views import VARIABLES, View

_QUICK_LP_CELLS = 4000  # rows × variables up to which tightening by LP costs next to nothing
_FEW_VARIABLES = 16


@dataclass
class Region:
    rows: list[Range]
    """Each has at least two coprime entries, the first positive, and no two are parallel."""
    lower: Bounds
    upper: Bounds
    weights: tuple[int, ...]
    view: View = VARIABLES

    @staticmethod
    def of(problem: Problem) -> "Region":
        bounds = list(problem.lower), list(problem.upper)
        region = Region.tidied(ranges_of(problem), *bounds, problem.weights)
        return replace(region, view=problem.view)

    @staticmethod
    def tidied(
        rows: list[Range], lower: Bounds, upper: Bounds, weights: tuple[int, ...]
    ) -> "Region":
        """Divide each row by its gcd and round its ends inwards, merge parallel rows, and turn
        rows of one entry into bounds. Raises Empty."""
        joined: dict[Entries, tuple[int | None, int | None]] = {}
        for entries, low, high in rows:
            if not entries:
                if (low or 0) > 0 or (high or 0) < 0:
                    raise Empty
                continue
            divisor = gcd(*(a for _, a in entries))
            if entries[0][1] < 0:
                divisor, low, high = -divisor, high, low
            if divisor != 1:
                entries = tuple((variable, a // divisor) for variable, a in entries)
            new = (
                None if low is None else -(-low // divisor),
                None if high is None else high // divisor,
            )
            if len(entries) == 1:
                variable = entries[0][0]
                lower[variable], upper[variable] = _meet((lower[variable], upper[variable]), new)
            else:
                joined[entries] = _meet(joined.get(entries, (None, None)), new)
        for variable, weight in enumerate(weights):
            limit = (None, None if weight else 0)  # with weight 0, only x = 0 contributes
            lower[variable], upper[variable] = _meet((lower[variable], upper[variable]), limit)
        return Region(
            [Range(entries, *ends) for entries, ends in joined.items()], lower, upper, weights
        )

    @property
    def is_worth_reducing(self) -> bool:
        """Whether to try LLL-reduced coordinates. With entries ±1 there is nothing to reduce, but
        solving the equations still helps if it leaves only a few variables."""
        is_skewed = any(abs(a) > 1 for row in self.rows for _, a in row.entries)
        free = len(self.lower) - sum(row.low == row.high for row in self.rows)
        return (is_skewed or free <= _FEW_VARIABLES) and set(self.weights) == {1}

    def pin_loose_variable(self) -> str | None:
        """Fix every unbounded variable that meets no row, and return the first one's name."""
        used = {variable for row in self.rows for variable, _ in row.entries}
        name = None
        for variable, (low, high) in enumerate(zip(self.lower, self.upper)):
            if variable not in used and (low is None or high is None):
                name = name or self.view.name(variable)
                self.lower[variable] = self.upper[variable] = (high or 0) if low is None else low
        return name

    def box(self) -> tuple[list[int], list[int]]:
        """Finite bounds that every integer point obeys."""
        lower, upper = list(self.lower), list(self.upper)
        propagate(self.rows, lower, upper)
        cells = len(self.rows) * len(lower)
        mixed = None in self.lower or any(a < 0 for row in self.rows for _, a in row.entries)
        if None in lower or None in upper or (mixed and 0 < cells <= _QUICK_LP_CELLS):
            if cells > MAX_LP_CELLS:
                raise InputError(
                    "the rows do not bound the variables one at a time, and the system is past the "
                    f"limit for linear programming ({MAX_LP_CELLS:,} rows × variables): give bounds"
                )
            self._tighten_by_lp(lower, upper, every=cells <= _QUICK_LP_CELLS)
        return [low or 0 for low in lower], [high or 0 for high in upper]

    def _tighten_by_lp(self, lower: Bounds, upper: Bounds, every: bool) -> None:
        from latdist.geometry.simplex import Ray, Simplex

        simplex = Simplex(self.rows, lower, upper)
        if not simplex.find_point():
            raise Empty
        for variable in range(len(lower)):
            for bounds, sign in ((upper, 1), (lower, -1)):
                if bounds[variable] is None or (
                    every and simplex.values[variable] != bounds[variable]
                ):
                    try:
                        bounds[variable] = sign * simplex.integer_limit([(variable, 1)], sign)
                    except Ray:
                        raise unbounded(self.view.name(variable), sign) from None
                    if not every:
                        propagate(self.rows, lower, upper)
        propagate(self.rows, lower, upper)


def ranges_of(problem: Problem) -> list[Range]:
    return [Range(entries, y if equal else None, y) for entries, y, equal in problem.constraints]


def constraints_of(rows: Iterable[Range]) -> tuple[Constraint, ...]:
    found = []
    for entries, low, high in rows:
        if high is not None:
            found.append(Constraint(entries, high, low == high))
        if low is not None and low != high:
            found.append(Constraint(tuple((v, -a) for v, a in entries), -low, False))
    return tuple(found)


def unbounded(name: str, sign: int = 1) -> UnboundedError:
    way = "grow" if sign > 0 else "grow negative"
    return UnboundedError(f"the polyhedron is unbounded: variable {name} can {way} without limit")


def _meet(
    first: tuple[int | None, int | None], second: tuple[int | None, int | None]
) -> tuple[int | None, int | None]:
    low = max((end for end in (first[0], second[0]) if end is not None), default=None)
    high = min((end for end in (first[1], second[1]) if end is not None), default=None)
    if low is not None and high is not None and low > high:
        raise Empty
    return low, high
