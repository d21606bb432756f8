"""Find the cheapest sweep of a system within the planning budget: its order, whether it is
compiled, and whether two sweeps meet in the middle."""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from math import inf, log2
from typing import NamedTuple

from latdist.methods.sweep.costs import MEETING_BYTES, SweepCost, milestones
from latdist.methods.sweep.sparse.orders import Orders, OrderSearch
from latdist.methods.sweep.sparse.plain_probe import PlainProbe
from latdist.methods.sweep.sparse.steps import Steps
from latdist.methods.sweep.sparse.survey import LEAST_EFFORT, Probe, Survey, bound_seconds
from latdist.planner import rates
from latdist.planner.budget import MOMENT
from latdist.planner.choice import Choice
from latdist.plans import saturated
from latdist.problems.systems.ordering import least_neighbours
from latdist.problems.systems.ranged import Ranged

_GLANCE_SECONDS = 160 * MOMENT  # the first look is budgeted as if the job took at most this long
_OWN_ORDER_GLANCES = 3  # the same, as a multiple of that, with the survey of the given order
_FIRST_SAMPLE, _PLAIN_SAMPLE = 1800, 60  # states
_GROWTH, _MOST_GROWN = 4, 64  # factors on a sample's size: each time, and in all
_CAUTION = 0.6  # for budgeting, a cost is divided by its uncertainty to this power
_SURE = 2.5  # a factor of error that is not worth a larger sample
_MOST_OPEN_ROW_STEPS = 5e6  # past this, even writing down the steps is slow
_MOST_MEETING_VARIABLES = 300
_LEAST_MEETING_GAIN = 8  # the factor by which meeting must lower the bound on the moves
_HOPEFUL_BITS = 30  # by which an order's rank may overstate the states of the best order
# The fall in rank that counts as a success; the failures in a row that end the search
_LEAST_GAIN_BITS, _MOST_FAILURES = 0.3, 3


class Sweep(NamedTuple):
    ranged: Ranged
    """With its columns in order."""
    cost: SweepCost
    is_compiled: bool
    backward: int = 0
    """So many of the last columns are swept from the other end."""
    backward_seconds: float = 0.0
    """The part of the cost that is the backward sweep's."""
    order: Sequence[int] = ()

    @property
    def bias(self) -> float:
        return (self.cost.uncertainty / self.cost.shortfall) ** _CAUTION


def _move_seconds() -> float:
    """For a typical move in the kernel, one that touches two rows."""
    return rates.MOVE + 2 * (rates.STATE_TOUCH + rates.MOVE_TOUCH) + rates.MOVE_WORD


class SweepPlanner:
    def __init__(self, ranged: Ranged, choice: Choice, keeps_layers: bool = False) -> None:
        """`keeps_layers` is for listing and sampling, which need a compiled, one-way sweep."""
        self._ranged, self._choice, self._keeps_layers = ranged, choice, keeps_layers
        self._account, self._rank, self._is_glancing = choice.account(), inf, True
        self._longest_job = _GLANCE_SECONDS
        self._steps_effort = rates.STEPS_ENTRY * (
            ranged.system.nonzeros + len(ranged.system.columns)
        )
        self._searches: list[OrderSearch] | None = None
        self._failures = 0
        self._unsure_order: list[int] | None = None
        self.best: Sweep | None = None

    @property
    def _seconds(self) -> float:
        """The time to beat."""
        return min(self._choice.seconds, self._whole_cost(self.best) if self.best else inf)

    def _whole_cost(self, sweep: Sweep) -> float:
        return sweep.cost.seconds + sweep.is_compiled * self._choice.kernel_load

    def _job(self, cost: SweepCost | None = None) -> float:
        """The job's seconds, of which planning may take a share. Unsure costs are discounted."""
        costs = filter(None, (cost, self.best and self.best.cost))
        cautious = (each.seconds / each.uncertainty**_CAUTION for each in costs)
        return min(self._choice.seconds, self._longest_job, *cautious)

    def _affords(self, effort: float) -> bool:
        """If so, the effort is charged."""
        account = self._account
        allowance = max(account.allowance(self._job()), LEAST_EFFORT - account.spent)
        account.charge(effort if effort <= allowance else 0)
        return effort <= allowance

    def glance(self) -> None:
        """Estimate the best of the quick orders."""
        system = self._ranged.system
        if len(system.columns) * least_neighbours(system) > 2 * _MOST_OPEN_ROW_STEPS:
            return
        self._orders = orders = Orders(self._ranged)
        ranked: list[tuple[float, list[int]]] = []
        self._account.charge(orders.effort)
        for order in orders.quick():
            ranked.append((orders.rank(order), order))
            cheapest = 2 ** min(min(ranked)[0], 100) * _move_seconds()
            if orders.is_dense or cheapest < 3 * orders.effort or not self._affords(orders.effort):
                break
        self._try(*min(ranked))

    def search(self) -> None:
        """Search for an order and then widen the sample, while that is cheap beside the job."""
        self._is_glancing, self._longest_job = False, inf
        if self._rank < inf:
            self._search_orders()
        allowance = self._account.allowance(self._job())
        if (order := self._unsure_order) and allowance > self._steps_effort + LEAST_EFFORT:
            self._take(order)

    def try_own_order(self) -> None:
        """A rank counts every open row, though the rows of a cut may be nearly dependent. So the
        order in which the variables were written gets a survey, whatever its rank."""
        if self._rank == inf:
            return
        order, rank = list(range(len(self._ranged.system.columns))), self._rank
        self._is_glancing, self._longest_job = False, _OWN_ORDER_GLANCES * _GLANCE_SECONDS
        is_new = not (self.best and self.best.order == order) and not self._orders.is_dense
        if is_new and self._affords(self._steps_effort + LEAST_EFFORT):
            unsure = self._unsure_order
            self._try(rank, order)
            self._unsure_order = self._unsure_order or unsure

    def _search_orders(self) -> None:
        self._searches = self._orders.searches() if self._searches is None else self._searches
        while self._searches and self._failures < _MOST_FAILURES:
            bits = _HOPEFUL_BITS + log2(self._seconds / _move_seconds())
            if not (self.best or self._rank < bits) or not self._affords(self._searches[0].effort):
                return
            order, self._failures = self._searches.pop(0).run(), self._failures + 1
            if (rank := self._orders.rank(order)) < self._rank - _LEAST_GAIN_BITS:
                self._try(rank, order)
                self._failures = 0

    def _try(self, rank: float, order: list[int]) -> None:
        if self._orders.open_rows(order) > _MOST_OPEN_ROW_STEPS:
            return
        self._rank = rank
        moving = (
            2 ** min(rank, 100) * saturated(max(self._ranged.system.caps) + 1) * _move_seconds()
        )
        overhead = rates.SWEEP_STEP * len(order)
        if overhead <= LEAST_EFFORT or moving >= overhead:
            self._take(order)
        elif (seconds := overhead + self._steps_effort + moving) < self._seconds:
            # So long and thin that a survey would take as long as the job.
            self.best = Sweep(
                self._ranged.with_columns(order), SweepCost(seconds), True, order=order
            )

    def _take(self, order: list[int]) -> None:
        ranged, self._unsure_order = self._ranged.with_columns(order), None
        self._account.charge(self._steps_effort)
        for sweep in self._sweeps(ranged, Steps(ranged)):
            if self._whole_cost(sweep) < self._seconds:
                self.best = sweep._replace(order=order)
            if sweep.cost.seconds / sweep.cost.uncertainty < self._seconds / _SURE:
                self._unsure_order = order

    def _sweeps(self, ranged: Ranged, steps: Steps) -> Iterator[Sweep]:
        load, length = self._choice.kernel_load, len(steps.steps)
        if self._keeps_layers:
            if steps.suit_kernel and (cost := self.estimated(steps, True)):
                yield Sweep(ranged, cost, True)
            return
        # A few milliseconds tell whether loading the kernel could take longer than the job.
        if steps.fit_words and self._is_glancing and load > 20 * rates.PLAIN_STEP * length:
            survey = Survey(
                steps, PlainProbe(steps, _PLAIN_SAMPLE), _PLAIN_SAMPLE, self._choice.memory
            )
            cost = survey.cost(load / 4, LEAST_EFFORT / 5, self._account.budget)
            if cost and cost.seconds < load:
                yield Sweep(ranged, cost, False)
        if steps.fit_words and self._seconds < load + 2 * rates.SWEEP_STEP * length:
            return
        if meeting := self._meeting(ranged, steps):
            yield meeting
            if self._is_glancing and self.best and self.best.backward:
                return
        if cost := self.estimated(steps, steps.suit_kernel):
            yield Sweep(ranged, cost, steps.suit_kernel)

    def estimated(
        self, steps: Steps, is_compiled: bool, give_up: float | None = None, may_grow: bool = True
    ) -> SweepCost | None:
        """The cost by a survey, with larger samples while it is unsure and they are affordable.
        None if it is surely above `give_up` seconds, by default the time to beat."""
        give_up, account = self._seconds if give_up is None else give_up, self._account
        make: Callable[[Steps, int], Probe] = PlainProbe
        size = _PLAIN_SAMPLE
        if is_compiled:
            from latdist.methods.sweep.sparse.kernel_probe import KernelProbe

            bounds = bound_seconds(steps, rates.SWEEP_STEP, _move_seconds())
            if sum(bounds) < 2 * rates.SWEEP_STEP * len(bounds):
                return SweepCost(sum(bounds), milestones(bounds), states=2 ** steps.state_bits[-1])
            make, size, self._choice.kernel_load = KernelProbe, _FIRST_SAMPLE, 0
        effort = max(LEAST_EFFORT, account.allowance(self._job()))
        last_size = _MOST_GROWN * size if may_grow else size
        sharers = self._choice.threads if is_compiled and not self._keeps_layers else 1
        while True:
            survey = Survey(steps, make(steps, size), size, self._choice.memory * sharers)
            cost = survey.cost(give_up, effort, account.budget)
            account.charge(survey.effort)
            if cost is None or size == last_size:
                return cost
            # A loser that can only be too low gets no second chance, which noise might let it win.
            if cost.uncertainty < _SURE and (cost.shortfall < _SURE or cost.seconds > give_up):
                return cost
            effort, size = account.allowance(self._job(cost)), _GROWTH * size
            if effort < _GROWTH * survey.effort:
                return cost

    def _meeting(self, ranged: Ranged, steps: Steps) -> Sweep | None:
        """A meet in the middle, split where the bounds on the two sweeps' moves add up to least.
        None if that gains too little."""
        count = len(steps.steps)
        if not 2 <= count <= _MOST_MEETING_VARIABLES:
            return None
        turned = ranged.turned()
        behind = Steps(turned)
        moves = (accumulate(bound_seconds(each, 0, 1), initial=0) for each in (steps, behind))
        front, back = map(list, moves)
        room = self._choice.memory / MEETING_BYTES
        places = [
            (front[count - backward] + back[backward], backward)
            for backward in range(1, count)
            if 2 ** min(behind.state_bits[backward - 1], 100) <= room
            and ranged.slack_rows_across(count - backward) <= 1
        ]
        least, backward = min(places, default=(inf, 0))
        if _LEAST_MEETING_GAIN * least > front[-1]:
            return None
        both = Steps(ranged, count - backward), Steps(turned, backward)
        is_compiled = steps.suit_kernel and all(each.fit_words for each in both)
        # Where meeting pays, few states merge, so a larger sample would show no more.
        first, second = (self.estimated(each, is_compiled, may_grow=False) for each in both)
        if not (first and second):
            return None
        each = rates.MEETING_STATE if is_compiled else rates.PLAIN_MEETING_STATE
        backward_seconds = second.seconds + each * second.states
        seconds = first.seconds + each * first.states + backward_seconds
        return Sweep(ranged, SweepCost(seconds), is_compiled, backward, backward_seconds)
