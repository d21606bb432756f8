"""How many integer points there are."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf, prod

from latdist.errors import InputError
from latdist.methods import METHODS
from latdist.planner.counts import plan_routes
from latdist.planner.preferences import Preferences
from latdist.planner.routes import Router
from latdist.plans import Plan, Product
from latdist.problems.problem import Problem

_LEAST_ROOK_EDGES = 350  # with fewer, a sum of signs takes no time
_TINY_HULL = 1000  # points in its box
_QUICK_SECONDS = 0.3


def plan_count(problem: Problem, preferences: Preferences) -> Plan:
    if not problem.points:
        return _by_rooks_or_rows(problem, preferences)
    from latdist.questions.vertices import by_points_or_facets

    sides = zip(*([a // point[-1] for a in point[:-1]] for point in problem.points))
    is_tiny = prod(max(side) - min(side) + 1 for side in sides) <= _TINY_HULL
    by_points = partial(_by_points, problem, preferences)
    return by_points_or_facets(problem, preferences, by_points, _by_rows, is_tiny)


def _by_rooks_or_rows(problem: Problem, preferences: Preferences) -> Plan:
    if problem.variables < _LEAST_ROOK_EDGES or preferences.is_forced:
        return _by_rows(problem, preferences)
    from latdist.questions.sums.rooks import rooks_of

    plans = []
    if rooks := rooks_of(problem):
        from latdist.questions.sums.planner import plan_rooks

        with suppress(InputError):
            plans.append(plan_rooks(problem, *rooks, preferences))
    if not plans or plans[0].seconds > _QUICK_SECONDS:
        with suppress(*[InputError] * len(plans)):
            plans.append(_by_rows(problem, preferences))
    return min(plans, key=lambda plan: plan.seconds)


def _by_rows(problem: Problem, preferences: Preferences) -> Plan:
    router = Router(METHODS, preferences)
    route, loose = router.route(problem)
    plan = plan_routes([problem], [router.improved(route)], METHODS, preferences)
    return replace(plan, unbounded=loose, denominator=problem.denominator)


def _by_points(problem: Problem, preferences: Preferences) -> Plan | None:
    from latdist.problems.affine_hull import AffineHull
    from latdist.questions.one_pass import one_pass

    hull = AffineHull(problem)
    if hull.step > 1 or not hull.dimension:
        return Plan((), (Product(int(hull.step == 1)),), requested=preferences.method)
    return one_pass(hull, "hull_count", preferences, inf)
