"""The points where a form is near its least, in terms of the linear programme's reduced costs:

    f·x − z = Σ |d_k| · (how far unknown k is from the bound that it meets at the optimum z)

An unknown is a variable or a row. No term is negative, so none can be above the whole. That fixes
most variables, and in this form a search sees at once how much of the gap a choice uses up.
"""

from dataclasses import replace
from functools import lru_cache
from math import lcm

from latdist.errors import UnboundedError
from latdist.geometry.ranges import Empty, Range
from latdist.geometry.simplex import Ray, Simplex
from latdist.geometry.vectors import Entries
from latdist.problems.problem import Problem
from latdist.problems.systems.region import Region, constraints_of

MOST_CELLS = 500_000
"""Rows × variables, past which the programme would take minutes."""
MOST_DENOMINATOR = 1 << 32
"""Of the reduced costs. Past it they only narrow the bounds, and f stays as it is."""


class Relaxation:
    def __init__(self, problem: Problem, form: Entries) -> None:
        """Raises Empty or UnboundedError."""
        self._problem, self._form, self._region = problem, form, (region := Region.of(problem))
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
        self._costs = [
            (key, int(simplex.values[key]), -gain)
            for key, gain in sorted(simplex.reduced_costs.items())
            if simplex.lower[key] != simplex.upper[key]
        ]
        """(unknown, its bound, what f gains as it rises)"""
        self._scale = lcm(*(int(cost.denominator) for *_, cost in self._costs))

    def between(self, low: int, high: int) -> Problem:
        """The points with low ≤ f·x ≤ high. Some rows gain an auxiliary variable, their slack."""
        problem, region, terms, offset = self._problem, self._region, [], self._optimum
        lower, upper, rows = list(region.lower), list(region.upper), list(region.rows)
        for key, bound, cost in self._costs:
            reach, row = int(max(high - self._optimum, 0) // abs(cost)), key - problem.variables
            least, most = (lower[key], upper[key]) if row < 0 else rows[row][1:]
            least = bound - reach if least is None else max(least, bound - reach)
            most = bound + reach if most is None else min(most, bound + reach)
            if row < 0:
                lower[key], upper[key] = least, most
                terms.append((key, cost))
                offset -= cost * bound
            elif least == most or self._scale > MOST_DENOMINATOR:
                rows[row] = Range(rows[row].entries, least, most)
            else:
                rows[row] = Range(
                    (*rows[row].entries, (len(lower), -1 if cost > 0 else 1)), bound, bound
                )
                terms.append((len(lower), abs(cost)))
                lower.append(0)
                upper.append(most - least)
        if (scale := self._scale) > MOST_DENOMINATOR:
            rows.append(Range(self._form, low, high))
        else:
            first, last = -((offset - low) * scale // 1), (high - offset) * scale // 1
            rows.append(Range(tuple((v, int(a * scale)) for v, a in terms), int(first), int(last)))
        return replace(
            problem,
            constraints=constraints_of(rows),
            strict=(),
            lower=tuple(lower),
            upper=tuple(upper),
            weights=(1,) * len(lower),
            auxiliary=problem.auxiliary + len(lower) - problem.variables,
        )


relaxation_of = lru_cache(1)(Relaxation)
"""Each round of a job asks for the same one."""


def is_affordable(problem: Problem) -> bool:
    return len(problem.constraints) * problem.variables <= MOST_CELLS
