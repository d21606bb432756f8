"""Plans for the values of a linear form: all of them, or only the least."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial

from latdist.errors import InputError, UnboundedError
from latdist.geometry.ranges import Empty
from latdist.geometry.vectors import Entries
from latdist.planner.method import Kind
from latdist.planner.preferences import Preferences
from latdist.plans import Cell, Plan, Scale, saturated
from latdist.problems.hulls import with_facets
from latdist.problems.points.space import Space
from latdist.problems.polynomials import Expression, Objective
from latdist.problems.problem import Constraint, Problem
from latdist.problems.systems.region import Region
from latdist.questions.sums import cells, native
from latdist.questions.sums.digits import Digits
from latdist.questions.sums.members import amended, joined
from latdist.questions.sums.relaxation import is_affordable, relaxation_of
from latdist.questions.sums.routes import Route, by_counts, cheapest

_SHORT_BITS, _MOST_BITS = 1 << 17, 1 << 22  # of a count of digits: to go first; to go at all
_FIRST_SECONDS = 2.0  # what a search for an optimum must beat, to spare the linear programme
_FAR = 1 << 64  # how far above the programme's optimum an unbounded polyhedron is searched


def plan_distribution(
    problem: Problem, space: Space, expression: Expression, preferences: Preferences
) -> Plan:
    form = expression.as_form()[0]
    whole, within = (_ends(space, form),), partial(cells.restricted, problem, [form])
    counts, plan = (
        _most_counts(space, *whole[0]),
        partial(cells.plan_round, within, whole, preferences),
    )
    routes = [] if preferences.known.waiting else _direct(space, "distribution", form, preferences)
    return _scaled(
        cheapest([*routes, by_counts(within(whole), counts, plan, preferences)]), expression
    )


def _ends(space: Space, form: Entries) -> tuple[int, int]:
    ends = [sorted((a * space.lower[v], a * space.upper[v])) for v, a in form]
    return sum(low for low, _ in ends), sum(high for _, high in ends)


def _most_counts(space: Space, low: int, high: int) -> float:
    """For bisection: one for each value in the range, or a few for each point of the box."""
    box = space.whole.box_size if len(space.variables) <= 64 else high - low + 1
    return saturated(min(high - low + 1, box * (high - low).bit_length()))


def _direct(space: Space, kind: Kind, form: Entries, preferences: Preferences) -> list[Route]:
    digits = Digits(space, form)
    routes: list[Route] = [partial(native.plan_tally, space, kind, form, preferences)]
    if digits.bits <= _MOST_BITS:
        routes.insert(int(digits.bits > _SHORT_BITS), lambda _: digits.plan(preferences))
    return routes


def _scaled(plan: Plan, expression: Expression) -> Plan:
    assert plan.summary is not None
    (origin, stride, _), (_, factor, constant) = plan.summary.scale, expression.as_form()
    return amended(
        plan, scale=Scale(factor * origin + constant, factor * stride, expression.denominator)
    )


def plan_optimum(problem: Problem, cost: Expression, preferences: Preferences) -> Plan:
    """The problem has no weights. The best points may be within reach when the rest are not, and
    even when the rest are infinitely many."""
    form = cost.as_form()[0]
    try:
        try:
            space = Space(Region.of(problem))
        except UnboundedError:
            return _scaled(_unbounded_round(problem, form, preferences), cost)

        def first(_: float) -> Plan | None:
            return native.plan_tally(space, "optimum", form, preferences, _FIRST_SECONDS)

        def by_cells(_: float) -> Plan:
            (low, high), within = _ends(space, form), _within(problem, form)
            low = max(low, relaxation_of(problem, form).least) if is_affordable(problem) else low
            return cells.plan_optimum_round(within, ((low, max(low, high)),), preferences)

        routes = [by_cells, *_direct(space, "optimum", form, preferences)]
        return _scaled(cheapest([first] * (not preferences.known.waiting) + routes), cost)
    except Empty:
        return joined([], preferences)


def _within(problem: Problem, form: Entries) -> Callable[[Cell], Problem]:
    if not is_affordable(problem):
        return partial(cells.restricted, problem, [form])
    # A cached relaxation may have an equal problem with other names.
    return lambda cell: replace(relaxation_of(problem, form).between(*cell[0]), view=problem.view)


def _unbounded_round(problem: Problem, form: Entries, preferences: Preferences) -> Plan:
    least, waiting = relaxation_of(problem, form).least, preferences.known.waiting
    endless = least + _FAR**2  # no round gets there
    if waiting and waiting[0][0][0] > least + _FAR and waiting[0][0][1] == endless:
        raise InputError(
            "the polyhedron is unbounded, and has no integer point within 2^64 of its best real "
            "one; give bounds"
        )
    return cells.plan_optimum_round(_within(problem, form), ((least, endless),), preferences)


def at_optimum(problem: Problem, objective: Objective, optimum: Fraction | int | None) -> Problem:
    """The points where the objective has this value. With None, there is no point."""
    problem, cost = with_facets(problem), objective.cost
    if optimum is None:
        return replace(problem, constraints=(*problem.constraints, Constraint((), 1)))
    form, factor, constant = cost.as_form()
    value = (
        int((-optimum if objective.is_maximised else optimum) * cost.denominator - constant)
        // factor
    )
    return _within(problem, form)(((value, value),))
