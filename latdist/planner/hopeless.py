"""Refuse a vast, dense perfect-matching problem at once: planning it would be slow, and then fail.

Where every row has many neighbours, nothing simplifies and no table of kept rows fits. What is left
is to sum over all rows but a stable set, and each class of interchangeable rows at least doubles
the points.
"""

from math import log2

from latdist.limits import MAX_SECONDS
from latdist.problems.problem import Problem

_LEAST_NEIGHBOURS = 150
_MOST_POINT_BITS = log2(MAX_SECONDS / 1e-10)  # no point of the sum takes less than 0.1 ns


def is_hopeless(problem: Problem) -> bool:
    rows = problem.constraints
    if min((len(row.entries) for row in rows), default=0) < _LEAST_NEIGHBOURS:
        return False
    ends: list[list[int]] = [[] for _ in problem.lower]
    for index, (entries, y, is_equation) in enumerate(rows):
        if y != 1 or not is_equation or any(a != 1 for _, a in entries):
            return False
        for variable, _ in entries:
            ends[variable].append(index)
    is_free = set(problem.lower) == {0} and set(problem.upper) <= {None, 1} and all(problem.weights)
    if not is_free or set(map(len, ends)) != {2} or len(rows) % 2:
        return False
    near = [0] * len(rows)
    for u, v in ends:
        near[u] |= 1 << v
        near[v] |= 1 << u
    degree, stable = min(map(int.bit_count, near)), _side(near)
    if degree < _LEAST_NEIGHBOURS or stable is None:
        return False
    # Interchangeable rows are twins: they have the same open or closed neighbourhood. They also
    # agree after two rounds of colour refinement on the edges' weights.
    weights = [0] * len(rows)
    for _ in range(2):
        weights = [
            hash(tuple(sorted((problem.weights[v], weights[sum(ends[v]) - r]) for v, _ in entries)))
            for r, (entries, _, _) in enumerate(rows)
        ]
    closed = (mask | 1 << row for row, mask in enumerate(near))
    classes = len(set(zip(near, weights))) + len(set(zip(closed, weights))) - len(rows)
    return classes - (stable or len(rows) - degree) - 1 > _MOST_POINT_BITS


def _side(near: list[int]) -> int | None:
    """The size of each side if the graph is bipartite, and otherwise 0. None if it is disconnected
    or its sides differ in size, which the planner can exploit. `near` has the adjacency masks."""
    side, queue = {0: 0}, [0]
    masks = [1, 0]
    for row in queue:
        fresh = near[row] & ~(masks[0] | masks[1])
        masks[1 - side[row]] |= fresh
        while fresh:
            queue.append(other := fresh.bit_length() - 1)
            side[other], fresh = 1 - side[row], fresh ^ 1 << other
    if len(queue) < len(near):
        return None
    if any(near[row] & masks[side[row]] for row in queue):
        return 0
    return len(near) // 2 if masks[0].bit_count() == masks[1].bit_count() else None
