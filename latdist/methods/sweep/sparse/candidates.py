"""The candidate of the sparse method, and whether it can be cut into chunks."""

from dataclasses import replace
from functools import partial
from itertools import accumulate, takewhile
from math import inf, prod
from operator import mul

from latdist.methods.sweep.sparse.part import SparsePart
from latdist.methods.sweep.sparse.planner import Sweep, SweepPlanner
from latdist.methods.sweep.sparse.steps import Steps
from latdist.methods.sweep.sparse.sums import rank_row
from latdist.planner.choice import Candidate, Choice, Preferences
from latdist.planner.method import Later, Turn
from latdist.plans import saturated
from latdist.problems.systems.factors import bits_of, check_answer_bits
from latdist.problems.systems.presolve import Form
from latdist.problems.systems.ranged import Ranged, without_slacks
from latdist.problems.systems.system import Column, System

_SHARED_SECONDS = 3.0
_INDICES_A_SECOND, _LEAST_INDICES, _MOST_INDICES = 16, 256, 1 << 16
_MOST_EXTRA_WORK = 1.3
_MOST_EXTRA_UNSAVED_WORK = 10.0  # the plain sweep can only be saved chunk by chunk


def offer(form: Form, preferences: Preferences, search: Choice) -> Later:
    check_answer_bits(bits_of((c.weight, most) for c, most in zip(form.system.columns, form.caps)))
    sweeps = SweepPlanner(without_slacks(form), search.memory, search.seconds, search.surcharge)

    def offer_best() -> None:
        if sweeps.has_loaded_kernel:
            search.waive_surcharge()
        if sweep := sweeps.best:
            build = partial(_build, sweep, sweeps, search.memory)
            search.offer(Candidate(sweep.price.seconds, 0, build, inf, True), sweep.is_compiled)

    def look_further() -> None:
        sweeps.search(search.seconds)
        offer_best()

    sweeps.glance()
    offer_best()
    return Later(Turn.SEARCH, look_further)


def _build(sweep: Sweep, sweeps: SweepPlanner, memory: int) -> SparsePart:
    price, depth = sweep.price, _depth(sweep, sweeps)
    part = SparsePart(
        system=sweep.ranged.system,
        slack=sweep.ranged.slack,
        depth=depth,
        joined=sweep.joined,
        is_compiled=sweep.is_compiled,
        milestones=price.milestones,
        uncertainty=round(max(1.0, price.uncertainty), 2),
        unit_seconds=0,
        memory=memory,
    )
    return replace(part, unit_seconds=price.seconds / saturated(part.size))


def _depth(sweep: Sweep, sweeps: SweepPlanner) -> int:
    """0, unless telling the first variables' values apart for ever adds little to the work."""
    ranged, seconds = sweep.ranged, sweep.price.seconds
    if seconds < _SHARED_SECONDS:
        return 0
    caps = ranged.system.caps[: len(ranged.system.caps) - sweep.joined]

    def depth_below(indices: float) -> int:
        sizes = accumulate((cap + 1 for cap in caps), mul)
        return sum(1 for _ in takewhile(lambda size: size < indices, sizes))

    if sweep.joined:  # every chunk sweeps the back again
        return depth_below(seconds / 3 / sweep.back_seconds)
    wanted = min(_LEAST_INDICES + _INDICES_A_SECOND * seconds, _MOST_INDICES)
    depth = min(1 + depth_below(wanted), len(caps))
    steps = Steps(_remembering(ranged, depth, prod(cap + 1 for cap in caps[:depth])))
    most = seconds * (_MOST_EXTRA_WORK if sweep.is_compiled else _MOST_EXTRA_UNSAVED_WORK)
    price = sweeps.priced(steps, sweep.is_compiled and steps.fit_words, most, may_grow=False)
    return depth if price and price.seconds <= most else 0


def _remembering(ranged: Ranged, depth: int, size: int) -> Ranged:
    """With a last variable that makes up the first ones' rank."""
    system = ranged.system
    longer = System((*system.columns, Column((), size)), system.y)
    entries = (*rank_row(system, depth), (len(system.columns), 1))
    return Ranged(longer, ranged.slack).with_row(entries, size, 0)
