"""List a tree's leaves, or keep a sample of them."""

from collections.abc import Callable
from functools import partial
from itertools import product
from math import inf
from operator import add, itemgetter

import numpy as np

from latdist.jit.loader import can_run_kernels
from latdist.methods.search.branching.caching import points as recorded
from latdist.methods.search.branching.caching.efforts import looks_like_a_model, may_fall_apart
from latdist.methods.search.branching.kernels.layout import MIDDLE
from latdist.methods.search.branching.planner import Branching, TreePlanner, ordered
from latdist.methods.search.branching.project_and_lift import favouring
from latdist.methods.search.branching.walk import Sample, Tree, Walk
from latdist.planner import rates
from latdist.planner.budget import MOMENT
from latdist.planner.choice import Candidate, Choice, Later, Turn
from latdist.planner.effort import lp_effort
from latdist.planner.waiting import listing_cost
from latdist.problems.points.batches import Batches, Stream, batch_size, runs, slices
from latdist.problems.points.chance import Draws
from latdist.problems.points.relaxation import relaxation
from latdist.problems.systems.ranged import Ranged

_FAST_POINT_SECONDS = 20e-6  # if a point takes longer, other starts are tried
_EVERY_NODE = 1 << 30  # a sample size that skips nothing
_TRIAL_SECONDS, _LONG_PATH = 0.6 * MOMENT, 150  # a trial takes this long for each so many levels
_MOST_CENTRE_SECONDS = 0.5
_WALKS = 2.5  # a sample's cost in walks: one counts the points, and one picks some

_Candidates = Callable[[Branching, Sample, list[int]], Candidate | None]


def propose_list(ranged: Ranged, choice: Choice) -> list[Later]:
    def candidate(branching: Branching, sample: Sample, order: list[int]) -> Candidate | None:
        tree, each = _best_start(branching)
        whole = sample.seconds if sample.is_whole else inf
        if sample.is_whole and sample.points:  # a quick start may run into long dead stretches
            each = max(each, min(whole / sample.points, _TRIAL_SECONDS))
        seconds = listing_cost(each, whole, sample.points)
        return Candidate(seconds, 0, lambda: _stream(tree, order)) if seconds < inf else None

    return _propose(ranged, choice, candidate, partial(recorded.propose_list, ranged, choice))


def propose_sample(draws: Draws, choice: Choice) -> list[Later]:
    def candidate(branching: Branching, sample: Sample, order: list[int]) -> Candidate | None:
        seconds = _WALKS * (sample.seconds + sample.points * len(order) * rates.ARRAY_CELL)
        if not sample.is_whole:
            return None
        return Candidate(seconds, 0, lambda: draws.from_list(_stream(branching.tree(), order)))

    return _propose(
        draws.ranged, choice, candidate, partial(recorded.propose_sample, draws, choice)
    )


def _propose(
    ranged: Ranged, choice: Choice, candidate_of: _Candidates, record: Callable[[], None]
) -> list[Later]:
    """The walk's candidates, and those of a recorded search."""
    if not can_run_kernels():
        return []
    branching, order = ordered(ranged)
    trees, seen = TreePlanner(branching, choice), []

    def consider() -> None:
        if (found := trees.best or trees.unfinished) and found[1] not in seen:
            seen.append(found[1])
            if candidate := candidate_of(*found, order):
                choice.consider(candidate)

    def search() -> None:
        trees.search(choice.seconds)
        consider()

    trees.glance(inf)
    consider()
    is_worth_recording = choice.preferences.is_forced or may_fall_apart(ranged.system)
    turn = (
        Turn.ESTIMATE if looks_like_a_model(ranged.system, ranged.system.caps) else Turn.LONG_SHOT
    )
    return [Later(Turn.ESTIMATE, search), *[Later(turn, record)] * is_worth_recording]


def _stream(tree: Tree, order: list[int]) -> Stream:
    places = np.argsort(order)
    return lambda: (batch[:, places] for batch in _tree_points(tree, len(order)))


def _tree_points(tree: Tree, width: int) -> Batches:
    most = batch_size(width)
    for leaves in Walk(tree).leaves():
        if tree.is_cover:
            yield from (_taken(each, width) for each in slices(leaves, most))
            continue
        for places, offsets in runs(leaves[:, 0], most):  # the kernel stops before 2^63 points
            points = leaves[places, 2 : 2 + width]
            points[:, -1] += offsets
            yield points


def _best_start(branching: Branching) -> tuple[Tree, float]:
    """The tree, started where points come quickest, and the seconds for a point there. The corner
    of the box, where a plain walk starts, often has none."""
    tree, ranged = branching.tree(), branching.ranged
    best = tree, _each(tree)
    for favourites in () if branching.cover else (_middles, _centre):
        if best[1] > _FAST_POINT_SECONDS and (values := favourites(ranged)):
            other = favouring(tree, values)
            best = min(best, (other, _each(other)), key=itemgetter(1))
    return best


def _each(tree: Tree) -> float:
    """The seconds for each of the first points, from a short trial walk."""
    trial = _TRIAL_SECONDS * min(1 + tree.depth // _LONG_PATH, 10)
    sample = Walk(tree).sample(_EVERY_NODE, inf, trial)
    return sample.seconds / sample.points if sample.points else inf


def _middles(ranged: Ranged) -> list[int]:
    return [MIDDLE] * len(ranged.system.columns)


def _centre(ranged: Ranged) -> list[int]:
    """The mean of the vertices at which the variables are least and greatest."""
    system, count = ranged.system, len(ranged.system.columns)
    if lp_effort(2 * count, len(system.y), count) > _MOST_CENTRE_SECONDS:
        return []
    simplex, sums = relaxation(ranged, []), [0] * count
    for objective in product(range(count), (1, -1)) if simplex.find_point() else ():
        simplex.maximise([objective])
        sums = list(map(add, sums, simplex.values))
    return [int((total + count) // (2 * count)) for total in sums]


def _taken(leaves: np.ndarray, width: int) -> np.ndarray:
    """How often each column is among a leaf's choices. Slack variables come after the others."""
    chosen = leaves[:, 2:]
    counts = (np.arange(chosen.shape[1]) < leaves[:, 1:2]) & (chosen < width)
    cells = (chosen + width * np.arange(len(leaves))[:, None])[counts]
    return np.bincount(cells, minlength=len(leaves) * width).reshape(-1, width)
