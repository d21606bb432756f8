"""Problems → one plan, in which equal systems are counted once."""

from collections.abc import Sequence
from dataclasses import replace

from latdist.errors import InputError
from latdist.limits import MAX_SECONDS
from latdist.planner.choice import Preferences
from latdist.planner.routes import Parts, Route, Router
from latdist.plans import Plan
from latdist.problems.problem import Problem


def plan_count(problem: Problem, preferences: Preferences) -> Plan:
    route, loose = Router(preferences).route(problem)
    plan = plan_routes([problem], [route], preferences)
    return replace(plan, unbounded=loose, denominator=problem.denominator)


def plan_routes(
    problems: Sequence[Problem], routes: Sequence[Route], preferences: Preferences
) -> Plan:
    if sum(route.seconds for route in routes) > MAX_SECONDS:
        raise InputError("the best plan found would take more than 10^92 years")
    parts = Parts()
    counts = tuple(map(parts.product, routes))
    plan = Plan(tuple(parts.parts), counts, requested=preferences.method)
    if not preferences.verify:
        return plan
    from latdist.planner.recounts import recounts

    return recounts(plan, parts, problems, routes, preferences)
