"""The points where a form is near its least, narrowed by the linear programme's reduced costs.

At its optimum z, f·x − z = Σ |d_k| · (how far unknown k is from its bound), an unknown being a
variable or a row. No term is negative, so none can be above the whole.
"""

from collections import Counter
from dataclasses import replace
from functools import lru_cache

from latdist.errors import UnboundedError
from latdist.geometry.ranges import Empty, Range
from latdist.geometry.simplex import Ray, Simplex
from latdist.geometry.vectors import Entries
from latdist.problems.problem import Problem
from latdist.problems.systems.region import Region, constraints_of

MOST_CELLS = 500_000
"""Rows × variables, past which the programme would take minutes."""


class Relaxation:
    def __init__(self, problem: Problem, form: Entries) -> None:
        """Raises Empty or UnboundedError."""
        self._problem, self._region = problem, (region := Region.of(problem))
        simplex = Simplex(region.rows, region.lower, region.upper)
        if not simplex.find_point():
            raise Empty
        try:
            self._optimum = simplex.minimise(form)
        except Ray:
            raise UnboundedError(
                "there is no optimum: the objective improves without limit"
            ) from None
        self.least = int(-(-self._optimum // 1))
        self._costs = [(k, int(simplex.values[k]), d) for k, d in simplex.reduced_costs.items()]
        # Multiples of the equations only shift the form. These leave it little but its costs.
        shifted, self._shift = Counter(dict(form)), 0
        for key, value, cost in self._costs:
            if (
                key >= problem.variables
                and (row := region.rows[key - problem.variables]).low == row.high
            ):
                shifted.update({v: a * int(cost // 1) for v, a in row.entries})
                self._shift += value * int(cost // 1)
        self._form = tuple(sorted((v, a) for v, a in shifted.items() if a))

    def between(self, low: int, high: int) -> Problem:
        """The points with low ≤ f·x ≤ high."""
        region, variables = self._region, self._problem.variables
        lower = [*region.lower, *(row.low for row in region.rows)]
        upper = [*region.upper, *(row.high for row in region.rows)]
        for key, value, cost in self._costs:
            reach, least, most = (
                int(max(high - self._optimum, 0) // abs(cost)),
                lower[key],
                upper[key],
            )
            lower[key] = value - reach if least is None else max(least, value - reach)
            upper[key] = value + reach if most is None else min(most, value + reach)
        rows = [
            Range(row.entries, lower[k], upper[k]) for k, row in enumerate(region.rows, variables)
        ]
        rows.append(Range(self._form, low + self._shift, high + self._shift))
        return replace(
            self._problem,
            constraints=constraints_of(rows),
            strict=(),
            lower=tuple(lower[:variables]),
            upper=tuple(upper[:variables]),
        )


relaxation_of = lru_cache(1)(Relaxation)
"""Each round of a job asks for the same one."""


def is_affordable(problem: Problem) -> bool:
    return len(problem.constraints) * problem.variables <= MOST_CELLS
