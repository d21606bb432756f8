"""Candidates for the histogram method: a graph, or a table either way round."""

from functools import partial
from math import inf

from latdist.methods.sweep.costs import SweepCost, shared_speedup
from latdist.methods.sweep.histogram.margins import margins_of
from latdist.methods.sweep.histogram.part import HistogramPart
from latdist.methods.sweep.histogram.steps import Histogram, histograms_of
from latdist.planner import rates
from latdist.planner.choice import Candidate, Choice, Later, Turn
from latdist.problems.systems.presolve import Form

_FEW_LEVELS = 24  # up to which the census is too quick to need a budget


def propose(form: Form, choice: Choice) -> Later | None:
    if not (margins := margins_of(form.system)):
        return None
    preferences, account = choice.preferences, choice.account()
    used = [part.histogram for part in preferences.recounted if isinstance(part, HistogramPart)]
    ways = [way for way in histograms_of(margins) if way not in used]
    ways.sort(key=lambda way: way.members[0])

    def consider(way: Histogram) -> None:
        from latdist.methods.sweep.histogram.costs import cost_of

        cost, choice.kernel_load = cost_of(way, choice.memory), 0  # most of which is NumPy's import
        build = partial(_build, way, cost, choice.memory)
        pieces = shared_speedup(cost.seconds, way.most_steps, choice.threads)
        choice.consider(Candidate(cost.seconds, 0, build, pieces, True))

    def consider_others() -> None:
        for way in ways:
            is_needed = preferences.is_forced or choice.seconds == inf
            if is_needed or account.affords(census_effort(way), choice.seconds):
                consider(way)

    if ways and ways[0].members[0] <= max(_FEW_LEVELS, len(ways[0].members)):
        consider(ways.pop(0))
    return Later(Turn.ESTIMATE, consider_others)


def census_effort(way: Histogram) -> float:
    cells = len(way.members) * sum(way.members)
    return way.members[0] * (rates.CENSUS_LEVEL + rates.CENSUS_CELL * cells)


def _build(histogram: Histogram, cost: SweepCost, memory: int) -> HistogramPart:
    return HistogramPart(
        histogram=histogram, milestones=cost.milestones, unit_seconds=cost.seconds, memory=memory
    )
