"""How many integer points there are."""

from dataclasses import replace
from math import inf

from latdist.errors import InputError
from latdist.methods import METHODS
from latdist.planner.counts import plan_routes
from latdist.planner.method import eligible
from latdist.planner.preferences import Preferences
from latdist.planner.routes import Router
from latdist.plans import Plan, Product
from latdist.problems.problem import Problem

_LONG_SECONDS = 3.0  # beside a longer count, it is worth asking whether the vertices are few
_MANY_ROWS, _MOST_VARIABLES = 4, 40  # for each variable


def plan_count(problem: Problem, preferences: Preferences) -> Plan:
    if problem.points:
        from latdist.questions.vertices import by_points_or_facets

        return by_points_or_facets(
            problem, preferences, lambda: _by_vertices(problem, preferences), _by_rows
        )
    if (
        preferences.is_forced
        and not eligible(METHODS, "count", preferences)
        and eligible(METHODS, "hull_count", preferences)
    ):
        return _by_vertices(problem, preferences) or _by_rows(problem, preferences)
    plan = _by_rows(problem, preferences)
    has_many_rows = (
        len(problem.constraints) > _MANY_ROWS * problem.variables
        and problem.variables <= _MOST_VARIABLES
    )
    if has_many_rows and plan.seconds > _LONG_SECONDS and not plan.unbounded:
        return _by_vertices(problem, preferences, plan.seconds) or plan
    return plan


def _by_rows(problem: Problem, preferences: Preferences) -> Plan:
    router = Router(METHODS, preferences)
    route, loose = router.route(problem)
    plan = plan_routes([problem], [router.improved(route)], METHODS, preferences)
    return replace(plan, unbounded=loose, denominator=problem.denominator)


def _by_vertices(problem: Problem, preferences: Preferences, incumbent: float = inf) -> Plan | None:
    if (
        set(problem.weights) - {1}
        or problem.denominator != 1
        or not eligible(METHODS, "hull_count", preferences)
    ):
        return None
    from latdist.problems.affine_hull import AffineHull
    from latdist.problems.interior import geometry_of
    from latdist.questions.one_pass import one_pass

    try:
        # A strict row has been tightened already, which is right for the integer points.
        source = problem if problem.points else geometry_of(replace(problem, strict=()))
    except InputError:  # unbounded, which the rows say best
        return None
    if not isinstance(source, Problem) and source.dimension < 0:
        return Plan((), (Product(0),), requested=preferences.method)
    if (hull := AffineHull(source)).step > 1 or not hull.dimension:
        return Plan((), (Product(int(hull.step == 1)),), requested=preferences.method)
    return one_pass(hull, "hull_count", preferences, incumbent)
