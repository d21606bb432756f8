"""How long planning may take. One budget serves all the forms and components of a plan.

A step may take a share of the incumbent's time, which is the most that it could save. It must also
fit in what is left of a total of a few seconds. Only what a method spends through an `Account`,
mostly on searches, is charged to that total; other looks and forms are just checked against it.

Efforts are estimated and not timed, so the same input gives the same plan. The clock is a backstop:
it ends the searches if the estimates prove far too low, or the machine far slower than the rates.
"""

from math import inf

from latdist.planner import rates
from latdist.support import pacing

FORM_SHARE = 0.2
"""The share of the incumbent's time for trying another form, which can gain orders of magnitude."""
LOOK_SHARE = 0.06
"""The share for all the looks of one choice together."""
SEARCH_SHARE = 0.04
"""The share for one method's search."""
MOMENT = 75 * rates.ESTIMATE
"""A few milliseconds, in seconds. Any search may take this long, and a shorter job is not worth
another look. Short limits are multiples of it, so that they scale when the rates are remeasured."""

# The total in estimated seconds, and the backstop in real ones. The latter leaves a step that is
# under way time to end within five seconds.
_TOTAL_SECONDS, _CLOCK_SECONDS = 3.5, 4.0
_MOST_OF_REST = 0.6  # the share of what is left that one search may take, as others may follow
_SMALL_LOOK_SECONDS = 7 * MOMENT  # allowed even when the total is spent
_HOURS, _NEVER_RUN = 7200.0, 1e7  # seconds: a long job, and one too long for anyone to run
_EXTENSION = 3.0  # the factor on the total and the backstop, for a long job
LONGEST_SECONDS = _EXTENSION * _TOTAL_SECONDS


class Budget:
    def __init__(self, is_timed: bool = True) -> None:
        """Without the clock, the choice is the same on every machine."""
        self._pacer = pacing.current()
        self._started = self._pacer.seconds if is_timed else inf
        self._scale, self.spent = 1.0, 0.0

    @property
    def is_overdue(self) -> bool:
        """Whether the clock has passed the backstop. Compiling kernels does not count."""
        return self._pacer.seconds - self._started > self._scale * _CLOCK_SECONDS

    @property
    def left(self) -> float:
        return 0.0 if self.is_overdue else max(0.0, self._scale * _TOTAL_SECONDS - self.spent)

    def admits(self, effort: float, job: float) -> bool:
        """Whether a look or a form fits in what is left; nothing is charged. A small effort always
        does, and so does any for a job of hours. Otherwise the last of many components would be
        left with a hopeless method."""
        return job >= _HOURS or effort <= max(self.left, _SMALL_LOOK_SECONDS)

    @property
    def is_mostly_spent(self) -> bool:
        return self.left < _TOTAL_SECONDS / 2

    def extend(self, job: float, was_starved: bool) -> bool:
        """Enlarge the budget for a job of hours, and return whether this is one. A job too long to
        run qualifies only if its searches began with the budget mostly spent."""
        if is_granted := job >= _HOURS and (job < _NEVER_RUN or was_starved):
            self._scale = _EXTENSION
        return is_granted


class Account:
    """One search's spending from the budget. `job` is the time that it is trying to beat."""

    def __init__(self, budget: Budget, share: float = SEARCH_SHARE) -> None:
        self.budget, self._share, self.spent = budget, share, 0.0

    def allowance(self, job: float) -> float:
        """The seconds that the search may still spend. Its first `MOMENT` is always allowed."""
        most = min(self._share * job, _MOST_OF_REST * (self.budget.left + self.spent))
        return max(min(most - self.spent, self.budget.left), MOMENT - self.spent, 0.0)

    def charge(self, effort: float) -> None:
        self.spent += effort
        self.budget.spent += effort

    def affords(self, effort: float, job: float) -> bool:
        """Charge the effort if it is within the allowance, and return whether it was."""
        if is_affordable := effort <= self.allowance(job):
            self.charge(effort)
        return is_affordable
