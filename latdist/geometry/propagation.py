"""Tighten integer variables' bounds from one row at a time."""

from collections import deque
from collections.abc import Sequence

from latdist.geometry.ranges import Bounds, Empty, Range
from latdist.geometry.vectors import Entries, transpose

# Propagation stops after visiting so many entries for each entry of the rows, plus the base.
_VISITS_PER_ENTRY = 12
_BASE_VISITS = 5000


def least(entries: Entries, lower: Bounds, upper: Bounds) -> int | None:
    """The least value of entries · x within the bounds, or None if it has none."""
    total = 0
    for variable, a in entries:
        bound = lower[variable] if a > 0 else upper[variable]
        if bound is None:
            return None
        total += a * bound
    return total


def greatest(entries: Entries, lower: Bounds, upper: Bounds) -> int | None:
    return least(entries, upper, lower)


def propagate(rows: Sequence[Range], lower: Bounds, upper: Bounds) -> None:
    """Tighten the bounds in place, or raise Empty. They may creep for ever, so the work is capped
    at a multiple of the number of entries."""
    if any(low is not None and high is not None and low > high for low, high in zip(lower, upper)):
        raise Empty
    rows_of = transpose((row.entries for row in rows), len(lower))
    queue, queued = deque(range(len(rows))), [True] * len(rows)
    visits = _BASE_VISITS + _VISITS_PER_ENTRY * sum(len(row.entries) for row in rows)
    while queue and visits > 0:
        index = queue.popleft()
        queued[index] = False
        entries, low, high = rows[index]
        visits -= len(entries)
        changed = [] if high is None else _tighten(entries, 1, high, lower, upper)
        changed += [] if low is None else _tighten(entries, -1, -low, lower, upper)
        for variable in changed:
            for other, _ in rows_of[variable]:
                if not queued[other]:
                    queued[other] = True
                    queue.append(other)


def _tighten(entries: Entries, sign: int, limit: int, lower: Bounds, upper: Bounds) -> list[int]:
    """Apply sign · entries · x ≤ limit, and return the variables whose bounds moved."""
    room, open_ended = limit, []
    for variable, a in entries:
        bound = lower[variable] if a * sign > 0 else upper[variable]
        if bound is None:
            open_ended.append((variable, a))
        else:
            room -= a * sign * bound
    if len(open_ended) > 1:
        return []
    if room < 0 and not open_ended:
        raise Empty
    changed = []
    for variable, a in open_ended or entries:
        if a * sign > 0:
            new, old = (lower[variable] or 0) + room // abs(a), upper[variable]
            if old is None or new < old:
                upper[variable] = new
                changed.append(variable)
        else:
            new, old = (upper[variable] or 0) - room // abs(a), lower[variable]
            if old is None or new > old:
                lower[variable] = new
                changed.append(variable)
    return changed
