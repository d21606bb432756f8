"""Cut the work into pieces of about equal cost, which the plan stores.

With many bases, a piece runs from one random basis to the next: those fall evenly along the walk,
whatever the tree's shape. With few, the cones are split, the largest index first, and each is a
piece. The plan stores those cones whole, since another machine or release might split otherwise.
"""

import heapq
import random

from latdist.geometry.dictionary import Basis
from latdist.geometry.vectors import Rows
from latdist.methods.cones.cone import ExactCone
from latdist.methods.cones.costs import ConeCosts, exact_cone_seconds, sampling_seconds
from latdist.methods.cones.part import Cone
from latdist.methods.cones.polytope import root_of
from latdist.methods.cones.walker import Walker
from latdist.planner.budget import MOMENT

_PIECE_SECONDS = 0.04
_WHOLE_PIECES = 8  # a job shorter than so many pieces is not cut
_MOST_EFFORT = 70 * MOMENT  # seconds, for finding the pieces


def wanted_pieces(seconds: float) -> float:
    return 1 if seconds < _WHOLE_PIECES * _PIECE_SECONDS else seconds / _PIECE_SECONDS


def cut(
    rows: Rows, probe: Walker, survey: ConeCosts, seconds: float, may_split: bool
) -> tuple[tuple[Basis, ...], tuple[Cone, ...]]:
    """The starts of the walks, or else the cones."""
    wanted, root = wanted_pieces(seconds), root_of(rows)
    affordable = _MOST_EFFORT / exact_cone_seconds(root.dimension)
    if wanted == 1:
        return (tuple(sorted(root.basis)),), ()
    if may_split and survey.bases < survey.leaves and survey.bases < min(wanted, affordable):
        return (), _first_levels(rows, min(wanted, affordable))
    return random_bases(rows, probe, min(wanted, 2 * survey.bases)), ()


def random_bases(rows: Rows, probe: Walker, wanted: float) -> tuple[Basis, ...]:
    root = root_of(rows)
    starts: dict[tuple[int, ...], Basis] = {(): tuple(root.basis)}
    probe.move_to(root)
    samples = pivots = 0
    while samples < wanted:
        probe.wander(1)
        starts[path := probe.path()] = probe.basis
        samples, pivots = samples + 1, pivots + 2 * len(path)
        if sampling_seconds(probe, root.dimension, len(rows), samples, pivots) > _MOST_EFFORT:
            break
    return tuple(tuple(sorted(starts[path])) for path in sorted(starts))


def _first_levels(rows: Rows, wanted: float) -> tuple[Cone, ...]:
    heap: list[tuple[int, Cone]] = []

    def push(cone: Cone) -> None:
        heapq.heappush(heap, (-ExactCone(cone).index, cone))

    place = root_of(rows)
    while not heap or place.step():
        push(Cone(1, tuple(rows[k] for k in place.basis)))
    while len(heap) < wanted and -heap[0][0] > 1:
        for child in ExactCone(heapq.heappop(heap)[1]).children():
            push(child)
    # In random order, every range of them has its share of large and small ones.
    return tuple(cone for _, cone in random.Random(0).sample(heap, len(heap)))
