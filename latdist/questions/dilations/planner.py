"""Choose between one pass that gives the whole series or the volume, and counting dilations."""

import logging
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from math import inf
from typing import TYPE_CHECKING, Any, Literal

from latdist.errors import InputError
from latdist.limits import MAX_DILATIONS, MAX_SERIES_DEGREE
from latdist.methods import METHODS
from latdist.planner import rates
from latdist.planner.budget import MOMENT
from latdist.planner.method import eligible
from latdist.planner.preferences import Preferences
from latdist.plans import Dilations, Plan
from latdist.problems.interior import Geometry, dilated, geometry_of
from latdist.problems.problem import Problem
from latdist.questions.dilations.counting import counting_seconds, plan_counts, plan_interpolation
from latdist.questions.dilations.period import UNIMODULAR, proven_period
from latdist.questions.one_pass import one_pass
from latdist.questions.vertices import by_points_or_facets

if TYPE_CHECKING:
    from latdist.problems.affine_hull import AffineHull

_Goal = Literal["series", "volume"]
_Hull = Callable[[], "AffineHull"]

_SHORT_SECONDS = rates.KERNEL_LOAD + 12 * MOMENT  # about what it takes to load and estimate a pass
# Listing the vertices, to prove a period, may take this share of a pass, up to so many seconds.
_LISTING_SHARE, _LISTING_SECONDS = 0.005, 0.5
_LAST_RESORT = 3.0  # seconds for the vertices, where nothing else gives a period
_QUICK_SECONDS = 1.0  # a volume this quick is taken at once
_LONG_SECONDS = 1e5  # a longer pass prompts the hint about --period
_FROM_THE_SERIES = "proven: the series' denominator shows it"

_log = logging.getLogger("latdist")


def plan_values(problem: Problem, values: Sequence[int], preferences: Preferences) -> Plan:
    def from_the_series(hull: _Hull, own: Preferences, incumbent: float) -> Plan | None:
        plan = _one_pass(hull, "series", own, incumbent)
        return plan and _amended(plan, values=tuple(values))

    def by_rows(rows: Problem, own: Preferences) -> Plan:
        if len(values) > 1 and set(rows.weights) <= {1} and not rows.strict:
            with suppress(InputError):  # counting them says best what is wrong, if anything is
                seconds = counting_seconds(dilated(rows, max(values)), len(values), own)
                is_long = seconds > _SHORT_SECONDS and (geometry := geometry_of(rows)).dimension > 0
                if is_long and (plan := from_the_series(_hull_of(geometry), own, seconds)):
                    return plan
        return plan_counts(rows, values, own)

    if not problem.points:
        return by_rows(problem, preferences)
    return by_points_or_facets(
        problem, preferences, lambda: from_the_series(_hull_of(problem), preferences, inf), by_rows
    )


def plan_polynomial(problem: Problem, period: int | None, preferences: Preferences) -> Plan:
    if set(problem.weights) - {1}:
        raise InputError("a weighted count is not a quasi-polynomial; --values gives its values")
    if problem.strict:
        raise InputError("a series needs <= or >= for each strict inequality; --values does not")
    return _from_either(problem, "series", period, preferences)


def plan_volume(problem: Problem, preferences: Preferences) -> Plan:
    if set(problem.weights) - {1}:
        raise InputError("a volume takes no weights")
    return replace(_from_either(problem, "volume", None, preferences), wants_volume=True)


def _from_either(
    problem: Problem, goal: _Goal, given: int | None, preferences: Preferences
) -> Plan:
    def by_rows(rows: Problem, own: Preferences) -> Plan:
        geometry = geometry_of(rows)
        hull = _hull_of(geometry)
        plan = _plan(geometry, hull, goal, given, own)
        return (
            _amended(plan, gram=hull().gram if geometry.dimension > 0 else 1)
            if goal == "volume"
            else plan
        )

    def by_points() -> Plan | None:
        plan = (
            _one_pass(hull := _hull_of(problem), goal, preferences, inf) if given is None else None
        )
        return plan and _amended(plan, proof=_FROM_THE_SERIES, gram=hull().gram)

    if not problem.points:
        return by_rows(problem, preferences)
    return by_points_or_facets(problem, preferences, by_points, by_rows)


def _hull_of(source: Geometry | Problem) -> _Hull:
    """It is only made when first asked for, as a tiny job need not import FLINT."""

    @cache
    def hull() -> "AffineHull":
        from latdist.problems.affine_hull import AffineHull

        return AffineHull(source)

    return hull


def _amended(plan: Plan, **fields: Any) -> Plan:
    assert plan.dilations is not None
    return replace(plan, dilations=replace(plan.dilations, **fields))


def _plan(
    geometry: Geometry, hull: _Hull, goal: _Goal, given: int | None, preferences: Preferences
) -> Plan:
    if geometry.dimension < 0:
        return Plan((), (), dilations=Dilations((), -1, 1, "the polytope is empty"))
    if goal == "volume" and geometry.dimension == 0:
        return plan_interpolation(geometry, 1, "a point has volume 1", preferences)
    if given is not None:
        return plan_interpolation(geometry, given, None, preferences)
    # Even estimating one count can take longer than a volume does.
    if goal == "volume" and (quick := _one_pass(hull, goal, preferences, _QUICK_SECONDS)):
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
            plan = _one_pass(hull, goal, preferences, incumbent)
        except InputError as error:
            refusal = error
    listing = min(_LISTING_SHARE * plan.seconds, _LISTING_SECONDS) if plan else _LAST_RESORT
    if period is None and listing > _SHORT_SECONDS:
        seconds = by_counting(period := proven_period(geometry.problem, listing, MOMENT))
    if plan and (plan.seconds <= seconds or preferences.method != "auto"):
        if period is None and goal == "series" and plan.seconds > _LONG_SECONDS:
            _log.warning("if you know the period, counting dilations with --period may be quicker")
        proof = UNIMODULAR if period == (1, UNIMODULAR) else _FROM_THE_SERIES
        return _amended(plan, proof=proof)
    if refusal and seconds == inf:
        raise refusal
    if goal == "volume" and seconds == inf:
        raise InputError(
            "this volume is out of reach: the polytope has too many vertices and faces to add up, "
            "and counting its dilations would need too many of them"
            + "; try method auto"
            * preferences.is_forced
        )
    if period is None:
        raise InputError(
            "cannot prove the period: the system is not recognisably totally unimodular and has "
            "too many vertices to list; give it with --period, and it will be checked"
        )
    return plan_interpolation(geometry, *period, preferences)


def _one_pass(hull: _Hull, goal: _Goal, preferences: Preferences, incumbent: float) -> Plan | None:
    """A plan that gets the series or volume in one pass; None if none beats `incumbent` seconds."""
    if not eligible(METHODS, goal, preferences):
        return None
    step, dimension = hull().step, hull().dimension
    if dimension < 1 or (goal == "series" and step * (dimension + 1) > MAX_SERIES_DEGREE):
        return None
    plan = one_pass(hull(), goal, preferences, incumbent)
    return plan and replace(plan, dilations=Dilations((), dimension, 0, ""), step=step)
