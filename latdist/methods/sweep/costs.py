"""What a sweep costs."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

MOST_DISK = 1 << 38
"""The bytes that an estimate takes a machine to have, for one step's states."""
MEETING_BYTES = 400
"""Of memory for each state of the backward sweep where two meet, with the room that both need."""
MOST_SECONDS = 1e120
"""Where estimates stop growing, so that products of them stay finite."""
_MILESTONES = 32


class SweepCost(NamedTuple):
    seconds: float
    milestones: tuple[int, ...] = ()
    """Numbers of steps with equal work between them."""
    uncertainty: float = 1.0
    """The factor by which it may be too high."""
    shortfall: float = 1.0
    """The factor by which it may be too low."""
    states: float = 0.0
    """After the last step."""


def milestones(step_seconds: Sequence[float]) -> tuple[int, ...]:
    totals = list(accumulate(step_seconds))
    marks: list[int] = []
    for done, total in enumerate(totals, 1):
        reached = int(_MILESTONES * total / totals[-1]) if done < len(totals) else _MILESTONES
        marks += [done] * (reached - len(marks))
    return tuple(marks)
