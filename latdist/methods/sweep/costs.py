"""What a sweep costs."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

MOST_DISK = 1 << 38
"""The bytes of disk that estimates assume for one step's states."""
MEETING_BYTES = 400
"""Memory for each state of the backward sweep in a meet in the middle, working space included."""
MOST_SECONDS = 1e120
"""Where estimates stop growing, so that products of them stay finite."""
_MILESTONES = 32  # equal shares of the work, for showing progress


class SweepCost(NamedTuple):
    seconds: float
    milestones: tuple[int, ...] = ()
    """How many steps are done at the end of each equal share of the work."""
    uncertainty: float = 1.0
    """The factor by which it may be too high."""
    shortfall: float = 1.0
    """The factor by which it may be too low."""
    states: float = 0.0
    """How many there are after the last step."""


def milestones(step_seconds: Sequence[float]) -> tuple[int, ...]:
    totals = list(accumulate(step_seconds))
    marks: list[int] = []
    for done, total in enumerate(totals, 1):
        reached = int(_MILESTONES * total / totals[-1]) if done < len(totals) else _MILESTONES
        marks += [done] * (reached - len(marks))
    return tuple(marks)
