"""Stable sets: sets of rows of which no column meets two."""

import heapq
import random
from collections.abc import Iterable, Iterator
from itertools import islice
from math import log

from latdist.problems.systems.dependencies import relations
from latdist.problems.systems.system import System

_EXHAUSTIVE_ROWS = 48  # up to so many rows, maximal sets are enumerated
_EXHAUSTIVE_SETS = 2000  # where that enumeration stops
_RANDOM_TRIES = 8
_MAX_PARTS = 16

RowSet = tuple[int, ...]


def stable_sets(system: System) -> Iterator[RowSet]:
    """Distinct stable sets: greedy ones, the empty set, the best of an enumeration, random ones."""
    seen = set()
    for rows in _proposals(system):
        if rows not in seen:
            seen.add(rows)
            yield rows


def _proposals(system: System) -> Iterator[RowSet]:
    # Keeping a row divides the number of points by about y + 1, but bars the rows that it meets.
    gain = [log(max(y, 1) + 1) for y in system.y]
    crowding = [1 + sum(len(system.columns[c].entries) - 1 for c, _ in row) for row in system.rows]
    greedy = sorted(range(len(gain)), key=lambda row: -gain[row] / crowding[row])

    def worth(rows: RowSet) -> float:
        return sum(gain[row] for row in rows)

    first = [_maximal(system, [*part, *greedy]) for part in _parts(system)]
    yield from sorted([*first, _maximal(system, greedy)], key=worth, reverse=True)
    yield ()
    if len(gain) <= _EXHAUSTIVE_ROWS:
        yield from heapq.nlargest(64, islice(_all_maximal(system), _EXHAUSTIVE_SETS), key=worth)
    generator = random.Random(0)
    for _ in range(_RANDOM_TRIES):
        yield _maximal(
            system, sorted(greedy, key=lambda r: crowding[r] / gain[r] * generator.uniform(1, 2))
        )


def _parts(system: System) -> list[list[int]]:
    """Guess the parts of a k-partite system. The rows of each part have the same sum, so all rows
    of a part have the same coefficient in each linear dependency."""
    known = relations(system)[:_MAX_PARTS]
    alike: dict[tuple[int, ...], list[int]] = {}
    for row in range(len(system.y)):
        alike.setdefault(tuple(relation.get(row, 0) for relation in known), []).append(row)
    return heapq.nlargest(_MAX_PARTS, alike.values(), key=len) if known else []


def _maximal(system: System, preferred: Iterable[int]) -> RowSet:
    chosen: set[int] = set()
    taken: set[int] = set()
    for row in preferred:
        columns = [column for column, _ in system.rows[row]]
        if taken.isdisjoint(columns):
            chosen.add(row)
            taken.update(columns)
    return tuple(sorted(chosen))


def _all_maximal(system: System) -> Iterator[RowSet]:
    """Bron and Kerbosch's search with a pivot, on bit masks."""
    count = len(system.y)
    clashes = [1 << row for row in range(count)]
    for column in system.columns:
        mask = sum(1 << row for row, _ in column.entries)
        for row, _ in column.entries:
            clashes[row] |= mask

    def extend(chosen: RowSet, allowed: int, passed: int) -> Iterator[RowSet]:
        if not allowed | passed:
            yield tuple(sorted(chosen))
            return
        branches = allowed & clashes[(allowed | passed).bit_length() - 1]
        while branches:
            row = branches.bit_length() - 1
            yield from extend((*chosen, row), allowed & ~clashes[row], passed & ~clashes[row])
            branches, allowed, passed = branches ^ 1 << row, allowed ^ 1 << row, passed | 1 << row

    return extend((), (1 << count) - 1, 0)
