"""When a trial of the search is worth its time."""

from latdist.planner import rates
from latdist.planner.budget import FORM_SHARE, SEARCH_SHARE, Account
from latdist.problems.systems.system import System

_LEAST_ROWS, _HUB = 40, 5  # rows in all; rows that one variable meets
_MOST_TYPICAL_CAP = 31
_HOPEFUL = 100  # times the incumbent's seconds; a search estimated above that gets a small share
HOPELESS_SECONDS = 1e7
_SHORT_SECONDS = 3.0  # a search that looks shorter may as well be finished by its trial


def network_effort(system: System) -> float:
    return rates.NETWORK + rates.NETWORK_ENTRY * (system.nonzeros + len(system.columns))


def looks_like_a_model(system: System, caps: tuple[int, ...]) -> bool:
    """Many rows on variables of few values, some of which meet many rows. A plane grid has no such
    hubs, and a sweep is usually faster there."""
    if len(system.y) < _LEAST_ROWS or max(len(c.entries) for c in system.columns) < _HUB:
        return False
    inner = [cap for cap, column in zip(caps, system.columns) if len(column.entries) > 1]
    return sorted(inner)[len(inner) // 2] <= _MOST_TYPICAL_CAP


def may_fall_apart(system: System) -> bool:
    return 2 * system.nonzeros < len(system.y) * len(system.columns)


def allowance(account: Account, incumbent: float, estimate: float) -> float:
    """For an account with `FORM_SHARE`. The work of a trial that wins is not lost, as the job goes
    on with its cache."""
    job = incumbent * (1 if estimate < _HOPEFUL * incumbent else SEARCH_SHARE / FORM_SHARE / 4)
    return account.allowance(job if estimate < _SHORT_SECONDS else min(job, estimate / 2))
