"""Recognise two-way tables and graphs with given degrees, from the matrix alone."""

from typing import NamedTuple

from latdist.problems.systems.nonnegative import with_missing_margin
from latdist.problems.systems.system import System


class Margins(NamedTuple):
    """The rows of a system in which every line meets every crossing line in one variable.
    With no crossing lines, every line meets every other: they are the vertices of a graph.
    Both are sorted by their y, largest first."""

    lines: tuple[int, ...]
    crossing: tuple[int, ...]
    is_binary: bool
    y: tuple[int, ...]
    variables: dict[tuple[int, int], int]
    """By the two rows that each meets, the lower first."""


def margins_of(system: System) -> Margins | None:
    if system.nonzeros > 2 * len(system.columns) or not system.is_nonnegative:
        return None
    if system.nonzeros < 2 * len(system.columns):
        system = with_missing_margin(system)
    count, pairs = len(system.y), {}
    for variable, (entries, _, weight) in enumerate(system.columns):
        if weight != 1 or len(entries) != 2 or (entries[0][1], entries[1][1]) != (1, 1):
            return None
        pairs[entries[0][0], entries[1][0]] = variable
    if not pairs or len(pairs) < len(system.columns) or min(system.y) < 0 or not any(system.y):
        return None
    is_binary = max(system.caps) <= 1
    y, caps = system.y, system.caps
    most = 1 if is_binary else max(y)
    if any(caps[v] < min(y[a], y[b], most) for (a, b), v in pairs.items()):
        return None
    rows = sorted(range(count), key=lambda row: -system.y[row])
    if 2 * len(pairs) == count * (count - 1):
        return Margins(tuple(rows), (), is_binary, y, pairs)
    crossing = {second for first, second in pairs if first == 0}
    is_complete = len(pairs) == len(crossing) * (count - len(crossing))
    if not is_complete or any((u in crossing) == (v in crossing) for u, v in pairs):
        return None
    lines = tuple(row for row in rows if row not in crossing)
    return Margins(lines, tuple(row for row in rows if row in crossing), is_binary, y, pairs)
