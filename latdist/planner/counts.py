"""Problems and their routes → one plan, in which equal systems are counted once."""

from collections.abc import Sequence

from latdist.errors import InputError
from latdist.limits import MAX_SECONDS
from latdist.planner.method import Methods
from latdist.planner.preferences import Preferences
from latdist.planner.routes import Parts, Route
from latdist.plans import Plan
from latdist.problems.problem import Problem


def plan_routes(
    problems: Sequence[Problem], routes: Sequence[Route], methods: Methods, preferences: Preferences
) -> Plan:
    if sum(route.seconds for route in routes) > MAX_SECONDS:
        raise InputError("the best plan found would take more than 10^92 years")
    parts = Parts()
    counts = tuple(map(parts.product, routes))
    plan = Plan(tuple(parts.parts), counts, requested=preferences.method)
    if not preferences.verify:
        return plan
    from latdist.planner.recounts import Recounter

    return Recounter(methods, preferences).completed(plan, parts, problems, routes)
