"""Race the branching rules on doubling budgets of work, since no sample can tell their cost.

A trial that finishes has the count. One that does not is extrapolated: each half that it has yet
to start, above the subproblem that holds nearly all its work so far, multiplies that work by as
much as the last few did. That ranks the rules well, and may be off by a factor of ten or more.
"""

from collections.abc import Callable, Sequence
from functools import cache, partial
from math import inf

from latdist.jit.loader import can_run_kernels
from latdist.methods.search.branching.caching.aims import COUNT, Aim
from latdist.methods.search.branching.caching.carried import can_search, rows_to_carry
from latdist.methods.search.branching.caching.efforts import network_effort
from latdist.methods.search.branching.caching.kernels import layout as at
from latdist.methods.search.branching.caching.network import Network
from latdist.methods.search.branching.caching.search import Search
from latdist.planner import rates
from latdist.planner.budget import MOMENT, Account
from latdist.problems.systems.ranged import Ranged

# By the most live neighbours, by the elimination order alone, and by both
DEGREE_WEIGHTS = (10.0, 0.0, 0.02)
_FIRST_SECONDS = MOMENT / 4
_MOST_RATIO = (
    10  # a rule estimated r times as slow as the leader gets r^−1.5 of its work, up to here
)
_EARLY_SHARE = 1 / 8  # a subproblem holds nearly all the work if it began before this share
_RECENT = 16  # the factor of work over which the growth is measured
_LEAST_GROWTH, _MOST_GROWTH = 1.1, 2.0  # of the work, for each half
_CAUTION = 2.0
_MOST_SECONDS = 1e80


class Trial:
    def __init__(self, start: Callable[[], Search]) -> None:
        self.search = cache(start)
        self.seconds, self.is_done = 0.0, False
        self.estimate = self._earlier = 0.0
        """Of the whole search's seconds."""
        self._history: list[tuple[float, int]] = []

    def run(self, seconds: float) -> None:
        search, before = self.search(), self.seconds
        goal = search.work + seconds / rates.SEARCH_WORK
        while not self.is_done and search.work < goal and not search.is_too_large:
            self.is_done = search.run(goal - search.work + 1)
        self.seconds = search.work * rates.SEARCH_WORK
        self._earlier = self.estimate if self.seconds > 1.5 * before else self._earlier
        self.estimate = self.seconds if self.is_done else self._extrapolated(search)

    @property
    def guess(self) -> float:
        """The seconds that are left, erring high, as a single estimate may be far too low."""
        if self.is_done:
            return 0.0
        return _CAUTION * max(self.estimate, self._earlier or _MOST_SECONDS) - self.seconds

    def _extrapolated(self, search: Search) -> float:
        frames = search.frames()
        if any(frame[at.HALF] for frame in frames):  # else it may still be on its way down
            frames = [each for each in frames if each[at.BEGAN] <= _EARLY_SHARE * search.work]
        halves = sum(not frame[at.HALF] for frame in frames[1:])
        self._history.append((self.seconds, halves))
        then, more = next(each for each in self._history if _RECENT * each[0] >= self.seconds)
        growth = (self.seconds / then) ** (1 / (more - halves)) if more > halves else inf
        growth = min(max(growth, _LEAST_GROWTH), _MOST_GROWTH)
        return min(self.seconds * growth ** min(halves + 0.5, 1000), _MOST_SECONDS)


class Race:
    def __init__(
        self,
        ranged: Ranged,
        account: Account,
        memory: int,
        is_recorded: bool = False,
        aim: Aim = COUNT,
        weights: Sequence[float] = DEGREE_WEIGHTS,
    ) -> None:
        self._account = account

        @cache
        def network(carried: Sequence[int]) -> Network:
            account.charge(network_effort(ranged.system))
            return Network(ranged, carried, aim)

        def start(carried: Sequence[int], weight: float) -> Search:
            return Search(network(carried), weight, memory // len(self._trials), is_recorded)

        self._trials = [
            Trial(partial(start, carried, weight))
            for carried in rows_to_carry(ranged, aim)
            if can_run_kernels() and can_search(ranged, carried, memory, aim)
            for weight in weights
        ]
        self.leader: Trial | None = None
        self.carries_rows = len(self._trials) > len(weights)

    def run(self, allowance: Callable[[float], float]) -> None:
        """`allowance` gives the seconds that may still be spent, from the leader's estimate."""
        while self._trials and not (self.leader and self.leader.is_done):
            best = self.leader.estimate if self.leader else inf
            left = allowance(best)
            running = [t for t in self._trials if not (t.seconds and t.search().is_too_large)]
            if not running or (self.leader and left < _FIRST_SECONDS):
                return
            trial = min(
                running, key=lambda t: t.seconds * min(t.estimate / best, _MOST_RATIO) ** 1.5
            )
            before = trial.seconds
            trial.run(max(min(before, left), _FIRST_SECONDS))
            self._account.charge(trial.seconds - before)
            started = (each for each in self._trials if each.seconds)
            self.leader = min(started, key=lambda each: (not each.is_done, each.estimate))
