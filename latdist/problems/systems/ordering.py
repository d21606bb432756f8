"""Column orders that keep few rows open at a time: heuristics for a small pathwidth.

A row is open from its first column in the order to its last.
"""

import heapq
from collections.abc import Iterator, Sequence
from itertools import accumulate

from latdist.problems.systems.system import System

_PAIRS_PER_ENTRY = 16
_BASE_PAIRS = 1_000_000
_MOST_DEGREE = 24


def neighbours_of(system: System) -> list[set[int]]:
    """The rows that share a column with each row, and itself. Empty if they are too many."""
    pairs = sum(len(column.entries) ** 2 for column in system.columns)
    if pairs > _BASE_PAIRS + _PAIRS_PER_ENTRY * system.nonzeros:
        return []
    neighbours = [{row} for row in range(len(system.y))]
    for entries, _, _ in system.columns:
        rows = [row for row, _ in entries]
        for row in rows:
            neighbours[row].update(rows)
    return neighbours


def column_orders(system: System, widths: Sequence[float]) -> Iterator[list[int]]:
    """A few orders, likeliest first. A row costs `widths[row]` while it is open."""
    natural = list(range(len(system.columns)))
    if all(len(column.entries) <= 1 for column in system.columns):
        yield close_in_turn(system, list(range(len(system.y))))
        return
    if neighbours := neighbours_of(system):
        burden = [
            sum(widths[other] for other in near) - widths[row]
            for row, near in enumerate(neighbours)
        ]
        lightest = min(range(len(burden)), key=burden.__getitem__)
        by_distance = _breadth_first(
            neighbours, _breadth_first(neighbours, lightest, burden)[-1], burden
        )
        yield close_in_turn(system, _greedy(neighbours, widths, burden, by_distance[0]))
        yield close_in_turn(system, by_distance)
        if lightest != by_distance[0]:
            yield close_in_turn(system, _greedy(neighbours, widths, burden, lightest))
    yield natural


def open_widths(system: System, order: Sequence[int], widths: Sequence[float]) -> list[float]:
    """The total width of the rows that are open at each column of the order."""
    place = {column: index for index, column in enumerate(order)}
    changes = [0.0] * (len(order) + 1)
    for row, width in zip(system.rows, widths):
        if places := [place[column] for column, _ in row]:
            changes[min(places)] += width
            changes[max(places) + 1] -= width
    return list(accumulate(changes))


def _breadth_first(neighbours: list[set[int]], start: int, burden: list[float]) -> list[int]:
    """Cuthill and McKee's order of the rows that can be reached from the start."""
    order, seen = [start], {start}
    for row in order:
        fresh = sorted(neighbours[row] - seen, key=lambda other: (burden[other], other))
        seen.update(fresh)
        order += fresh
    return order


def _greedy(
    neighbours: list[set[int]], widths: Sequence[float], burden: list[float], start: int
) -> list[int]:
    """Always close the row that leaves the table smallest; on a tie, the one opened first."""
    growth = list(burden)
    opened: dict[int, int] = {}
    closed: dict[int, None] = {}
    heap = [(0.0, 0, start)]
    while heap:
        _, _, row = heapq.heappop(heap)
        if row in closed:
            continue
        closed[row] = None
        changed = set()
        for fresh in sorted(other for other in neighbours[row] if other not in opened):
            opened[fresh] = len(opened)
            for other in neighbours[fresh]:
                growth[other] -= widths[fresh]
            changed |= neighbours[fresh]
        for other in changed:
            if other not in closed:
                # Growth only falls, so a row's newest entry is popped before its stale ones.
                heapq.heappush(
                    heap, (round(growth[other], 6), opened.get(other, len(growth)), other)
                )
    return list(closed)


def dissection_order(neighbours: list[set[int]]) -> list[int]:
    """An order of the rows if their graph is nearly a tree, and otherwise empty. It is a postorder
    of the minimum-degree elimination tree, with the subtree of highest Strahler number first."""
    near = [others - {row} for row, others in enumerate(neighbours)]
    heap = sorted((len(others), row) for row, others in enumerate(near))
    turns: dict[int, int] = {}
    while heap:
        degree, row = heapq.heappop(heap)
        if row in turns or degree != len(near[row]):
            continue
        if degree > _MOST_DEGREE:
            break
        turns[row] = len(turns)
        for other in near[row]:
            near[other] |= near[row]
            near[other] -= {row, other}
            heapq.heappush(heap, (len(near[other]), other))
    # What is left, such as a few long rows, is open all the time.
    rest = [row for row in range(len(near)) if row not in turns]
    if 4 * len(rest) > len(near):
        return []
    children: list[list[tuple[int, int]]] = [[] for _ in range(len(near) + 1)]
    for row in turns:
        depths = sorted(depth for depth, _ in children[row])[-2:]
        depth = max(depths, default=0) + (len(depths) > 1 and depths[0] == depths[1])
        parent = min(near[row] & turns.keys(), key=turns.__getitem__, default=-1)
        children[parent].append((depth, row))
    order, stack = [], [-1]
    while stack:
        order.append(stack.pop())
        stack += (row for _, row in sorted(children[order[-1]], reverse=True))
    return order[:0:-1] + rest


def close_in_turn(system: System, rows: list[int]) -> list[int]:
    """The columns of the first row, then those left of the second, and so on."""
    turn = {row: index for index, row in enumerate(rows)}

    def turns(column: int) -> list[int]:
        entries = system.columns[column].entries
        return sorted([turn.get(row, len(rows) + row) for row, _ in entries])

    return sorted(range(len(system.columns)), key=turns)


def least_neighbours(system: System) -> int:
    """In any order, at least so many rows have been opened when the first one closes."""
    masks = [0] * len(system.y)
    if system.nonzeros < _BASE_PAIRS // 100 or len(masks) ** 2 > 64 * system.nonzeros:
        return 0  # not worth knowing, or too sparse to be many
    for entries, _, _ in system.columns:
        mask = sum(1 << row for row, _ in entries)
        for row, _ in entries:
            masks[row] |= mask
    return min(mask.bit_count() for mask in masks)
