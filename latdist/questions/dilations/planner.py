"""Choose between one pass that gives the whole series or the volume, and counting dilations."""

import logging
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf

from latdist.errors import InputError
from latdist.limits import MAX_DILATIONS, MAX_SECONDS, MAX_SERIES_DEGREE
from latdist.methods import METHODS
from latdist.planner import rates
from latdist.planner.budget import MOMENT
from latdist.planner.choice import Choice
from latdist.planner.method import eligible
from latdist.planner.preferences import Preferences
from latdist.plans import Dilations, Goal, Part, Plan, Product
from latdist.problems.interior import Geometry, dilated, geometry_of
from latdist.problems.problem import Problem
from latdist.questions.dilations.counting import counting_seconds, plan_counts, plan_interpolation
from latdist.questions.dilations.period import UNIMODULAR, proven_period

_SHORT_SECONDS = rates.KERNEL_LOAD + 12 * MOMENT  # about what it takes to load and estimate a pass
# Listing the vertices, to prove a period, may take this share of a pass, up to so many seconds.
_LISTING_SHARE, _LISTING_SECONDS = 0.005, 0.5
_LAST_RESORT = 3.0  # seconds for the vertices, where nothing else gives a period
_QUICK_SECONDS = 1.0  # a volume this quick is taken at once
_LONG_SECONDS = 1e5  # a longer pass prompts the hint about --period
_FROM_THE_SERIES = "proven: the series' denominator shows it"

_log = logging.getLogger("latdist")


def plan_values(problem: Problem, values: Sequence[int], preferences: Preferences) -> Plan:
    if len(values) > 1 and set(problem.weights) <= {1} and not problem.strict:
        with suppress(InputError):  # counting them says best what is wrong, if anything is
            seconds = counting_seconds(dilated(problem, max(values)), len(values), preferences)
            if seconds > _SHORT_SECONDS and (
                plan := _one_pass(geometry_of(problem), "series", preferences, seconds)
            ):
                assert plan.dilations is not None
                return replace(plan, dilations=replace(plan.dilations, values=tuple(values)))
    return plan_counts(problem, values, preferences)


def plan_polynomial(problem: Problem, period: int | None, preferences: Preferences) -> Plan:
    if set(problem.weights) - {1}:
        raise InputError("a weighted count is not a quasi-polynomial; --values gives its values")
    if problem.strict:
        raise InputError("a series needs <= or >= for each strict inequality; --values does not")
    return _plan(geometry_of(problem), "series", period, preferences)


def plan_volume(problem: Problem, preferences: Preferences) -> Plan:
    if set(problem.weights) - {1}:
        raise InputError("a volume takes no weights")
    return replace(_plan(geometry_of(problem), "volume", None, preferences), wants_volume=True)


def _plan(geometry: Geometry, goal: Goal, given: int | None, preferences: Preferences) -> Plan:
    if geometry.dimension < 0:
        return Plan((), (), dilations=Dilations((), -1, 1, "the polytope is empty"))
    if goal == "volume" and geometry.dimension == 0:
        return plan_interpolation(geometry, 1, "a point has volume 1", preferences)
    if given is not None:
        return plan_interpolation(geometry, given, None, preferences)
    # Even estimating one count can take longer than a volume does.
    if goal == "volume" and (quick := _one_pass(geometry, goal, preferences, _QUICK_SECONDS)):
        return quick

    def by_counting(period: tuple[int, str] | None) -> float:
        if period is None or (needed := period[0] * (geometry.dimension + 1)) > MAX_DILATIONS:
            return inf
        return counting_seconds(geometry.at(needed // 2), needed, preferences)

    period = proven_period(geometry.problem, MOMENT)
    seconds, plan, refusal = by_counting(period), None, None
    if seconds > _SHORT_SECONDS or preferences.method != "auto":
        incumbent = seconds if preferences.method == "auto" else inf
        try:
            plan = _one_pass(geometry, goal, preferences, incumbent)
        except InputError as error:
            refusal = error
    listing = min(_LISTING_SHARE * plan.seconds, _LISTING_SECONDS) if plan else _LAST_RESORT
    if period is None and listing > _SHORT_SECONDS:
        seconds = by_counting(period := proven_period(geometry.problem, listing, MOMENT))
    if plan and (plan.seconds <= seconds or preferences.method != "auto"):
        assert plan.dilations is not None
        if period is None and goal == "series" and plan.seconds > _LONG_SECONDS:
            _log.warning("if you know the period, counting dilations with --period may be quicker")
        proof = UNIMODULAR if period == (1, UNIMODULAR) else _FROM_THE_SERIES
        return replace(plan, dilations=replace(plan.dilations, proof=proof))
    if refusal and seconds == inf:
        raise refusal
    if period is None:
        raise InputError(
            "cannot prove the period: the system is not recognisably totally unimodular and has "
            "too many vertices to list; give it with --period, and it will be checked"
        )
    return plan_interpolation(geometry, *period, preferences)


def _one_pass(
    geometry: Geometry, goal: Goal, preferences: Preferences, incumbent: float
) -> Plan | None:
    """A plan that gets the series or volume in one pass; None if none beats `incumbent` seconds."""
    if geometry.dimension < 1 or not (methods := eligible(METHODS, goal, preferences)):
        return None
    from latdist.problems.affine_hull import AffineHull

    step = (hull := AffineHull(geometry)).step
    if goal == "series" and step * (geometry.dimension + 1) > MAX_SERIES_DEGREE:
        return None
    rows = hull.inequalities()

    def best(own: Preferences, ceiling: float) -> Callable[[], Part] | None:
        found = Choice(own, ceiling).among((each.answers[goal] for each in methods), rows).best
        return found and found.build

    if (build := best(preferences, min(incumbent, MAX_SECONDS))) is None:
        return None
    dilations = Dilations((), geometry.dimension, 0, "")
    plan = Plan((build(),), (Product(1, ((0, 1),)),), dilations=dilations, step=step)
    if preferences.verify:
        again = best(replace(preferences, recounted=plan.parts), inf)
        if again is None:
            return None
        plan = replace(plan, parts=(*plan.parts, again()), recounts=(Product(1, ((1, 1),)),))
    return replace(plan, requested=preferences.method)
