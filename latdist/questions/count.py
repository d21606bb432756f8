"""How many integer points there are."""

from dataclasses import replace

from latdist.methods import METHODS
from latdist.planner.counts import plan_routes
from latdist.planner.preferences import Preferences
from latdist.planner.routes import Router
from latdist.plans import Plan
from latdist.problems.problem import Problem


def plan_count(problem: Problem, preferences: Preferences) -> Plan:
    router = Router(METHODS, preferences)
    route, loose = router.route(problem)
    plan = plan_routes([problem], [router.improved(route)], METHODS, preferences)
    return replace(plan, unbounded=loose, denominator=problem.denominator)
