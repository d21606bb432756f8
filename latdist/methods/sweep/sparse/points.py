"""The sparse method's candidates for a list, a sample or means."""

from collections.abc import Callable
from functools import cache, partial
from math import inf

import numpy as np

from latdist.methods.sweep.sparse.descent import plain_points
from latdist.methods.sweep.sparse.planner import SweepPlanner
from latdist.methods.sweep.sparse.steps import Steps
from latdist.planner import rates
from latdist.planner.choice import Candidate, Choice, Later, Turn
from latdist.planner.waiting import LAST_RESORT_SECONDS, UNSURE_SECONDS
from latdist.problems.points.batches import Stream
from latdist.problems.points.chance import Draws
from latdist.problems.systems.ranged import Marked, Ranged
from latdist.support.pacing import Pacer

_MOST_VALUES = 1 << 31
"""Of a variable. With fewer than 2^32 moves in a batch, their sum fits a word."""
_LISTING_SWEEPS, _SAMPLING_SWEEPS, _MEANS_SWEEPS = 4.0, 2.5, 8.0
"""The cost in sweeps, with the pass back."""
_FEW_VARIABLES = 6  # up to which a plain descent is preferred to the last resort


def propose_list(ranged: Ranged, choice: Choice) -> Later | None:
    def descend(seconds: float) -> None:
        stream = partial(plain_points, ranged)
        choice.consider(Candidate(seconds, 0, lambda: stream, is_compiled=False))

    if ranged.is_tiny and not choice.preferences.is_forced:
        descend(ranged.box_size * rates.PLAIN_NODE)
        return None

    def build(steps: Steps, places: np.ndarray) -> Stream:
        from latdist.methods.sweep.sparse.diagram import Diagram

        diagram = cache(partial(Diagram, steps, choice.memory))
        return lambda: (batch[:, places] for batch in diagram().points())

    search = _by_layers(ranged, choice, _LISTING_SWEEPS, build)

    def later() -> None:
        if all(ranged.slack):  # no equation makes its points rare
            is_short = len(ranged.system.columns) <= _FEW_VARIABLES
            descend(UNSURE_SECONDS if is_short else LAST_RESORT_SECONDS)
        search()

    return Later(Turn.SEARCH, later)


def propose_sample(draws: Draws, choice: Choice) -> Later:
    def build(steps: Steps, places: np.ndarray) -> np.ndarray:
        from latdist.methods.sweep.sparse.diagram import Diagram

        with Pacer():  # whose alarm lets an interrupt through
            return Diagram(steps, choice.memory).draw(draws.size, draws.chance)[:, places]

    return Later(Turn.SEARCH, _by_layers(draws.ranged, choice, _SAMPLING_SWEEPS, build))


def propose_means(marked: Marked, choice: Choice) -> Later:
    from latdist.methods.sweep.sparse.means.part import SparseMeansPart

    def build(steps: Steps, places: np.ndarray) -> SparseMeansPart:
        order = np.argsort(places).tolist()
        system, slack = marked.ranged.with_columns(order)
        return SparseMeansPart(
            system=system,
            slack=slack,
            order=tuple(order),
            unit_seconds=choice.seconds,
            memory=choice.memory,
        )

    is_repeated = any(part.method == "sparse" for part in choice.preferences.recounted)
    return Later(
        Turn.SEARCH,
        (lambda: None) if is_repeated else _by_layers(marked.ranged, choice, _MEANS_SWEEPS, build),
    )


def _by_layers(
    ranged: Ranged, choice: Choice, sweeps: float, build: Callable[[Steps, np.ndarray], object]
) -> Callable[[], None]:
    """Propose a sweep that keeps its layers, and return the search for a better one. `build` also
    takes each variable's place among the steps."""
    if max(ranged.system.caps) >= _MOST_VALUES:
        return lambda: None
    planner = SweepPlanner(ranged, choice, keeps_layers=True)

    def consider() -> None:
        seconds = sweeps * best.cost.seconds if (best := planner.best) else inf
        if best and seconds < choice.seconds and (steps := Steps(best.ranged)).suit_kernel:
            own = partial(build, steps, np.argsort(best.order))
            choice.consider(Candidate(seconds, 0, own, bias=best.bias))

    def search() -> None:
        planner.try_own_order()
        planner.search()
        consider()

    planner.glance()
    consider()
    return search
