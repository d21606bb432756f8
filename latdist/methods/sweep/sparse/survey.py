"""What a sweep of variables costs, from sweeping two samples of its states side by side.

Until a layer has to be thinned to a sample, its size is known. After that it comes from
capture–recapture: samples of a and b states with m in common stand for about a·b/m (Lincoln and
Petersen). That errs low, as states with many parents are caught more often; `KernelProbe.thinned`
counters this. Where the samples have too few in common, their growth gives the size, which errs
high if distant states merge. The cost says how far off it may be either way.
"""

from math import log2
from typing import Any, NamedTuple, Protocol

from latdist.methods.sweep.costs import MOST_SECONDS, SweepCost, milestones
from latdist.methods.sweep.sparse import plain
from latdist.methods.sweep.sparse.steps import LEAST_RUN, Step, Steps
from latdist.planner.budget import MOMENT, Budget
from latdist.plans import saturated

LEAST_EFFORT = 3.3 * MOMENT
"""The seconds that any survey may take, as a shorter one would show nothing."""
SOME_KEYS = 8
"""How many keys of a sample are examined, to see how many values a state allows."""
MOST_GROWTH = 40
"""A step of a sample may stop once it has made so many times the sample's size."""
_MOST_BITS = 390  # of a number of states, so that it fits a float
_RECAPTURE_EVERY = 3  # steps
_ENOUGH_IN_COMMON, _SURELY_IN_COMMON = 4, 20  # states
_OVERRUN = 1.6  # times its effort, that a survey may take if it then gets to the end
_MOST_MOVES = 8  # for each state of a sample; past that, only some values are tried
# After so many steps, layers that grow by less than this factor count as steady
_STEADY_GROWTH, _STEADY_STEPS = 1.3, 50
# Fitted to the true layers of grids, cubic graphs, tournaments, tables, knapsacks and set covers:
_UNEVENNESS = 1.5  # the usual factor by which a·b/m is too low
_SHORTFALL_POWER = 1 / 3  # the worst such factor, as a power of states / sample
_UNMERGED = 0.85  # the power of the merging that is lost in batches; 1 would be all of it


class Advance(NamedTuple):
    states: Any
    parents: float
    """How many of the old states it got to."""
    moves: float
    seconds: float
    """What the moves cost, while the table fits the cache."""


class Probe(Protocol):
    """Sweeps a few states, in whatever form it holds them."""

    step_seconds: float
    first: Any

    def advance(self, step: Step, states: Any, gap: int) -> Advance:
        """With one in `gap` of each state's values."""

    def thinned(self, states: Any, share: float, salt: int) -> Any: ...

    def some_keys(self, states: Any) -> list[int]: ...

    def common(self, first: Any, second: Any) -> int: ...

    def crowding(self, states: float, sample: Any, memory: int) -> tuple[float, float]:
        """The extra seconds for a move in a layer of this size, and the number of batches that the
        limits on memory and disk cut it into."""

    def running_sums(self, old: float, new: float, sample: Any, memory: int) -> float:
        """The seconds for a step by running sums between layers of these sizes."""


def bound_seconds(steps: Steps, step_seconds: float, move_seconds: float) -> list[float]:
    """For each step, if it has all the states that it can have."""
    before = [0.0, *steps.state_bits]
    moves = (old + (0 if s.is_blind else log2(s.cap + 1)) for s, old in zip(steps.steps, before))
    return [step_seconds + move_seconds * 2 ** min(bits, _MOST_BITS) for bits in moves]


class Survey:
    def __init__(self, steps: Steps, probe: Probe, size: int, memory: int) -> None:
        """Each sample has about `size` states."""
        self._steps, self._probe, self._size, self._memory = steps, probe, size, memory
        self._samples = [probe.first]
        self._states = self._fewest_states = 1.0
        """In the current layer: the estimate, and the least that is plausible."""
        self._repeats = 1.0
        """How often each state is met, where batches have given up merging."""
        self.layers: list[float] = []
        self._seconds: list[float] = []
        self._least_seconds = self.effort = 0.0
        self._is_exact, self._has_recaptured = True, False

    def cost(self, give_up: float, effort: float, budget: Budget) -> SweepCost | None:
        """None if it is surely above `give_up` seconds. Once `effort` seconds are spent, the
        remaining steps are extrapolated, unless they are few."""
        for number, step in enumerate(self._steps.steps):
            if self._least_seconds > give_up:
                return None
            overrun = _OVERRUN if _OVERRUN * number > len(self._steps.steps) else 1
            is_spent = self.effort > (LEAST_EFFORT if budget.is_overdue else overrun * effort)
            if is_spent or not any(map(len, self._samples)):
                self._extrapolate(number)
                break
            self._advance(number, step)
        total = sum(self._seconds)
        uncertainty = total / self._least_seconds if total else 1.0
        thinness = 1.0 if self._is_exact else max(1.0, max(self.layers) / self._size)
        shortfall = min(thinness**_SHORTFALL_POWER, MOST_SECONDS)
        return SweepCost(total, milestones(self._seconds), uncertainty, shortfall, self._states)

    def _advance(self, number: int, step: Step) -> None:
        probe, waiting, gap = self._probe, sum(map(len, self._samples)), self._gap(step)
        advanced = [probe.advance(step, each, gap) for each in self._samples]
        self._samples = [each.states for each in advanced]
        reached, moves, spent = (sum(each[k] for each in advanced) for k in (1, 2, 3))
        self.effort += 2 * spent + 2.5 * len(advanced) * probe.step_seconds
        self._is_exact &= gap == 1 and reached == waiting
        size, scale = sum(map(len, self._samples)), min(saturated(gap), MOST_SECONDS) / reached
        growth, parents, fewest_parents = scale * max(size, 0.5), self._states, self._fewest_states
        self._states = min(parents * growth, 2 ** min(self._steps.state_bits[number], _MOST_BITS))
        if self._is_exact or self._has_recaptured:
            self._fewest_states = self._states
        else:
            self._fewest_states = min(fewest_parents * min(growth, 1), self._states)
        if len(advanced) > 1 and not number % _RECAPTURE_EVERY:
            self._recapture()

        self.layers.append(self._states)
        extra, batches = probe.crowding(self._states, self._samples[0], self._memory)
        work = parents * scale * (spent + moves * extra) * self._repeats
        if step.suits_running_sums and scale * moves >= LEAST_RUN:
            new = max(self._states, scale * moves)  # each value has a key, even if they merge later
            work = min(work, probe.running_sums(parents, new, self._samples[0], self._memory))
        self._seconds.append(min(probe.step_seconds + work, MOST_SECONDS))
        least = probe.step_seconds + fewest_parents * scale * spent
        self._least_seconds += min(least, self._seconds[-1])
        if (batches := batches * self._repeats) > 1:
            # Of the merges, only those within a batch still happen.
            lost = max(1.0, parents * growth / self._states) ** (_UNMERGED * (1 - 1 / batches))
            self._repeats = min(self._repeats * lost, MOST_SECONDS)
        if size > 1.5 * self._size * len(advanced):
            self._is_exact = False
            self._samples = [
                probe.thinned(states, self._size / max(len(states), 1), 2 * number + side)
                for side, states in enumerate((self._samples * 2)[:2])
            ]

    def _gap(self, step: Step) -> int:
        """Try one value in so many, to keep a sample's moves few."""
        if step.cap < _MOST_MOVES or step.is_blind:
            return 1
        keys = [key for states in self._samples for key in self._probe.some_keys(states)]
        lengths = sum(plain.length(plain.values(step, key)) for key in keys)
        moves = lengths * max(map(len, self._samples)) // len(keys)
        return max(1, min(moves // (_MOST_MOVES * self._size), step.cap // step.congruence.stride))

    def _recapture(self) -> None:
        first, second = self._samples
        pairs, common = len(first) * len(second), self._probe.common(first, second)
        self._has_recaptured = common >= _ENOUGH_IN_COMMON
        if self._has_recaptured:
            seen = len(first) + len(second) - common
            found = seen + _UNEVENNESS * max(0.0, pairs / common - seen)
            # The fewer they share, the more a figure above their growth is just noise.
            self._states = min(found, self._states * (1 + common / _SURELY_IN_COMMON))
            self._fewest_states = self._states
        else:
            self._fewest_states = min(max(self._fewest_states, pairs / (common + 2)), self._states)

    def _extrapolate(self, done: int) -> None:
        """Guess the costs of the remaining steps. Layers that have stopped growing only grow as
        their bound does. Others grow by every value of each variable, up to that bound."""
        bits, sizes, least = self._steps.state_bits, self.layers, self._probe.step_seconds
        recent = done // 2 + 1
        each = (sum(self._seconds[-recent:]) - least * recent) / sum([1, *sizes][-recent - 1 : -1])
        states, now = max(sizes[-recent:]), max(bits[done - recent : done])
        is_dead = not any(map(len, self._samples))
        is_steady = done > _STEADY_STEPS and states < _STEADY_GROWTH * max(sizes[:-recent])
        is_sure, typical = is_steady or (self._is_exact and is_dead), sum(sizes[-recent:]) / recent
        for step, later in zip(self._steps.steps[done:], bits[done:]):
            work = max(each, 0) * self._states * self._repeats
            self._seconds.append(min(least + work, MOST_SECONDS))
            self._least_seconds += self._seconds[-1] if is_sure else least
            if is_steady:
                most = typical * 2 ** min(max(later - now, 0), 300)
            else:
                most = self._states * (0.7 if is_dead else saturated(step.cap + 1))
            self._states = min(most, 2 ** min(later, _MOST_BITS))
