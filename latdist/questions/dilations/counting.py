"""Count dilations one by one.

On each residue class of t modulo the period, the count is a polynomial of degree at most d, so
d + 1 values fix it. By Ehrhart–Macdonald reciprocity the value at −t is (−1)^d times the number of
relative interior points of t·P, so the values are taken from both sides, cheapest first. Where an
interior simplifies to a system that is already counted, as for magic squares, it costs nothing.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from math import inf

from latdist.errors import InputError, UnboundedError
from latdist.limits import MAX_DILATIONS
from latdist.methods import METHODS
from latdist.planner import rates
from latdist.planner.counts import plan_routes
from latdist.planner.preferences import Preferences
from latdist.planner.routes import Route, Router
from latdist.plans import Dilations, Plan
from latdist.problems.interior import Geometry, dilated, geometry_of
from latdist.problems.problem import Problem
from latdist.problems.systems.region import unbounded
from latdist.support.wording import in_figures

CHECKS = 2
"""Further values in each residue class that a period given by the user must predict."""


def counting_seconds(largest: Problem, dilations: int, preferences: Preferences) -> float:
    """Roughly the seconds to plan and count so many dilations, given the largest of them."""
    before = preferences.budget.spent  # a trial may do most of the counting
    try:
        route, _ = Router(METHODS, preferences, dilations).route(largest)
    except UnboundedError:
        raise
    except InputError:
        return inf
    return dilations * (
        (route.seconds + preferences.budget.spent - before) / 2 + dilation_effort(largest)
    )


def dilation_effort(problem: Problem) -> float:
    """The seconds to plan one dilation."""
    entries = problem.variables + sum(len(row.entries) for row in problem.constraints)
    return rates.DILATION + rates.DILATION_ENTRY * entries


def plan_counts(problem: Problem, values: Sequence[int], preferences: Preferences) -> Plan:
    router = Router(METHODS, preferences, len(values))
    # The rows at t = 0 hold at the origin even when the polytope has no point to shrink.
    is_empty = 0 in values and geometry_of(problem).dimension < 0
    problems = [problem if is_empty else dilated(problem, t) for t in values]
    routes = []
    for each in problems:
        route, loose = router.route(each)
        if loose and route.factor:
            raise unbounded(loose)
        routes.append(router.improved(route))
    return replace(
        plan_routes(problems, routes, METHODS, preferences),
        dilations=Dilations(tuple(values), 0, 0, ""),
    )


def plan_interpolation(
    geometry: Geometry, period: int, proof: str | None, preferences: Preferences
) -> Plan:
    """Plan enough counts to interpolate. A period with no proof is the user's, and is checked."""
    checks = CHECKS if proof is None else 0
    if (needed := period * (geometry.dimension + 1 + checks)) > MAX_DILATIONS:
        raise InputError(
            f"a period of {in_figures(period)} needs {in_figures(needed)} dilations, past the "
            f"limit of {MAX_DILATIONS:,}; count some with --values, or try with neither --period "
            "nor --method"
        )
    proof = proof or f"given, and checked on {CHECKS} further values of each residue"
    router = Router(METHODS, preferences, needed)
    routes: dict[int, Route] = {}
    paid: set[object] = set()
    seen: Counter[tuple[Route, bool]] = Counter()
    for residue in range(period):
        cheapest = _cheapest_first(geometry, router, residue, period, paid, seen)
        routes.update(next(cheapest)[:2] for _ in range(geometry.dimension + 1))
        wanted = checks
        while wanted:  # a value that mirrors a known one would check nothing
            t, route, is_mirror = next(cheapest)
            routes[t] = route
            wanted -= not is_mirror
    improved = list(map(router.improved, routes.values()))
    plan = plan_routes([geometry.at(t) for t in routes], improved, METHODS, preferences)
    return replace(plan, dilations=Dilations(tuple(routes), geometry.dimension, period, proof))


def _cheapest_first(
    geometry: Geometry,
    router: Router,
    residue: int,
    period: int,
    paid: set[object],
    seen: Counter[tuple[Route, bool]],
) -> Iterator[tuple[int, Route, bool]]:
    """(t, its route, whether it mirrors one on the other side of 0), for t ≡ residue."""

    def routed(values: Iterator[int]) -> Iterator[tuple[int, Route]]:
        return ((t, router.route(geometry.at(t))[0]) for t in values)

    def extra_cost(option: tuple[int, Route]) -> tuple[float, int]:
        t, route = option
        return sum(each.seconds for each, _ in route.candidates if each.build not in paid), abs(t)

    sides = [routed(count(residue, period)), routed(count(residue - period, -period))]
    heads = [next(side) for side in sides]
    while True:
        side = min((0, 1), key=lambda index: extra_cost(heads[index]))
        t, route = heads[side]
        builds = {each.build for each, _ in route.candidates}
        # Only a route's first use on a side is a mirror, or a constant count would loop for ever.
        is_mirror = bool(builds) and seen[route, not side] > 0 and not seen[route, bool(side)]
        seen[route, bool(side)] += 1
        paid |= builds
        yield t, route, is_mirror
        heads[side] = next(sides[side])
