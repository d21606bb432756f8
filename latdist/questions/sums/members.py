"""Put ordinary plans together as the members of one."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf
from typing import Any

from latdist.errors import InputError
from latdist.limits import MAX_DILATIONS
from latdist.methods import METHODS
from latdist.planner.counts import plan_routes
from latdist.planner.preferences import Preferences
from latdist.planner.routes import Router
from latdist.plans import Member, Plan, Summary
from latdist.problems.problem import Problem
from latdist.problems.systems.region import unbounded


def joined(members: Sequence[Plan], preferences: Preferences, **fields: Any) -> Plan:
    """The fields are the summary's."""
    own = tuple(Member(len(each.parts), replace(each, parts=())) for each in members)
    parts = tuple(part for each in members for part in each.parts)
    return Plan(parts, (), requested=preferences.method, summary=Summary(own, **fields))


def amended(plan: Plan, **fields: Any) -> Plan:
    assert plan.summary is not None
    return replace(plan, summary=replace(plan.summary, **fields))


def check_number(counts: int) -> None:
    if counts > MAX_DILATIONS:
        raise InputError(
            f"this needs {counts:,} separate counts, past the limit of {MAX_DILATIONS:,}"
        )


def counts_of(problems: Sequence[Problem], preferences: Preferences, ceiling: float = inf) -> Plan:
    """Raises InputError if one takes more than `ceiling` seconds."""
    check_number(len(problems))
    router, routes = Router(METHODS, preferences, len(problems), ceiling), []
    for each in problems:
        route, loose = router.route(each)
        if loose and route.factor:
            raise unbounded(loose)
        routes.append(router.improved(route))
    return plan_routes(problems, routes, METHODS, preferences)
