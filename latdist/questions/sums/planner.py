"""Choose the members of a plan for a sum over the points."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from math import inf, prod

from latdist.geometry.ranges import Empty
from latdist.planner import rates
from latdist.planner.budget import FORM_SHARE, MOMENT
from latdist.planner.preferences import Preferences
from latdist.plans import Plan, saturated
from latdist.problems.hulls import with_facets, with_few_facets
from latdist.problems.points.space import Space
from latdist.problems.polynomials import Expression
from latdist.problems.problem import Problem
from latdist.problems.systems.region import Region
from latdist.problems.systems.symmetry import orbits
from latdist.questions.one_pass import one_pass
from latdist.questions.question import Question
from latdist.questions.sums import cells, forms, lifts, native
from latdist.questions.sums.members import amended, counts_of, joined
from latdist.questions.sums.resolution import resolved
from latdist.questions.sums.routes import (
    QUICK_SECONDS,
    Route,
    by_counts,
    cheapest,
    cost_of,
    seconds_of_counts,
)

_FEW_TERMS = 3  # a linear polynomial with more is summed from the means
_LONG_SECONDS = 5.0  # for each term of an integral
_ONE = Expression.of({(): 1})


def plan_summary(question: Question, preferences: Preferences) -> Plan:
    """A question about the best points takes two stages, unless it only counts them."""
    known, problem, objective = preferences.known, question.problem, question.objective
    if objective and known.optimum is None:
        plan = forms.plan_optimum(with_facets(problem), objective.cost, preferences)
        sense, is_last = -1 if objective.is_maximised else 1, question.kind == "count"
        return amended(plan, asked="optimum", sense=sense, is_last=is_last, known=known)
    if objective and known.optimum:
        optimum = None if known.is_empty else Fraction(*known.optimum)
        problem = forms.at_optimum(problem, objective, optimum)
    plan = _asked(question, problem, preferences)
    assert plan.summary is not None
    denominator = plan.summary.denominator * problem.denominator
    if question.expression and question.kind != "distribution":
        denominator *= question.expression.denominator
    asked = "function" if question.kind == "ehrhart" else question.kind
    return amended(plan, asked=asked, denominator=denominator, layout=question.layout, known=known)


def _asked(question: Question, problem: Problem, preferences: Preferences) -> Plan:
    expression = question.expression or _ONE
    if question.kind == "integral":
        return _integral(problem, expression, preferences)
    problem = with_facets(problem)
    if question.kind == "ehrhart":
        return lifts.plan_function(problem, expression, question.period, preferences)
    if question.kind == "values":
        plan = lifts.at_dilations(problem, expression, question.values, preferences)
        return amended(plan, keys=question.values)
    try:
        if question.kept:
            problem = resolved(problem, question.kept)
        space = Space(Region.of(problem))
    except Empty:
        return joined([], preferences)
    if question.kind == "distribution":
        return forms.plan_distribution(problem, space, expression, preferences)
    if question.kind == "projection":
        return _projection(problem, space, question.kept, preferences)
    if question.kind == "means":
        keys = tuple(range(problem.variables - problem.auxiliary))
        return amended(_moments(problem, space, preferences), keys=keys)
    return _sum(problem, space, expression, preferences)


def _projection(
    problem: Problem, space: Space, kept: tuple[int, ...], preferences: Preferences
) -> Plan:
    whole = tuple((space.lower[v], space.upper[v]) for v in kept)
    within = partial(cells.restricted, problem, [((v, 1),) for v in kept])
    counts = saturated(prod(high - low + 1 for low, high in whole))
    routes = [
        by_counts(
            problem, counts, partial(cells.plan_round, within, whole, preferences), preferences
        )
    ]
    if not preferences.known.waiting:
        routes.insert(0, partial(native.plan_projection, space, kept, preferences))
    return cheapest(routes)


def _by_lifts(
    problem: Problem, space: Space, terms: dict[int, Expression], preferences: Preferences
) -> Plan:
    problems, columns = lifts.counted_lifts(problem, (space.lower, space.upper), terms)
    return joined([counts_of(problems, preferences)], preferences, columns=columns)


def _moments(problem: Problem, space: Space, preferences: Preferences) -> Plan:
    """Under each variable the sum of its values, and under −1 the count."""
    alike = [[space.variables[column] for column in each] for each in orbits(*space.whole)]
    is_open = not (preferences.is_forced or space.whole.is_tiny)
    by_lifts = seconds_of_counts(problem, len(alike) + 1, preferences) if is_open else inf
    plan = native.plan_moments(space, preferences, by_lifts)
    if plan and cost_of(plan) < by_lifts + QUICK_SECONDS:
        return plan
    # Variables that are alike lie equally far above their lower bounds, on the whole.
    terms = {v: Expression.of({(): low}) for v, low in enumerate(space.lower)} | {-1: _ONE}
    for first, *others in alike:
        for v in (first, *others):
            terms[v] = Expression.linear([(first, 1)], space.lower[v] - space.lower[first])
    return _by_lifts(problem, space, terms, preferences)


def _sum(problem: Problem, space: Space, expression: Expression, preferences: Preferences) -> Plan:
    if expression.degree > 1 or len(expression.terms) <= _FEW_TERMS:
        return _by_lifts(problem, space, {0: expression}, preferences)
    plan = _moments(problem, space, preferences)
    assert plan.summary is not None
    entries = {monomial[0][0] if monomial else -1: a for monomial, a in expression.terms}
    columns = (sum(entries.get(key, 0) * a for key, a in column) for column in plan.summary.columns)
    return amended(plan, columns=tuple(((0, a),) for a in columns))


def _integral(problem: Problem, expression: Expression, preferences: Preferences) -> Plan:
    from latdist.problems.affine_hull import AffineHull, Integrand
    from latdist.problems.interior import geometry_of
    from latdist.questions.dilations.period import proven_period

    long = _LONG_SECONDS * len(expression.terms)

    def in_one_pass(own: Problem, seconds: float) -> Plan | None:
        source = own if own.points else geometry_of(own)
        if not expression.terms or (not isinstance(source, Problem) and source.dimension < 0):
            return joined([], preferences)
        if not (hull := AffineHull(source)).dimension:
            return None
        member = one_pass(Integrand(hull, expression), "integral", preferences, seconds)
        scale = hull.step**hull.dimension
        return member and joined([member], preferences, columns=(((0, 1),),), denominator=scale)

    def by_facets(seconds: float) -> Plan | None:
        work = FORM_SHARE * seconds / rates.VERTEX_STEP
        own = with_few_facets(problem, work)
        return in_one_pass(own, seconds) if own else None

    def by_volumes(seconds: float) -> Plan | None:
        if seconds < long:
            return None
        return lifts.plan_lifted_integral(with_facets(problem), expression, preferences)

    def in_long_pass(seconds: float) -> Plan | None:
        return None if seconds < long else in_one_pass(problem, seconds)

    def routes() -> Iterator[Route]:
        """Volumes go before a long pass if they can come from dilations, which gain from
        components, symmetry and single rows."""
        if problem.points:
            yield from (partial(in_one_pass, problem), by_facets, by_volumes)
        else:
            yield lambda _: in_one_pass(problem, long)
            has_period = proven_period(geometry_of(problem).problem, MOMENT)
            yield from (by_volumes, in_long_pass) if has_period else (in_long_pass, by_volumes)

    return cheapest(routes())


def plan_rooks(
    problem: Problem, board: Problem, coefficients: tuple[int, ...], preferences: Preferences
) -> Plan:
    sizes = Expression.linear((v, 1) for v in range(board.variables))
    plan = forms.plan_distribution(board, Space(Region.of(board)), sizes, preferences)
    known, denominator = preferences.known, problem.denominator
    return amended(
        plan, asked="count", coefficients=coefficients, known=known, denominator=denominator
    )
