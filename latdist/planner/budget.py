"""The one budget for planning.

Each look or search may take a share of the time that it could save, and all of them together a few
seconds. Efforts are estimated and not timed, so the same input gives the same plan. Only if they
prove far too low, or the machine far slower than the rates say, does the clock end the searches.
"""

from math import inf

from latdist.planner import rates
from latdist.support import pacing

FORM_SHARE = 0.2
"""Of the incumbent's time, for another form of the problem, which can gain orders of magnitude."""
LOOK_SHARE = 0.06
"""For the first candidates of all further methods together."""
SEARCH_SHARE = 0.04
"""For one method's search for a better candidate."""
MOMENT = 75 * rates.ESTIMATE
"""The seconds that any search may take. A job this short is not worth another look. Short efforts
are given in moments, so that they do the same work whatever machine the rates are from."""

_TOTAL_SECONDS, _CLOCK_SECONDS = 2.5, 3.5  # what is under way then has until the fifth second
_SMALL_LOOK_SECONDS = 7 * MOMENT
_HOURS, _NEVER_RUN = 7200.0, 1e7  # seconds of a job
_EXTENSION = 4.0  # times the usual total
LONGEST_SECONDS = _EXTENSION * _TOTAL_SECONDS


class Budget:
    def __init__(self, is_timed: bool = True) -> None:
        """Without the clock, the choice is the same on every machine."""
        self._pacer = pacing.current()
        self._started = self._pacer.seconds if is_timed else inf
        self._scale, self.spent = 1.0, 0.0

    @property
    def is_overdue(self) -> bool:
        """By the clock, which leaves out the compiling of kernels."""
        return self._pacer.seconds - self._started > self._scale * _CLOCK_SECONDS

    @property
    def left(self) -> float:
        return 0.0 if self.is_overdue else max(0.0, self._scale * _TOTAL_SECONDS - self.spent)

    def admits(self, effort: float, job: float) -> bool:
        """Whether a first look is within the total. Beside a job of hours any is, and so is a
        small one, or the last of many components would be left with a hopeless method."""
        return job >= _HOURS or effort <= max(self.left, _SMALL_LOOK_SECONDS)

    def extend(self, job: float, was_left: float) -> bool:
        """Once, for a job of hours. If nobody would run it, then only if little was left
        for its own searches."""
        is_hopeful = job < _NEVER_RUN or was_left < _TOTAL_SECONDS / 2
        if is_granted := self._scale == 1 and job >= _HOURS and is_hopeful:
            self._scale = _EXTENSION
        return is_granted


class Account:
    """What one search has spent of the budget. A job is the seconds that it hopes to shorten."""

    def __init__(self, budget: Budget, share: float = SEARCH_SHARE) -> None:
        self.budget, self._share, self.spent = budget, share, 0.0

    def allowance(self, job: float) -> float:
        """What it may still spend."""
        own = min(self._share * job - self.spent, self.budget.left)
        return max(own, MOMENT - self.spent, 0.0)

    def charge(self, effort: float) -> None:
        self.spent += effort
        self.budget.spent += effort

    def affords(self, effort: float, job: float) -> bool:
        """If so, the effort is charged."""
        if is_affordable := effort <= self.allowance(job):
            self.charge(effort)
        return is_affordable
