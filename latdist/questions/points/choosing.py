"""The one choice behind listing and sampling: how to get at the points of a component.

Every candidate is exact, so the choice only decides how long it takes. The methods propose theirs,
and two more serve both questions: choosing again in LLL-reduced coordinates, and bisection.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, ClassVar, NamedTuple

from latdist.methods import METHODS
from latdist.planner.budget import FORM_SHARE, LONGEST_SECONDS, Budget
from latdist.planner.choice import Candidate, Choice, Later, Proposer, Turn
from latdist.planner.effort import reduction_effort
from latdist.planner.method import Kind, Method, eligible
from latdist.planner.preferences import Preferences
from latdist.problems.points.space import Reduction, Space, problem_of
from latdist.problems.problem import Problem
from latdist.problems.systems.ranged import Ranged
from latdist.problems.systems.region import Region


class Counting(NamedTuple):
    """The counting that bisection needs. `latdist.service` supplies it, as each count is a job."""

    count: Callable[[Problem], int]
    seconds: Callable[[Problem], float]
    """Estimates how long a count would take."""


class Chooser:
    """Chooses a candidate for each component. Listing and sampling each have a subclass."""

    kind: ClassVar[Kind]

    def __init__(self, preferences: Preferences, counting: Counting) -> None:
        # With no clock, the same seed gives the same sample.
        self.preferences = replace(preferences, budget=Budget(is_timed=False))
        self.counting = counting

    def subject(self, ranged: Ranged, copies: int) -> Any:
        """What the proposers get for a component that occurs `copies` times."""
        raise NotImplementedError

    def own_proposers(self) -> list[Proposer]:
        return []

    def reduced(self, reduction: Reduction, copies: int) -> Candidate | None:
        raise NotImplementedError

    def bisection(self, ranged: Ranged, copies: int, incumbent: float) -> Candidate | None:
        raise NotImplementedError

    @cached_property
    def _methods(self) -> list[Method]:
        """The methods to ask. A forced method that cannot list or sample is ignored."""
        free = replace(self.preferences, method="auto")
        return eligible(METHODS, self.kind, self.preferences) or eligible(METHODS, self.kind, free)

    def choose(
        self, ranged: Ranged, copies: int = 1, may_reduce: bool = True, may_bisect: bool = True
    ) -> Candidate | None:
        """The cheapest candidate for a component. Raises Empty if it is found to have no point."""

        def reduce(choice: Choice) -> None:
            region = Region.of(problem_of(ranged))
            effort, incumbent = reduction_effort(region), choice.seconds
            is_cheap = effort < min(FORM_SHARE * incumbent, LONGEST_SECONDS)
            is_affordable = is_cheap and self.preferences.budget.admits(effort, incumbent)
            if region.is_worth_reducing and is_affordable:
                _consider(choice, self.reduced(Reduction(ranged), copies))

        def bisect(choice: Choice) -> None:
            _consider(choice, self.bisection(ranged, copies, choice.seconds))

        proposers = [_later(Turn.ESTIMATE, reduce)] * (may_reduce and bool(ranged.slack))
        proposers += [_later(Turn.LONG_SHOT, bisect)] * may_bisect
        proposers += (
            each.answers[self.kind] for each in self._methods if each.takes(ranged.system)
        )
        subject = self.subject(ranged, copies)
        return Choice(self.preferences).among([*proposers, *self.own_proposers()], subject).best


def places_of(space: Space) -> dict[Ranged, list[int]]:
    """Where each distinct component occurs in `space.components`. Equal ones are planned once."""
    places: dict[Ranged, list[int]] = {}
    for place, component in enumerate(space.components):
        places.setdefault(component.ranged, []).append(place)
    return places


def _later(turn: Turn, propose: Callable[[Choice], None]) -> Proposer:
    return Proposer(lambda _, choice: Later(turn, partial(propose, choice)))


def _consider(choice: Choice, candidate: Candidate | None) -> None:
    if candidate:
        choice.consider(candidate)
