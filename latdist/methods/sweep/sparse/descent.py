"""List a system by following a sweep's steps depth first, in plain Python and with no merging.

It needs no kernel and takes numbers of any size. After a long dead stretch, linear programming
drops the values that no real point has.
"""

from collections.abc import Iterator

from latdist.methods.sweep.sparse import plain
from latdist.methods.sweep.sparse.steps import Steps
from latdist.planner import rates
from latdist.planner.effort import lp_effort
from latdist.problems.points.batches import Batches, batched
from latdist.problems.points.relaxation import relaxation
from latdist.problems.points.space import kind_for
from latdist.problems.systems.ranged import Ranged

_LEAST_PATIENCE = 1000  # nodes without a point


def plain_points(ranged: Ranged) -> Batches:
    return batched(_descend(ranged), kind_for(max(ranged.system.caps)))


def _descend(ranged: Ranged) -> Iterator[list[int]]:
    steps = Steps(ranged).steps
    point, keys, stack = [0] * len(steps), [0] * len(steps), [plain.values(steps[0], 0)]
    effort = lp_effort(2 * len(steps), len(ranged.system.y), len(steps))
    patience, barren = _LEAST_PATIENCE + effort / rates.PLAIN_NODE, 0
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
    """Those values of the next variable that the linear relaxation allows."""
    if not values or not (simplex := relaxation(ranged, fixed)).find_point():
        return range(0)
    least, most = simplex.minimise([(len(fixed), 1)]), simplex.maximise([(len(fixed), 1)])
    skipped = max(0, -int((values.start - least) // values.step))
    return range(values.start, min(values.stop, int(most // 1) + 1), values.step)[skipped:]
