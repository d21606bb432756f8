"""List a block depth first: by a tree of the kernel's, or in plain Python if none will do."""

from collections.abc import Iterator
from itertools import product
from math import inf
from operator import add, itemgetter

import numpy as np

from latdist.geometry.ranges import Range
from latdist.geometry.simplex import Simplex
from latdist.methods.search.branching.kernels.layout import MIDDLE
from latdist.methods.search.branching.planner import Branching
from latdist.methods.search.branching.project_and_lift import favouring
from latdist.methods.search.branching.walk import Tree, Walk
from latdist.methods.sweep.sparse import plain
from latdist.methods.sweep.sparse.steps import Steps
from latdist.planner.effort import lp_effort
from latdist.problems.points.batches import Batches, batch_size, batched, runs, slices
from latdist.problems.points.space import kind_for
from latdist.problems.systems.ranged import Ranged

FAST_POINT = 20e-6
_EVERY_NODE, _TRIAL_SECONDS, _LONG_PATH = 1 << 30, 0.01, 150
_MOST_CENTRE_SECONDS = 0.5
_PLAIN_NODE, _LEAST_PATIENCE = 3e-6, 1000  # nodes without a point, before linear programs prune


def tree_points(tree: Tree, width: int) -> Batches:
    most = batch_size(width)
    for leaves in Walk(tree).leaves():
        if tree.is_cover:
            yield from (_taken(each, width) for each in slices(leaves, most))
            continue
        for places, offsets in runs(leaves[:, 0], most):  # the kernel stops before 2^63 points
            points = leaves[places, 2 : 2 + width]
            points[:, -1] += offsets
            yield points


def best_start(branching: Branching) -> tuple[Tree, float]:
    """The tree, begun where points come quickest, and the seconds for each there. A corner often
    has none."""
    tree, ranged = branching.tree(), branching.ranged
    best = tree, _each(tree)
    for favourites in () if branching.is_cover else (_middles, _centre):
        if best[1] > FAST_POINT and (values := favourites(ranged)):
            other = favouring(tree, values)
            best = min(best, (other, _each(other)), key=itemgetter(1))
    return best


def _each(tree: Tree) -> float:
    """By walking it for a moment, or a longer one if its paths are long."""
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
    simplex, sums = _simplex(ranged, []), [0] * count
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


def plain_points(ranged: Ranged) -> Batches:
    return batched(_descend(ranged), kind_for(max(ranged.system.caps)))


def _descend(ranged: Ranged) -> Iterator[list[int]]:
    steps = Steps(ranged).steps
    point, keys, stack = [0] * len(steps), [0] * len(steps), [plain.values(steps[0], 0)]
    effort = lp_effort(2 * len(steps), len(ranged.system.y), len(steps))
    patience, barren = _LEAST_PATIENCE + effort / _PLAIN_NODE, 0
    while stack:
        depth, values = len(stack) - 1, stack.pop()
        if depth + 1 == len(steps):
            for point[depth] in values:
                barren = 0
                yield point.copy()
        elif values:
            point[depth], barren = values[0], barren + 1
            keys[depth + 1] = key = plain.moved(steps[depth], keys[depth], values[0])
            stack += values[1:], plain.values(steps[depth + 1], key)
        if barren > patience:
            stack, barren = [_possible(ranged, point[:k], left) for k, left in enumerate(stack)], 0


def _possible(ranged: Ranged, fixed: list[int], values: range) -> range:
    """Those values of the next variable that a real point has."""
    if not values or not (simplex := _simplex(ranged, fixed)).find_point():
        return range(0)
    least, most = simplex.minimise([(len(fixed), 1)]), simplex.maximise([(len(fixed), 1)])
    skipped = max(0, -int((values.start - least) // values.step))
    return range(values.start, min(values.stop, int(most // 1) + 1), values.step)[skipped:]


def _simplex(ranged: Ranged, fixed: list[int]) -> Simplex:
    system, free = ranged.system, ranged.system.caps[len(fixed) :]
    rows = [Range(row, y - room, y) for row, y, room in zip(system.rows, system.y, ranged.slack)]
    return Simplex(rows, fixed + [0] * len(free), [*fixed, *free])
