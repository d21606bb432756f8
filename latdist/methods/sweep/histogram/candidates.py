"""Candidates for the histogram method: a graph, or a table either way round."""

from functools import partial

from latdist.methods.sweep.costs import SweepCost
from latdist.methods.sweep.histogram.margins import margins_of
from latdist.methods.sweep.histogram.part import HistogramPart
from latdist.methods.sweep.histogram.steps import Histogram, histograms_of
from latdist.planner.choice import Candidate, Choice, Preferences
from latdist.planner.method import Later, Turn
from latdist.problems.systems.presolve import Form

_TINY_VARIABLES, _TINY_CAP = 16, 4  # a plain sweep counts these before a kernel could be loaded
_FEW_LEVELS = 24
_CENSUS_LEVEL, _CENSUS_CELL = 300e-6, 5e-9


def offer(form: Form, preferences: Preferences, search: Choice) -> Later | None:
    is_forced = preferences.method != "auto"
    if not is_forced and len(form.caps) <= _TINY_VARIABLES and max(form.caps) < _TINY_CAP:
        return None
    if not (margins := margins_of(form.system)):
        return None
    ways = sorted(histograms_of(margins), key=lambda way: way.members[0])
    used = [part.histogram for part in preferences.recounted if isinstance(part, HistogramPart)]
    ways = [way for way in ways if way not in used]

    def offer_way(way: Histogram) -> None:
        price = _price(way, search)
        build = partial(_build, way, price, search.memory)
        search.offer(Candidate(price.seconds, 0, build, HistogramPart.most_threads, is_saved=True))

    def offer_others() -> None:
        for way in ways:
            if is_forced or search.affords(_census_effort(way)):
                offer_way(way)

    if ways and ways[0].members[0] <= max(_FEW_LEVELS, len(ways[0].members)):
        offer_way(ways.pop(0))
    return Later(Turn.PRICE, offer_others)


def _census_effort(way: Histogram) -> float:
    return way.members[0] * (_CENSUS_LEVEL + _CENSUS_CELL * len(way.members) * sum(way.members))


def _price(way: Histogram, search: Choice) -> SweepCost:
    from latdist.methods.sweep.histogram.costs import price

    search.waive_surcharge()  # most of which is NumPy's import
    return price(way, search.memory)


def _build(histogram: Histogram, price: SweepCost, memory: int) -> HistogramPart:
    return HistogramPart(
        histogram=histogram, milestones=price.milestones, unit_seconds=price.seconds, memory=memory
    )
