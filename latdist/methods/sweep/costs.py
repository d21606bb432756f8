"""What a sweep costs."""

from collections.abc import Sequence
from functools import partial
from itertools import accumulate
from typing import NamedTuple

from latdist.planner import rates

MOST_DISK = 1 << 38
"""The bytes of disk that estimates assume for one step's states."""
MEETING_BYTES = 400
"""Memory for each state of the backward sweep in a meet in the middle, working space included."""
MOST_SECONDS = 1e120
"""Where estimates stop growing, so that products of them stay finite."""
MOST_DIRECT_SHARDS = 32
"""Past which a shared sweep's states go through relays."""
USUAL_STEPS = 8
"""Of a shared sweep's round."""
_LATENCY = 10  # tasks' worth of waiting in each round, for the messages that follow one another
_MOVING = 1.2  # the factor on a round's work, for dealing and sending its states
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


def exchange_tasks(shards: int) -> float:
    """In one round of a shared sweep: a turn and a report for each shard, and the pieces."""
    if shards <= MOST_DIRECT_SHARDS:
        return shards * (2 + shards)
    return shards * (3 + 2 * shards**0.5)


def _round_seconds(work: float, shards: int) -> float:
    if shards == 1:
        return work
    return _MOVING * work / shards + rates.DASK_TASK * (exchange_tasks(shards) + _LATENCY)


def best_shards(work: float, threads: int) -> int:
    """For a round of so many seconds on one core. The scheduler takes its tasks one at a time."""
    return min(range(1, max(1, threads) + 1), key=partial(_round_seconds, work))


def shared_speedup(seconds: float, steps: int, threads: int) -> float:
    """How many times faster a sweep is on so many threads."""
    work = seconds * min(1, USUAL_STEPS / max(1, steps))
    return work / _round_seconds(work, best_shards(work, threads)) if work else 1.0
