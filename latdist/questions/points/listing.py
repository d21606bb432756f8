"""Every point once, by whatever gets to the first ones soonest and then keeps going."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from latdist.geometry.ranges import Empty
from latdist.planner.choice import Candidate
from latdist.planner.preferences import Preferences
from latdist.planner.waiting import LAST_RESORT_SECONDS
from latdist.problems.points.batches import Batches, Stream, product
from latdist.problems.points.space import Reduction, Space
from latdist.problems.systems.ranged import Ranged
from latdist.problems.systems.region import Region
from latdist.questions.points.bisection import narrowed
from latdist.questions.points.choosing import Chooser, Counting, places_of


def region_points(
    region: Region, preferences: Preferences, counting: Counting, may_reduce: bool = True
) -> Batches:
    with suppress(Empty):
        space = Space(replace(region, weights=(1,) * len(region.weights)))
        candidate = _Lister(preferences, counting).of_space(space, may_reduce, may_bisect=True)
        assert candidate is not None
        return candidate.build()()
    return iter(())


class _Lister(Chooser):
    """Chooses how to list. Building one of its candidates gives a stream of points."""

    kind = "list"

    def subject(self, ranged: Ranged, copies: int) -> Ranged:
        return ranged

    def of_space(self, space: Space, may_reduce: bool, may_bisect: bool) -> Candidate | None:
        chosen: dict[Ranged, Candidate] = {}
        for ranged in places_of(space):
            if (candidate := self.choose(ranged, 1, may_reduce, may_bisect)) is None:
                return None
            chosen[ranged] = candidate

        def build() -> Stream:
            streams = {ranged: candidate.build() for ranged, candidate in chosen.items()}
            factors = [streams[component.ranged] for component in space.components]
            return lambda: map(space.points, product(factors))

        return Candidate(sum(each.seconds for each in chosen.values()), 0, build, is_compiled=False)

    def reduced(self, reduction: Reduction, copies: int) -> Candidate | None:
        """List in reduced coordinates. Bisection is left to the original ones, where its counts
        can use every form and method."""
        inner = self.of_space(reduction.space, may_reduce=False, may_bisect=False)
        return inner and inner._replace(build=partial(_mapped, reduction, inner.build))

    def bisection(self, ranged: Ranged, copies: int, incumbent: float) -> Candidate:
        """Where points are too rare to stumble on, counts tell which values have any."""

        def stream() -> Batches:
            for region, _ in narrowed(ranged, self.counting.count, 1, lambda *_: (1, 1)):
                yield from region_points(region, self.preferences, self.counting, may_reduce=False)

        return Candidate(LAST_RESORT_SECONDS, 0, lambda: stream, is_compiled=False)


def _mapped(reduction: Reduction, build: Callable[[], Stream]) -> Stream:
    stream = build()
    return lambda: map(reduction.points, stream())
