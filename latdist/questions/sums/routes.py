"""The choice among routes to a sum. Each is planned only while the best so far is slow."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from math import inf

from latdist.errors import InputError, UnboundedError
from latdist.planner.budget import Budget
from latdist.planner.preferences import Preferences
from latdist.plans import Plan
from latdist.problems.problem import Problem
from latdist.questions.dilations.counting import counting_seconds

Route = Callable[[float], Plan | None]
"""From the seconds to beat."""

QUICK_SECONDS = 0.4
"""Beside such a plan, no other route is worth planning."""
_ROUNDS = 4  # a round of cells is taken to be this share of its job
_UNVERIFIED = 10.0, 30.0  # the factor on a plan that cannot be verified, and the seconds added


def cost_of(plan: Plan) -> float:
    seconds = plan.seconds * (_ROUNDS if plan.summary and plan.summary.cells else 1)
    is_unverified = plan.parts and plan.has_recounts and not plan.is_verified
    return _UNVERIFIED[0] * seconds + _UNVERIFIED[1] if is_unverified else seconds


def cheapest(routes: Iterable[Route]) -> Plan:
    best, seconds, refusal = None, inf, InputError("this question is out of reach")
    for route in routes:
        try:
            plan = route(seconds)
        except UnboundedError:
            raise
        except InputError as error:
            plan, refusal = None, error
        if plan and cost_of(plan) < seconds:
            best, seconds = plan, cost_of(plan)
        if seconds < QUICK_SECONDS:
            break
    if best is None:
        raise refusal
    return best


def seconds_of_counts(problem: Problem, counts: float, preferences: Preferences) -> float:
    """Roughly, to plan and run so many counts like this problem's."""
    return counts * counting_seconds(problem, 1, replace(preferences, budget=Budget()))


def by_counts(
    problem: Problem, counts: float, plan: Callable[[], Plan], preferences: Preferences
) -> Route:
    """A route of so many counts, which is only planned if it looks the best."""

    def route(incumbent: float) -> Plan | None:
        is_beaten = (
            incumbent < inf and 2 * seconds_of_counts(problem, counts, preferences) > incumbent
        )
        return None if is_beaten else plan()

    return route
