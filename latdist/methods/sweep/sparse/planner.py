"""The cheapest sweep of a system that is worth looking for: its order, its engine and its join."""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from math import inf, log2
from typing import NamedTuple

from latdist.methods.sweep.costs import JOIN_BYTES, SweepCost, milestones
from latdist.methods.sweep.sparse import plain_probe
from latdist.methods.sweep.sparse.orders import Orders
from latdist.methods.sweep.sparse.steps import Steps
from latdist.methods.sweep.sparse.survey import KERNEL_STEP, Probe, Survey, bound_seconds
from latdist.plans import saturated
from latdist.problems.systems.ordering import least_neighbours
from latdist.problems.systems.ranged import Ranged

_SHARE = 0.04  # of the best price so far, which looking for a better one may take
_LEAST_EFFORT = 0.05
_VAST_SECONDS, _VAST_EFFORT = 1e7, 1.5  # nobody will run such a job, so it gets a quick answer
_GLANCE_SECONDS = 2.5  # until the other methods have had their turn, no job counts as longer
_STEPS_ENTRY = 6e-6
_KERNEL_MOVE = 40e-9
_FIRST_SAMPLE, _PLAIN_SAMPLE, _GROWTH, _MOST_GROWN = 1800, 60, 4, 64
_CAUTION = 0.6  # the power of its doubt by which a price is taken to be too high
_SURE = 2.5  # a doubt that is not worth a larger sample
_MOST_OPEN_ROW_STEPS = 5e6  # past this, even writing down the steps is slow
_MOST_JOINED_VARIABLES = 300
_JOIN_STATE, _PLAIN_JOIN_STATE = 200e-9, 2e-6
_HOPEFUL_BITS, _LEAST_GAIN_BITS, _MOST_FAILURES = 30, 0.3, 3


class Sweep(NamedTuple):
    ranged: Ranged
    """With its columns in order."""
    price: SweepCost
    is_compiled: bool
    joined: int = 0
    """So many of the last columns are swept from the other end."""
    back_seconds: float = 0.0
    """That part of the price."""
    order: Sequence[int] = ()


class SweepPlanner:
    def __init__(
        self, ranged: Ranged, memory: int, incumbent: float, surcharge: float, may_join: bool = True
    ) -> None:
        """The surcharge is for using the kernel at all."""
        self._ranged, self._memory, self._incumbent, self._surcharge = (
            ranged,
            memory,
            incumbent,
            surcharge,
        )
        self._steps_effort = _STEPS_ENTRY * (ranged.system.nonzeros + len(ranged.system.columns))
        self._may_join, self._spent, self._rank = may_join, 0.0, inf
        self._is_glancing, self.has_loaded_kernel = True, False
        self._doubtful: list[int] | None = None
        self.best: Sweep | None = None

    @property
    def seconds(self) -> float:
        """The time to beat."""
        if (best := self.best) is None:
            return self._incumbent
        return min(self._incumbent, best.price.seconds + best.is_compiled * self._surcharge)

    def _allowance(self, price: SweepCost | None = None) -> float:
        """A price in doubt may be near its least, so that is what limits the effort."""
        prices = filter(None, (price, self.best and self.best.price))
        seconds = min(
            [self._incumbent, *(each.seconds / each.uncertainty**_CAUTION for each in prices)]
        )
        if self._is_glancing:
            return max(_SHARE * min(seconds, _GLANCE_SECONDS), _LEAST_EFFORT)
        least = _VAST_EFFORT if self.seconds > _VAST_SECONDS else _LEAST_EFFORT
        return least if seconds > _VAST_SECONDS else max(_SHARE * seconds, least)

    def glance(self) -> None:
        """SweepCost the best of the quick orders."""
        system = self._ranged.system
        if len(system.columns) * least_neighbours(system) > 2 * _MOST_OPEN_ROW_STEPS:
            return
        self._orders = orders = Orders(self._ranged)
        ranked: list[tuple[float, list[int]]] = []
        for order in orders.quick():
            self._spent += orders.effort
            ranked.append((orders.rank(order), order))
            cheapest = 2 ** min(min(ranked)[0], 100) * _KERNEL_MOVE
            if orders.is_dense or cheapest < 3 * orders.effort or not self._affords(orders.effort):
                break
        self._try(*min(ranked))

    def search(self, incumbent: float = inf) -> None:
        """Search for an order and then widen the sample, while that is cheap beside the job."""
        self._is_glancing, self._incumbent = False, min(self._incumbent, incumbent)
        self._widen()
        if (order := self._doubtful) and self._affords(self._steps_effort + _LEAST_EFFORT):
            self._take(order)

    def _widen(self) -> None:
        failures = 0
        for effort, search in self._orders.searches() if self._rank < inf else ():
            # The rank overstates the states, and a better order lowers it, but only by so much.
            is_hopeful = self.best or self._rank < _HOPEFUL_BITS + log2(self.seconds / _KERNEL_MOVE)
            if not is_hopeful or failures == _MOST_FAILURES or not self._affords(effort):
                return
            self._spent, failures = self._spent + effort, failures + 1
            if (rank := self._orders.rank(order := search())) < self._rank - _LEAST_GAIN_BITS:
                self._try(rank, order)
                failures = 0

    def _affords(self, effort: float) -> bool:
        return self._spent + effort <= self._allowance()

    def _try(self, rank: float, order: list[int]) -> None:
        if self._orders.open_rows(order) > _MOST_OPEN_ROW_STEPS:
            return
        self._rank = rank
        moves = 2 ** min(rank, 100) * saturated(max(self._ranged.system.caps) + 1)
        overhead = KERNEL_STEP * len(order)
        if overhead > _LEAST_EFFORT and moves * _KERNEL_MOVE < overhead:
            # So long and thin that a sample would take as long as the job.
            if (seconds := overhead + self._steps_effort + moves * _KERNEL_MOVE) < self.seconds:
                ranged = self._ranged.with_columns(order)
                self.best = Sweep(ranged, SweepCost(seconds), True, order=order)
        else:
            self._take(order)

    def _take(self, order: list[int]) -> None:
        ranged = self._ranged.with_columns(order)
        self._spent, self._doubtful = self._spent + self._steps_effort, None
        for sweep in self._sweeps(ranged, Steps(ranged)):
            if sweep.price.seconds + sweep.is_compiled * self._surcharge < self.seconds:
                self.best = sweep._replace(order=order)
            if sweep.price.seconds / sweep.price.uncertainty < self.seconds / _SURE:
                self._doubtful = order

    def _sweeps(self, ranged: Ranged, steps: Steps) -> Iterator[Sweep]:
        is_compiled = steps.fit_words
        # A few milliseconds tell whether loading the kernel could take longer than the job.
        if (
            is_compiled
            and self._is_glancing
            and self._surcharge > 20 * plain_probe.STEP * len(steps.steps)
        ):
            few = plain_probe.PlainProbe(steps, _PLAIN_SAMPLE)
            survey = Survey(steps, few, _PLAIN_SAMPLE, self._memory)
            price = survey.price(self._surcharge / 4, _LEAST_EFFORT / 8)
            if price and price.seconds < self._surcharge:
                yield Sweep(ranged, price, False)
        if is_compiled and self.seconds < self._surcharge + 2 * KERNEL_STEP * len(steps.steps):
            return
        is_compiled = steps.suit_kernel
        if self._may_join and (join := self._join(ranged, steps, is_compiled)):
            yield join
            if self._is_glancing and self.best and self.best.joined:
                return
        if price := self.priced(steps, is_compiled):
            yield Sweep(ranged, price, is_compiled)

    def priced(
        self, steps: Steps, is_compiled: bool, give_up: float | None = None, may_grow: bool = True
    ) -> SweepCost | None:
        """None if it is surely too dear."""
        give_up = self.seconds if give_up is None else give_up
        make: Callable[[Steps, int], Probe]
        if is_compiled:
            from latdist.methods.sweep.sparse.kernel_probe import KernelProbe

            bounds = bound_seconds(steps, KERNEL_STEP, _KERNEL_MOVE)
            if sum(bounds) < 2 * KERNEL_STEP * len(bounds):
                return SweepCost(sum(bounds), milestones(bounds), states=2 ** steps.state_bits[-1])
            make, size, self.has_loaded_kernel = KernelProbe, _FIRST_SAMPLE, True
        else:
            make, size = plain_probe.PlainProbe, _PLAIN_SAMPLE
        effort = max(_LEAST_EFFORT, self._allowance() - self._spent)
        last_size = _MOST_GROWN * size if may_grow else size
        while True:
            survey = Survey(steps, make(steps, size), size, self._memory)
            price = survey.price(give_up, effort)
            self._spent += survey.effort
            if price is None or price.uncertainty < _SURE or size == last_size:
                return price
            effort, size = self._allowance(price) - self._spent, _GROWTH * size
            if effort < 3 * survey.effort:
                return price

    def _join(self, ranged: Ranged, steps: Steps, is_compiled: bool) -> Sweep | None:
        count = len(steps.steps)
        if not 2 <= count <= _MOST_JOINED_VARIABLES:
            return None
        turned = ranged.turned()
        behind = Steps(turned)
        costs = (accumulate(bound_seconds(each, 0, 1), initial=0) for each in (steps, behind))
        front, back = map(list, costs)
        room = self._memory / JOIN_BYTES
        cuts = [
            (front[count - joined] + back[joined], joined)
            for joined in range(1, count)
            if 2 ** min(behind.state_bits[joined - 1], 100) <= room
            and ranged.slack_rows_across(count - joined) <= 1
        ]
        cost, joined = min(cuts, default=(inf, 0))
        if 8 * cost > front[-1]:
            return None
        halves = Steps(ranged, count - joined), Steps(turned, joined)
        is_compiled &= all(half.fit_words for half in halves)
        # Where a join pays, few states merge, so a larger sample would show no more.
        first, second = (self.priced(half, is_compiled, may_grow=False) for half in halves)
        if not (first and second):
            return None
        each = _JOIN_STATE if is_compiled else _PLAIN_JOIN_STATE
        back_seconds = second.seconds + each * second.states
        seconds = first.seconds + each * first.states + back_seconds
        return Sweep(ranged, SweepCost(seconds), is_compiled, joined, back_seconds)
