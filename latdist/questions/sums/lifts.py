"""Monomials as counts and volumes of polytopes with more variables.

For u = x − (a lower bound), k more variables z ≥ 0 have

    C(u, k) points with Σ z ≤ u − k,    C(u + k, k) with Σ z ≤ u,    and there the volume u^k / k!

A polynomial is a combination of products of these. The first kind needs the fewest terms, and the
others commute with dilation.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from math import comb, factorial, prod

from latdist.geometry.ranges import Empty
from latdist.geometry.simplex import Simplex
from latdist.geometry.vectors import Entries
from latdist.planner.preferences import Preferences
from latdist.plans import Plan
from latdist.problems.interior import closure, dilated, geometry_of
from latdist.problems.polynomials import Expression, Monomial, degree_of
from latdist.problems.problem import Constraint, Problem
from latdist.problems.systems.region import Region, ranges_of
from latdist.problems.views import VARIABLES
from latdist.questions.dilations.planner import plan_polynomial, plan_volume
from latdist.questions.sums.members import check_number, counts_of, joined

Lifts = dict[Monomial, Counter[int]]
"""For each lift, as (variable, k): its coefficient under each key."""
_Basis = Callable[[int, int], list[tuple[int, int, int]]]
"""(variable, exponent) → its terms, as (k, what the key gains, coefficient)."""


def _expanded(terms: Mapping[int, Expression], basis: _Basis) -> Lifts:
    lifts: Lifts = {}
    for key, expression in terms.items():
        for monomial, a in expression.terms:
            factors = [basis(*power) for power in monomial]
            check_number(len(lifts) + prod(map(len, factors)))
            for chosen in product(*factors):
                lift = tuple((v, k) for (v, _), (k, _, _) in zip(monomial, chosen) if k)
                own = key + sum(gain for _, gain, _ in chosen)
                lifts.setdefault(lift, Counter())[own] += a * prod(b for *_, b in chosen)
    return {lift: column for lift, column in lifts.items() if any(column.values())}


def _difference(exponent: int, k: int, start: int, step: int) -> int:
    """The k-th difference of x^exponent at `start`: forwards for step 1, backwards for −1."""
    return step**k * sum(
        (-1) ** (k - j) * comb(k, j) * (start + step * j) ** exponent for j in range(k + 1)
    )


def _lifted(problem: Problem, lift: Monomial, lower: Sequence[int], is_strict: bool) -> Problem:
    rows, count = list(problem.constraints), problem.variables
    for v, k in lift:
        more = ((z, 1) for z in range(count, count + k))
        rows.append(Constraint(((v, -1), *more), -lower[v] - k * is_strict, False))
        count += k
    added = count - problem.variables
    return replace(
        problem,
        constraints=tuple(rows),
        lower=problem.lower + (0,) * added,
        upper=problem.upper + (None,) * added,
        weights=problem.weights + (1,) * added,
        view=VARIABLES,
        auxiliary=0,
    )


def _columns(lifts: Lifts) -> tuple[Entries, ...]:
    return tuple(tuple(column.items()) for column in lifts.values())


def counted_lifts(
    problem: Problem, box: tuple[Sequence[int], Sequence[int]], terms: Mapping[int, Expression]
) -> tuple[list[Problem], tuple[Entries, ...]]:
    """The problems whose counts give each key the sum of its numerator, and their columns."""
    lower = [low if low < 0 or high - low < 2 else 0 for low, high in zip(*box)]

    def basis(v: int, exponent: int) -> list[tuple[int, int, int]]:
        own = (
            (k, 0, _difference(exponent, k, lower[v], 1))
            for k in range(min(exponent, box[1][v] - lower[v]) + 1)
        )
        return [term for term in own if term[2]]

    def lifted(lift: Monomial) -> Problem:
        """A variable with two values needs no other: C(u, 1) keeps the points where it is 1."""
        two = {v for v, _ in lift if box[1][v] - lower[v] == 1}
        raised = tuple(box[1][v] if v in two else low for v, low in enumerate(problem.lower))
        return _lifted(
            replace(problem, lower=raised), tuple(p for p in lift if p[0] not in two), lower, True
        )

    lifts = _expanded(terms, basis)
    return list(map(lifted, lifts)), _columns(lifts)


def _real_lower(problem: Problem, expression: Expression) -> list[int]:
    """Integers below the polytope, which is bounded and not empty: 0 where that will do."""
    simplex = Simplex(ranges_of(closure(problem)), problem.lower, problem.upper)
    simplex.find_point()
    lower = [0] * problem.variables
    for v in {v for monomial, _ in expression.terms for v, _ in monomial}:
        simplex.maximise([(v, -1)])
        lower[v] = min(0, int(simplex.values[v] // 1))
    return lower


def plan_function(
    problem: Problem, expression: Expression, period: int | None, preferences: Preferences
) -> Plan:
    """The sum over t·P, as a combination of powers of t, the keys, times Ehrhart functions."""
    if geometry_of(problem).dimension < 0:
        return joined([], preferences)
    lower = _real_lower(problem, expression)

    def basis(v: int, exponent: int) -> list[tuple[int, int, int]]:
        own = (
            (
                k,
                exponent - n,
                comb(exponent, n) * lower[v] ** (exponent - n) * _difference(n, k, -1, -1),
            )
            for n in range(exponent + 1)
            for k in range(n + 1)
        )
        return [term for term in own if term[2]]

    lifts = _expanded({0: expression}, basis)
    members = [
        plan_polynomial(_lifted(problem, lift, lower, False), period, preferences) for lift in lifts
    ]
    return joined(members, preferences, columns=_columns(lifts))


def plan_lifted_integral(
    problem: Problem, expression: Expression, preferences: Preferences
) -> Plan:
    """Over the denominator (d + degree)!."""
    if (d := geometry_of(problem).dimension) < 0:
        return joined([], preferences)
    lower, most = _real_lower(problem, expression), factorial(d + expression.degree)

    def basis(v: int, exponent: int) -> list[tuple[int, int, int]]:
        own = (
            (k, 0, comb(exponent, k) * lower[v] ** (exponent - k) * factorial(k))
            for k in range(exponent + 1)
        )
        return [term for term in own if term[2]]

    members, columns = [], []
    for lift, column in _expanded({0: expression}, basis).items():
        lifted, dimension = _lifted(closure(problem), lift, lower, False), d + degree_of(lift)
        if geometry_of(lifted).dimension == dimension:  # else u is 0 all over the polytope
            members.append(plan_volume(lifted, preferences))
            columns.append(((0, column[0] * most // factorial(dimension)),))
    return joined(members, preferences, columns=tuple(columns), denominator=most)


def at_dilations(
    problem: Problem, expression: Expression, values: Sequence[int], preferences: Preferences
) -> Plan:
    """The keys are the dilations."""
    problems, columns = list[Problem](), list[Entries]()
    is_empty = 0 in values and geometry_of(problem).dimension < 0
    for t in values:
        each = problem if is_empty else dilated(problem, t)
        with suppress(Empty):
            own, more = counted_lifts(each, Region.of(each).box(), {t: expression})
            problems += own
            columns += more
    return joined([counts_of(problems, preferences)], preferences, columns=tuple(columns))
