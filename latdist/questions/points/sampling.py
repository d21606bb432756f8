"""Independent random points, each with probability proportional to its weight."""

from math import inf, log2

import numpy as np

from latdist.geometry.ranges import Empty
from latdist.planner import rates
from latdist.planner.choice import Candidate, Proposer, Prospect
from latdist.planner.preferences import Preferences
from latdist.problems.points.chance import Chance, Draws
from latdist.problems.points.space import Reduction, Space, problem_of
from latdist.problems.systems.ranged import Ranged
from latdist.questions.points.bisection import narrowed
from latdist.questions.points.choosing import Chooser, Counting, places_of
from latdist.questions.points.rejection import propose_rejection

_LONG_SECONDS = 10.0  # bisection is only estimated if the incumbent takes at least this long
_PLANNING_DILATIONS = 25  # the effort of planning one count for bisection, in rates.DILATION


def space_sample(
    space: Space, size: int, preferences: Preferences, counting: Counting, chance: Chance
) -> np.ndarray:
    """`size` random points, one in each row. Raises Empty if there is no point."""
    return _Sampler(preferences, counting, size, chance).of_space(space, 1, True).build()


class _Sampler(Chooser):
    """Chooses how to sample. Building a candidate draws the points, for equal components in one
    go."""

    kind = "sample"

    def __init__(
        self, preferences: Preferences, counting: Counting, size: int, chance: Chance
    ) -> None:
        super().__init__(preferences, counting)
        self._size, self._chance = size, chance

    def subject(self, ranged: Ranged, copies: int) -> Draws:
        return Draws(ranged, self._size * copies, self._chance)

    def own_proposers(self) -> list[Proposer]:
        return [Proposer(propose_rejection, lambda *_: Prospect(is_likely=True))]

    def of_space(self, space: Space, copies: int, may_reduce: bool) -> Candidate:
        chosen = []
        for ranged, places in places_of(space).items():
            candidate = self.choose(ranged, copies * len(places), may_reduce)
            assert candidate is not None
            chosen.append((candidate, places))

        def draw() -> np.ndarray:
            drawn: dict[int, np.ndarray] = {}
            for candidate, places in chosen:
                drawn |= dict(zip(places, np.split(candidate.build(), len(places))))
            columns = [drawn[place] for place in range(len(drawn))]
            return space.points(
                np.hstack(columns or [np.zeros((self._size * copies, 0), np.int64)])
            )

        return Candidate(sum(each.seconds for each, _ in chosen), 0, draw, is_compiled=False)

    def reduced(self, reduction: Reduction, copies: int) -> Candidate:
        inner = self.of_space(reduction.space, copies, may_reduce=False)
        return inner._replace(build=lambda: reduction.points(inner.build()))

    def bisection(self, ranged: Ranged, copies: int, incumbent: float) -> Candidate | None:
        """Draw some of the variables by counting, then sample the rest as a new problem."""
        if incumbent < _LONG_SECONDS:
            return None
        size, chance = self._size * copies, self._chance

        def share(wanted: int, below: int, total: int) -> tuple[int, int]:
            first = int((chance.below([total] * wanted) < below).sum())
            return first, wanted - first

        def draw() -> np.ndarray:
            found = [
                space_sample(Space(region), wanted, self.preferences, self.counting, chance)
                for region, wanted in narrowed(ranged, self.counting.count, size, share)
            ]
            if not found:
                raise Empty
            return np.concatenate(found)[chance.arrays.permutation(size)]

        halvings = sum(log2(cap + 1) for cap in ranged.system.caps) / 2
        each = _PLANNING_DILATIONS * rates.DILATION
        each += self.counting.seconds(problem_of(ranged)) if incumbent < inf else 0
        return Candidate(size * halvings * each, 0, draw, is_compiled=False)
