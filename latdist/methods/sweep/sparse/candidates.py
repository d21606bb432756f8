"""The candidate of the sparse method, and whether it can be cut into chunks."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import accumulate, takewhile
from math import inf, prod
from operator import mul

from latdist.methods.sweep.costs import shared_speedup
from latdist.methods.sweep.sparse.part import SparsePart
from latdist.methods.sweep.sparse.planner import Sweep, SweepPlanner
from latdist.methods.sweep.sparse.steps import Steps
from latdist.methods.sweep.sparse.sums import rank_row
from latdist.planner.choice import Candidate, Choice, Later, Turn
from latdist.plans import saturated
from latdist.problems.systems.factors import bits_of, check_answer_bits
from latdist.problems.systems.presolve import Form
from latdist.problems.systems.ranged import Ranged, without_slacks
from latdist.problems.systems.system import Column, System

_SHARED_SECONDS = 3.0  # a shorter sweep is not cut into chunks
_INDICES_A_SECOND, _LEAST_INDICES, _MOST_INDICES = 16, 256, 1 << 16
_MOST_EXTRA_WORK = 1.3  # times that of one chunk
_MOST_EXTRA_UNSAVED_WORK = 10.0  # the same for a plain sweep, which is only saved by chunks


def propose(form: Form, choice: Choice) -> list[Later]:
    check_answer_bits(bits_of((c.weight, most) for c, most in zip(form.system.columns, form.caps)))
    sweeps = SweepPlanner(without_slacks(form), choice)

    def consider() -> None:
        if sweep := sweeps.best:
            build = partial(_build, sweep, sweeps, choice.memory)
            seconds, steps = sweep.cost.seconds, len(sweep.order)
            # A plain sweep is not shared, but it is cut into chunks even at a high cost.
            pieces = shared_speedup(seconds, steps, choice.threads) if sweep.is_compiled else inf
            choice.consider(
                Candidate(seconds, 0, build, pieces, True, sweep.is_compiled, bias=sweep.bias)
            )

    def then(stage: Callable[[], None]) -> None:
        stage()
        consider()

    then(sweeps.glance)
    stages = (Turn.ESTIMATE, sweeps.try_own_order), (Turn.SEARCH, sweeps.search)
    return [Later(turn, partial(then, stage)) for turn, stage in stages]


def _build(sweep: Sweep, sweeps: SweepPlanner, memory: int) -> SparsePart:
    cost, depth = sweep.cost, _depth(sweep, sweeps)
    part = SparsePart(
        system=sweep.ranged.system,
        slack=sweep.ranged.slack,
        depth=depth,
        backward=sweep.backward,
        is_compiled=sweep.is_compiled,
        milestones=cost.milestones,
        uncertainty=round(max(1.0, cost.uncertainty), 2),
        shortfall=cost.shortfall,
        unit_seconds=0,
        memory=memory,
    )
    return replace(part, unit_seconds=cost.seconds / saturated(part.size))


def _depth(sweep: Sweep, sweeps: SweepPlanner) -> int:
    """How many of the first variables index the chunks. Chunks cannot merge their states, so it is
    0 unless keeping those variables' values apart adds little work."""
    ranged, seconds = sweep.ranged, sweep.cost.seconds
    if seconds < _SHARED_SECONDS:
        return 0
    caps = ranged.system.caps[: len(ranged.system.caps) - sweep.backward]

    def depth_below(indices: float) -> int:
        sizes = accumulate((cap + 1 for cap in caps), mul)
        return sum(1 for _ in takewhile(lambda size: size < indices, sizes))

    if sweep.backward:  # every chunk sweeps the back again
        return depth_below(seconds / 3 / sweep.backward_seconds)
    wanted = min(_LEAST_INDICES + _INDICES_A_SECOND * seconds, _MOST_INDICES)
    depth = min(1 + depth_below(wanted), len(caps))
    steps = Steps(_remembering(ranged, depth, prod(cap + 1 for cap in caps[:depth])))
    most = seconds * (_MOST_EXTRA_WORK if sweep.is_compiled else _MOST_EXTRA_UNSAVED_WORK)
    cost = sweeps.estimated(steps, sweep.is_compiled and steps.fit_words, most, may_grow=False)
    return depth if cost and cost.seconds <= most else 0


def _remembering(ranged: Ranged, depth: int, size: int) -> Ranged:
    """A system whose sweep never merges different values of the first `depth` variables: a new
    equation ties their lexicographic rank to a new last variable."""
    system = ranged.system
    longer = System((*system.columns, Column((), size)), system.y)
    entries = (*rank_row(system, depth), (len(system.columns), 1))
    return Ranged(longer, ranged.slack).with_row(entries, size, 0)
