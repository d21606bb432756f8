"""A polyhedron as ranges on its rows and on its variables."""

from collections.abc import Sequence
from typing import NamedTuple

from latdist.geometry.vectors import Entries

Bounds = list[int | None]


class Empty(Exception):
    """Proved: there is no integer solution."""


class Range(NamedTuple):
    """low ≤ entries · x ≤ high, where None is no limit."""

    entries: Entries
    low: int | None
    high: int | None


class Halfspace(NamedTuple):
    """entries · x ≤ limit, or = limit."""

    entries: Entries
    limit: int
    is_equation: bool = False


def halfspaces(
    rows: Sequence[Range], lower: Sequence[int | None], upper: Sequence[int | None]
) -> list[Halfspace]:
    """The bounds and then the rows, a side at a time."""
    lows = (Range(((v, 1),), low, None) for v, low in enumerate(lower))
    highs = (Range(((v, 1),), None, high) for v, high in enumerate(upper))
    sides = []
    for entries, low, high in (*lows, *highs, *rows):
        if low is not None and low != high:
            sides.append(Halfspace(tuple((v, -a) for v, a in entries), -low))
        if high is not None:
            sides.append(Halfspace(entries, high, low == high))
    return sides
