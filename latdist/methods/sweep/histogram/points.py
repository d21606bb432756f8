"""The histogram method's candidates for a list, a sample or means."""

from functools import partial

import numpy as np

from latdist.methods.sweep.histogram.fillings import margin_points
from latdist.methods.sweep.histogram.margins import Margins, margins_of
from latdist.methods.sweep.histogram.steps import Histogram, histograms_of
from latdist.planner import rates
from latdist.planner.choice import Candidate, Choice
from latdist.planner.waiting import listing_cost
from latdist.problems.points.chance import Draws
from latdist.problems.systems.ranged import Marked, Ranged
from latdist.support.pacing import Pacer

_SWEEPS = 2.5  # a sample's cost in sweeps, including the pass back through the layers
_LEVEL_SWEEPS = 1.5  # more for means, for each level
_LONG_LIST = 10**6  # the number of points assumed, as the true one is not known
_MOST_LISTING_SECONDS = 0.25
"""Caps the cost: filling meets no dead end, so only a candidate sure to finish soon may beat it."""


def propose_list(ranged: Ranged, choice: Choice) -> None:
    if margins := _margins(ranged):
        each = rates.FILLING_CELL * len(margins.variables)
        seconds = min(listing_cost(each, _LONG_LIST * each, _LONG_LIST), _MOST_LISTING_SECONDS)
        stream = partial(margin_points, margins)
        choice.consider(Candidate(seconds, 0, lambda: stream, is_compiled=False))


def propose_sample(draws: Draws, choice: Choice) -> None:
    if not (margins := _margins(draws.ranged)) or not all(margins.y):
        return
    from latdist.methods.sweep.histogram.costs import cost_of
    from latdist.methods.sweep.histogram.sampler import Sampler

    def draw(histogram: Histogram) -> np.ndarray:
        with Pacer(threads=choice.preferences.threads):
            sampler = Sampler(margins, histogram, choice.memory)
        return sampler.draw(draws.size, draws.chance)

    for way in histograms_of(margins):
        seconds = _SWEEPS * cost_of(way, choice.memory).seconds
        choice.consider(Candidate(seconds, 0, partial(draw, way)))


def propose_means(marked: Marked, choice: Choice) -> None:
    if not (margins := _margins(marked.ranged)) or not (margins.crossing and all(margins.y)):
        return
    from latdist.methods.sweep.histogram.costs import cost_of
    from latdist.methods.sweep.histogram.means.part import HistogramMeansPart

    used = [getattr(part, "histogram", None) for part in choice.preferences.recounted]
    pairs = sorted(margins.variables, key=margins.variables.__getitem__)
    for way in (way for way in histograms_of(margins) if way not in used):
        is_turned = tuple(margins.y[row] for row in margins.crossing) != way.members
        lines = set(margins.crossing if is_turned else margins.lines)
        cells = tuple(
            (margins.y[a], margins.y[b]) if a in lines else (margins.y[b], margins.y[a])
            for a, b in pairs
        )
        seconds = (_SWEEPS + _LEVEL_SWEEPS * way.members[0]) * cost_of(way, choice.memory).seconds
        build = partial(
            HistogramMeansPart,
            histogram=way,
            milestones=(),
            cells=cells,
            unit_seconds=seconds,
            memory=choice.memory,
        )
        choice.consider(Candidate(seconds, 0, build, 1))


def _margins(ranged: Ranged) -> Margins | None:
    return margins_of(ranged.system) if ranged.slack and not any(ranged.slack) else None
