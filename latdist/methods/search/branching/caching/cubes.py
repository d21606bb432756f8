"""Cut the top of a search into cubes, as cube-and-conquer does.

A plan stores the cuts themselves. Any tree of cuts is a partition, so the branching rules that
suggest them are free to change.
"""

import heapq
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import accumulate, count

Cube = Mapping[int, tuple[int, int]]
"""Narrower bounds for some of the columns."""
Split = tuple[int, int]
"""(column, middle): its values below the middle, and then the others."""
Splits = tuple[Split, ...]
"""A binary tree in preorder."""
LEAF = (-1, 0)


def is_tree(splits: Splits, caps: Sequence[int]) -> bool:
    waiting = list(accumulate((-1 if each == LEAF else 1 for each in splits), initial=1))
    return (
        waiting[-1] == 0
        and min(waiting[:-1]) > 0
        and all(0 <= c < len(caps) and 0 < m <= caps[c] for c, m in set(splits) - {LEAF})
    )


def halves(cube: Cube, split: Split, caps: Sequence[int]) -> tuple[Cube, Cube]:
    column, middle = split
    lower, upper = cube.get(column, (0, caps[column]))
    ends = (lower, min(upper, middle - 1)), (max(lower, middle), upper)
    return {**cube, column: ends[0]}, {**cube, column: ends[1]}


def cubes(splits: Splits, caps: Sequence[int]) -> Iterator[Cube]:
    stack: list[Cube] = [{}]
    for split in splits:
        if split == LEAF:
            yield stack.pop()
        else:
            stack += reversed(halves(stack.pop(), split, caps))


def balanced_splits(
    first_split: Callable[[Cube], tuple[int, Split] | None], caps: Sequence[int], wanted: int
) -> Splits:
    """Keep halving the largest cube. `first_split` gives a cube's size, and where to halve it."""
    numbers = count()
    heap: list[tuple[int, int, Cube, Split]] = []
    children: dict[int, tuple[Split, int, int]] = {}

    def opened(cube: Cube) -> int:
        number = next(numbers)
        if found := first_split(cube):
            heapq.heappush(heap, (-found[0], number, cube, found[1]))
        return number

    splits, stack = [], [opened({})]
    while heap and len(children) + 1 < wanted:
        _, number, cube, split = heapq.heappop(heap)
        first, second = map(opened, halves(cube, split, caps))
        children[number] = split, second, first
    while stack:
        split, *below = children.get(stack.pop(), (LEAF,))
        splits.append(split)
        stack += below
    return tuple(splits)
