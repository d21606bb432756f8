"""The choice among candidates, for any question: a count, a series, a list or a sample.

Each method has a `Proposer`, which passes its candidates to `Choice.consider`. The cheapest so far
is the incumbent. `Choice.among` goes in three rounds:

1. Prospects: each proposer says whether it applies, and what a look would take.
2. Looks: the proposers give their first candidates, the likely winners first. One is skipped if its
   look is not cheap beside the incumbent's time.
3. Deferred work, such as searches, in the order of `Turn`.

It stops early if the count turns up, or if the incumbent takes less than a `MOMENT`.
"""

from collections.abc import Callable, Iterable
from enum import IntEnum
from math import inf
from operator import attrgetter
from typing import Any, NamedTuple

from latdist.planner import rates
from latdist.planner.budget import LOOK_SHARE, MOMENT, SEARCH_SHARE, Account
from latdist.planner.preferences import Preferences
from latdist.problems.systems.presolve import NO_SOLUTION, Form
from latdist.support import pacing

# A short job's looks may take this larger share of its time, up to so many seconds.
_SHORT_JOB_SHARE, _SHORT_JOB_LOOKS = 0.17, 5 * MOMENT
_SHARED_SECONDS = 5.0  # from here on a job is spread over the workers
_LONGEST_PIECE_SECONDS = 60.0  # the most unsaved work that a crash should lose
_LONG_PIECE_PENALTY = 3.0  # the factor on the cost of a candidate that risks more


class Candidate(NamedTuple):
    """A way to answer, with its estimated cost. Only the winner is built."""

    seconds: float
    """On one core. `Choice` adds penalties and the kernel's loading to what a method gives."""
    memory: int
    """In bytes, for one worker."""
    build: Callable[[], Any]
    """Gives a plan's part, a stream of points, or a sample."""
    pieces: float = inf
    """The most threads that can share it."""
    is_saved: bool = False
    """Whether a long piece is saved as it goes."""
    is_compiled: bool = True
    """Whether it has to load a kernel."""
    form: Form = NO_SOLUTION
    """What it counts. The router fills this in."""
    bias: float = 1.0
    """The factor by which its cost is likelier too high than too low; below 1 for the reverse."""


class Turn(IntEnum):
    """The order of deferred work. Cheap and likely work goes first, because a better incumbent
    lowers what the rest may spend."""

    ESTIMATE = 0
    SEARCH = 1
    LONG_SHOT = 2


class Later(NamedTuple):
    """Work that a proposer defers until all looks are done. A search is called a second time if
    the budget is extended."""

    turn: Turn
    propose: Callable[[], None]


Deferred = Later | list[Later] | None


class Prospect(NamedTuple):
    """What a proposer can tell at a glance."""

    effort: float = 0.0
    """The seconds that its look takes. A proposer that leaves this at 0 limits its own effort."""
    is_likely: bool = False
    """Whether to ask it before the others. Of two such, the later one in the list goes first."""


class Proposer(NamedTuple):
    """A method's source of candidates for one kind of question. Both functions take the subject
    (see `method.Kind`) and the choice."""

    propose: Callable[[Any, "Choice"], Deferred]
    prospect: Callable[[Any, "Choice"], Prospect | None] = lambda *_: Prospect()
    """Returns None if the method does not apply to this subject."""


class Choice:
    """The incumbent for one subject, and what the proposers need to know to beat it."""

    def __init__(
        self,
        preferences: Preferences,
        ceiling: float = inf,
        sharers: int = 1,
        is_repeat: bool = False,
    ) -> None:
        """Candidates must beat `ceiling` seconds. `sharers` is the number of choices in the job,
        which share its threads and its loading of kernels. `is_repeat` says that the methods have
        seen the same subject in another form."""
        self.preferences, self.memory, self.is_repeat = preferences, preferences.memory, is_repeat
        self.threads = max(1, preferences.threads // sharers)
        self.kernel_load = rates.KERNEL_LOAD / sharers
        """Seconds added to a compiled candidate. A proposer that loads a kernel sets it to 0."""
        self.least_memory: int | None = None
        """The fewest bytes needed by a candidate that was refused for its memory."""
        self.known: int | None = None
        """The count itself, if estimating has happened to find it."""
        self._ceiling, self._looked = ceiling, 0.0
        self._best: Candidate | None = None
        self._runner_up: Candidate | None = None
        self._searches: list[Later] = []
        self._was_starved = False

    @property
    def best(self) -> Candidate | None:
        """The incumbent, with the loading of its kernel included in its seconds."""
        return self._best and self._best._replace(seconds=self.seconds)

    @property
    def seconds(self) -> float:
        """The time to beat: the incumbent's, or the ceiling if there is none."""
        return self._ceiling if self._best is None else self._whole_cost(self._best)

    def _whole_cost(self, candidate: Candidate) -> float:
        return candidate.seconds + self.kernel_load * candidate.is_compiled

    def account(self, share: float = SEARCH_SHARE) -> Account:
        return Account(self.preferences.budget, share)

    def settle(self, count: int) -> None:
        """End the choice, because a proposer has found the count itself."""
        self.known, self._best, self._ceiling = count, None, 0.0

    def consider(self, candidate: Candidate) -> None:
        """Make it the incumbent if it fits in memory and, after penalties, is the cheapest."""
        if (seconds := candidate.seconds) > _SHARED_SECONDS:
            # Few pieces leave workers idle, and a crash loses an unsaved piece whole.
            is_risky = seconds > _LONGEST_PIECE_SECONDS * candidate.pieces
            penalty = _LONG_PIECE_PENALTY if is_risky and not candidate.is_saved else 1
            seconds *= max(1, self.threads / candidate.pieces) * penalty
            candidate = candidate._replace(seconds=seconds)
        if candidate.memory > self.memory:
            self.least_memory = min(candidate.memory, self.least_memory or candidate.memory)
        elif self._whole_cost(candidate) < self.seconds or self.seconds == inf:
            self._best, self._runner_up = candidate, self._best
        elif not self._runner_up or self._whole_cost(candidate) < self._whole_cost(self._runner_up):
            self._runner_up = candidate

    @property
    def likely_seconds(self) -> float:
        """The incumbent's, without its bias."""
        return self.seconds / (self._best.bias if self._best else 1)

    def consider_guess(self, candidate: Candidate) -> None:
        """For a cost that is only a rough guess. It must beat the incumbent's likely time."""
        if candidate.seconds < (likely := self.likely_seconds):
            scale = self.seconds / likely if self.seconds < likely else 1
            self.consider(candidate._replace(seconds=scale * candidate.seconds))

    def withdraw(self, candidate: Candidate) -> None:
        """Its estimate has turned out wrong."""
        rest = [c for c in (self._best, self._runner_up) if c and c.build is not candidate.build]
        self._best, self._runner_up = [*rest, None, None][:2]

    def among(self, proposers: Iterable[Proposer], subject: Any) -> "Choice":
        """Run the three rounds. The result is in `best` or `known`."""
        prospects = [(each, found) for each in proposers if (found := each.prospect(subject, self))]
        likely = [pair for pair in reversed(prospects) if pair[1].is_likely]
        promised: dict[Proposer, list[Later]] = {}
        for proposer, prospect in dict.fromkeys(likely + prospects):
            if self.is_open and self._may_look(prospect.effort):
                deferred = proposer.propose(subject, self)
                promised[proposer] = [deferred] if isinstance(deferred, Later) else deferred or []
        later = [more for each, _ in reversed(prospects) for more in promised.get(each, ())]
        self._searches = [each for each in later if each.turn == Turn.SEARCH]
        self._was_starved = self.preferences.budget.is_mostly_spent
        self._go_through(sorted(later, key=attrgetter("turn")))
        return self

    def search_on(self) -> "Choice":
        """Resume the searches with a larger budget, if the incumbent takes hours."""
        if self._best and self.preferences.budget.extend(self.seconds, self._was_starved):
            self._go_through(self._searches)
        return self

    def _go_through(self, later: Iterable[Later]) -> None:
        for each in later:
            if self.is_open:
                each.propose()

    @property
    def is_open(self) -> bool:
        """Whether more planning could pay. Raises Stopped if the job has been cancelled."""
        pacing.current().check()
        return self.known is None and (self._best is None or self.seconds >= MOMENT)

    def _may_look(self, effort: float) -> bool:
        """Whether a look fits in this choice's allowance for looks. If it does, it counts against
        that allowance, unless there is no time to beat yet."""
        work, budget = (self._best or self).seconds, self.preferences.budget
        allowance = max(LOOK_SHARE * work, min(_SHORT_JOB_SHARE * self.seconds, _SHORT_JOB_LOOKS))
        if self._looked + effort > allowance or not budget.admits(effort, self.seconds):
            return False
        self._looked += effort if self.seconds < inf else 0
        return True
