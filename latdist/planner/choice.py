"""The choice among candidates, for any question: a count, a series, a list or a sample.

Proposers are asked in turn, the likeliest first, and another only if asking is cheap beside the
incumbent, which is the best candidate so far. Their longer searches come after all first looks.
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

_SHORT_JOB_SHARE, _SHORT_JOB_LOOKS = 0.17, 5 * MOMENT  # a short job's looks: a share, up to this
_SHARED_SECONDS = 5.0  # from here on a job is spread over the workers
_LONGEST_PIECE_SECONDS = 60.0
_LONG_PIECE_PENALTY = 3.0  # times the work, that is worth paying so that a crash costs little


class Candidate(NamedTuple):
    """A way to answer, with its estimated cost. Only the winner is built."""

    seconds: float
    memory: int
    build: Callable[[], Any]
    """Gives a plan's part, a stream of points, or a sample."""
    pieces: float = inf
    """The most threads that can share it."""
    is_saved: bool = False
    """Whether a long piece is saved as it goes."""
    is_compiled: bool = True
    form: Form = NO_SOLUTION
    """What it counts. The router fills this in."""


class Turn(IntEnum):
    """What may be spent falls with the incumbent's time, so the cheap and likely come first."""

    ESTIMATE = 0
    SEARCH = 1
    LONG_SHOT = 2


class Later(NamedTuple):
    """More candidates, for after everyone's first ones. A search may be asked to go on."""

    turn: Turn
    propose: Callable[[], None]


class Prospect(NamedTuple):
    """What a proposer can tell at a glance."""

    effort: float = 0.0
    """The seconds that its first candidates take, unless it minds that itself."""
    is_likely: bool = False
    """Whether to ask it before the others. Of two such, the later one in the list goes first."""


class Proposer(NamedTuple):
    """Both functions take the question's subject and the choice."""

    propose: Callable[[Any, "Choice"], Later | None]
    prospect: Callable[[Any, "Choice"], Prospect | None] = lambda *_: Prospect()
    """None if it has nothing for this subject."""


class Choice:
    def __init__(
        self,
        preferences: Preferences,
        ceiling: float = inf,
        sharers: int = 1,
        is_repeat: bool = False,
    ) -> None:
        """Candidates that take longer than the ceiling are of no use. So many choices make up one
        job. A repeat's subject is another form of one that the methods have seen."""
        self.preferences, self.memory, self.is_repeat = preferences, preferences.memory, is_repeat
        self.threads = max(1, preferences.threads // sharers)
        self.kernel_load = rates.KERNEL_LOAD / sharers
        """What a compiled candidate costs on top. Whoever loads a kernel sets it to 0."""
        self.least_memory: int | None = None
        """Of the candidates that did not fit."""
        self.known: int | None = None
        """The count itself, if estimating has happened to find it."""
        self._ceiling, self._looked = ceiling, 0.0
        self._best: Candidate | None = None

    @property
    def best(self) -> Candidate | None:
        """The incumbent, with all that it costs."""
        return self._best and self._best._replace(seconds=self.seconds)

    @property
    def seconds(self) -> float:
        """The time to beat."""
        return self._ceiling if self._best is None else self._whole_cost(self._best)

    def _whole_cost(self, candidate: Candidate) -> float:
        return candidate.seconds + self.kernel_load * candidate.is_compiled

    def account(self, share: float = SEARCH_SHARE) -> Account:
        return Account(self.preferences.budget, share)

    def settle(self, count: int) -> None:
        self.known, self._best, self._ceiling = count, None, 0.0

    def consider(self, candidate: Candidate) -> None:
        if (seconds := candidate.seconds) > _SHARED_SECONDS:
            # Few pieces leave workers idle, and a crash loses an unsaved piece whole.
            is_risky = seconds > _LONGEST_PIECE_SECONDS * candidate.pieces
            penalty = _LONG_PIECE_PENALTY if is_risky and not candidate.is_saved else 1
            seconds *= max(1, self.threads / candidate.pieces) * penalty
            candidate = candidate._replace(seconds=seconds)
        if candidate.memory > self.memory:
            self.least_memory = min(candidate.memory, self.least_memory or candidate.memory)
        elif self._whole_cost(candidate) < self.seconds or self.seconds == inf:
            self._best = candidate

    def among(self, proposers: Iterable[Proposer], subject: Any) -> "Choice":
        prospects = [(each, found) for each in proposers if (found := each.prospect(subject, self))]
        likely = [pair for pair in reversed(prospects) if pair[1].is_likely]
        promised: dict[Proposer, Later | None] = {}
        for proposer, prospect in dict.fromkeys(likely + prospects):
            if self._is_open and self._may_look(prospect.effort):
                promised[proposer] = proposer.propose(subject, self)
        later = [more for each, _ in reversed(prospects) if (more := promised.get(each))]
        left = self.preferences.budget.left
        self._go_through(sorted(later, key=attrgetter("turn")))
        if self._best and self.preferences.budget.extend(self.seconds, left):
            self._go_through(each for each in later if each.turn == Turn.SEARCH)
        return self

    def _go_through(self, later: Iterable[Later]) -> None:
        for each in later:
            if self._is_open:
                each.propose()

    @property
    def _is_open(self) -> bool:
        pacing.current().check()
        return self.known is None and (self._best is None or self.seconds >= MOMENT)

    def _may_look(self, effort: float) -> bool:
        """If so, the effort is charged."""
        work, budget = (self._best or self).seconds, self.preferences.budget
        allowance = max(LOOK_SHARE * work, min(_SHORT_JOB_SHARE * self.seconds, _SHORT_JOB_LOOKS))
        if self._looked + effort > allowance or not budget.admits(effort, self.seconds):
            return False
        self._looked += effort if self.seconds < inf else 0
        return True
