"""A polytope that is given by its points is planned from them, from its facets, or both."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from latdist.errors import InputError
from latdist.geometry.vertices import PLAIN_WORK
from latdist.methods import METHODS
from latdist.planner import rates
from latdist.planner.budget import FORM_SHARE
from latdist.planner.effort import dictionary_effort
from latdist.planner.preferences import Preferences
from latdist.plans import Plan
from latdist.problems.hulls import with_facets, with_few_facets
from latdist.problems.problem import Problem

_SHORT_SECONDS = 0.2  # beside a shorter plan, the facets are not worth finding
_FEW_FACETS = 2  # for each dimension, as a cube has


def by_points_or_facets(
    problem: Problem,
    preferences: Preferences,
    by_points: Callable[[], Plan | None],
    by_facets: Callable[[Problem, Preferences], Plan],
    is_tiny: bool = False,
) -> Plan:
    """A tiny job is done from its facets before a kernel could be loaded."""
    users = frozenset(name for name, method in METHODS.items() if "hull_count" in method.answers)
    if preferences.is_forced and preferences.method not in users:
        return by_facets(with_facets(problem), preferences)
    glance = PLAIN_WORK * (1 + len(problem.points) // 64)
    rows = None if preferences.is_forced else with_few_facets(problem, glance)
    if rows and (is_tiny or len(rows.constraints) <= _FEW_FACETS * (problem.variables + 1)):
        return by_facets(rows, preferences)
    if (plan := by_points()) is None:
        return by_facets(rows or with_facets(problem), preferences)
    if plan.seconds < _SHORT_SECONDS or preferences.is_forced:
        return plan
    others = replace(preferences, excluded=preferences.excluded | users)
    rows = rows or with_few_facets(problem, FORM_SHARE * plan.seconds / rates.VERTEX_STEP)
    if rows and dictionary_effort(len(rows.constraints), problem.variables) < plan.seconds / 2:
        with suppress(InputError):
            return min(plan, by_facets(rows, others), key=lambda each: each.seconds)
    return plan
