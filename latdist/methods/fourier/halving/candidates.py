"""Candidates for halving."""

from functools import partial
from math import log2

from latdist.geometry.primes import PRIME_BITS, prime_count
from latdist.methods.fourier.bounds import count_bound
from latdist.methods.fourier.halving import MOST_AXES
from latdist.methods.fourier.halving.part import HalvingPart
from latdist.methods.fourier.halving.program import cells_needed, steady_round, total_volume
from latdist.methods.fourier.halving.row.coins import OneRow, of_system
from latdist.methods.fourier.machine import costs
from latdist.methods.fourier.machine.costs import Cost
from latdist.planner.choice import Candidate, Choice, Later, Turn
from latdist.planner.effort import estimate_effort
from latdist.planner.preferences import Preferences
from latdist.problems.systems.dependencies import independent_rows
from latdist.problems.systems.ordering import column_orders
from latdist.problems.systems.presolve import Form
from latdist.problems.systems.system import Column, System

_SHORT_ROW = 10**5  # variables × y
_HOPELESS = 20  # times the incumbent's time, which no better order would make up


def propose(form: Form, choice: Choice) -> Later | None:
    """A short row waits for the other methods, which may be done before FLINT is imported."""
    row, later = of_system(form.system), None
    if row and row.y * len(row.coins) < _SHORT_ROW:
        later = Later(Turn.ESTIMATE, partial(_propose_row, row, choice))
    elif row:
        _propose_row(row, choice)
    _propose_table(form, choice)
    return later


def _propose_row(row: OneRow, choice: Choice) -> None:
    if choice.seconds > choice.kernel_load:
        from latdist.methods.fourier.halving.row.candidates import propose_row

        propose_row(row, choice)


def _propose_table(form: Form, choice: Choice) -> None:
    system, account = form.system, choice.account()
    axes = len(system.y) + sum(column.upper is not None for column in system.columns)
    if not choice.is_open or axes > MOST_AXES:
        return
    sums = [sum(a for _, a in row) for row in system.rows]
    extents = [min(total, y // 2 + 1) for total, y in zip(sums, system.y)]
    widest_first = sorted(range(len(sums)), key=lambda row: (-extents[row], -system.y[row]))
    unbounded = _with_slack_rows(system.with_rows(independent_rows(system, widest_first)))

    bound: int | None = None
    # Opening a row doubles its axis.
    widths = [1 + 1 / log2(len(row) + 1) for row in unbounded.rows]
    for attempt, order in enumerate(column_orders(unbounded, widths)):
        if attempt and not account.affords(estimate_effort(system), choice.seconds):
            return
        ordered = unbounded.with_columns(order)
        steady = steady_round(ordered)
        steps = max(ordered.y).bit_length() * len(order)
        cost_for = partial(
            costs.passes_cost, total_volume(ordered, steady), steps, cells_needed(steady)
        )
        if cost_for(1).seconds > _HOPELESS * choice.seconds:
            return
        bound = bound or count_bound(
            system.with_columns(c for c in order if c < len(system.columns))
        )
        cost = cost_for(primes := prime_count(bound))
        build = partial(_build, ordered, bound, cost, choice.preferences)
        choice.consider(Candidate(*cost, build, primes))


def _with_slack_rows(system: System) -> System:
    """x ≤ u becomes x + x' = u: a row of sum 2, however large u is."""
    columns, y = list(system.columns), list(system.y)
    for index, (entries, upper, weight) in enumerate(system.columns):
        if upper is not None:
            columns[index] = Column((*entries, (len(y), 1)), None, weight)
            columns.append(Column(((len(y), 1),)))
            y.append(upper)
    return System(tuple(columns), tuple(y))


def _build(system: System, bound: int, cost: Cost, preferences: Preferences) -> HalvingPart:
    return HalvingPart(
        system=system,
        primes=preferences.primes(1, PRIME_BITS, bound),
        bound=bound,
        unit_seconds=cost.seconds / prime_count(bound),
        memory=cost.memory,
    )
