"""A greedy min-fill elimination order, and its elimination tree.

Branching on the last variables of such an order first follows a tree decomposition.
"""

import heapq
from collections.abc import Iterable, Sequence
from itertools import chain

_LONGEST_CLIQUE = 8  # a row with more variables is a vertex of its own
_MOST_EXACT_DEGREE = 16  # above this, a vertex's neighbours are taken to be strangers to each other
_MOST_WIDTH = 60  # past this no order helps, and the rest go by their degrees


def elimination_order(variables: int, rows: Iterable[Sequence[int]]) -> tuple[list[int], list[int]]:
    """The variables in the order of elimination, and in one that keeps each subtree together."""
    near: list[set[int]] = [set() for _ in range(variables)]
    for row in rows:
        if len(row) > _LONGEST_CLIQUE:
            near.append(set(row))
        for variable in row:
            near[variable].update(row if len(row) <= _LONGEST_CLIQUE else [len(near) - 1])
    for variable in range(variables):
        near[variable].discard(variable)
    order = _eliminate(near)
    return [v for v in order if v < variables], [v for v in _by_tree(order, near) if v < variables]


def _eliminate(near: list[set[int]]) -> list[int]:
    """Each vertex is left with the neighbours that it had when it was eliminated."""

    def priority(vertex: int) -> tuple[int, int, int]:
        own = near[vertex]
        fill = len(own) * (len(own) - 1)
        if len(own) <= _MOST_EXACT_DEGREE:
            fill -= sum([len(own & near[other]) for other in own])
        return fill, len(own), vertex

    current = {vertex: priority(vertex) for vertex in range(len(near))}
    heap, order = sorted(current.values()), []
    while heap:
        fill, degree, vertex = entry = heapq.heappop(heap)
        if current.get(vertex) != entry:
            continue
        if degree > _MOST_WIDTH:
            break
        del current[vertex]
        order.append(vertex)
        for other in (own := near[vertex]):
            if fill:
                near[other] |= own
            near[other] -= {vertex, other}
        for other in own:
            current[other] = priority(other)
            heapq.heappush(heap, current[other])
    return order + sorted(current, key=current.__getitem__)


def _by_tree(order: list[int], near: list[set[int]]) -> list[int]:
    """A vertex's parent is the first of its neighbours to be eliminated after it."""
    place = {vertex: k for k, vertex in enumerate(order)}
    children: list[list[int]] = [[] for _ in range(len(order) + 1)]
    for k, vertex in enumerate(order):
        later = (each for each in map(place.__getitem__, near[vertex]) if each > k)
        children[min(chain(later, [len(order)]))].append(k)
    preorder, stack = [], children[-1]
    while stack:
        preorder.append(order[stack[-1]])
        stack += children[stack.pop()]
    return preorder
