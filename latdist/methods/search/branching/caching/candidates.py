"""The candidate of the search: the leader of a race among its rules."""

from collections.abc import Callable
from functools import partial
from math import inf
from typing import Any

from latdist.methods.search.branching.caching import efforts, idle
from latdist.methods.search.branching.caching.aims import COUNT, Aim
from latdist.methods.search.branching.caching.cubes import LEAF, balanced_splits
from latdist.methods.search.branching.caching.part import CachingPart
from latdist.methods.search.branching.caching.trials import DEGREE_WEIGHTS, Race, Trial
from latdist.planner.budget import FORM_SHARE, MOMENT
from latdist.planner.choice import Candidate, Choice
from latdist.problems.systems.ranged import Ranged

_CUBES_A_SECOND, _LEAST_CUBES, _MOST_CUBES = 8, 16, 1 << 12
_CUBE_NETWORKS, _MOST_CUTTING_SECONDS = 0.01, 0.5  # a cube's effort, in set-ups; that of all
_LEAST_SECONDS = 1e-6
_GLANCE_SECONDS, _GLANCE_NETWORKS = 2 * MOMENT, 2  # a glance takes that, and so many set-ups more
_GLANCE_CAUTION = 4  # the factor on a glance's estimate, which must not put the other methods off
_CARRYING_GLANCES = 5
_NEAR_SECONDS = 30.0


class SearchPlanner:
    def __init__(self, ranged: Ranged, choice: Choice, aim: Aim = COUNT) -> None:
        self._choice, self._account = choice, choice.account(FORM_SHARE)
        # The same search again would verify nothing.
        again = (p for p in choice.preferences.recounted if isinstance(p, CachingPart))
        used = {part.degree_weight for part in again if part.ranged == ranged}
        weights = [weight for weight in DEGREE_WEIGHTS if weight not in used]
        self._race = Race(ranged, self._account, choice.memory, aim.kind == "means", aim, weights)
        self._effort = efforts.network_effort(ranged.system)
        self._offered: Candidate | None = None

    def glance(self) -> None:
        most = _GLANCE_SECONDS + (1 + _GLANCE_NETWORKS) * self._effort
        # A row that joins everything defeats the other methods too, and makes their looks slow.
        most *= _CARRYING_GLANCES if self._race.carries_rows else 1
        self._run(lambda _: most - self._account.spent, _GLANCE_CAUTION)

    def pursue(self) -> None:
        """Go on while the end seems near."""
        self._withdraw()
        self._run(lambda estimate: inf if estimate < _NEAR_SECONDS else 0)

    def rescue(self) -> None:
        """Go on ahead of the other searches, if they start from a hopeless plan."""
        self._withdraw()
        is_hopeless = self._choice.likely_seconds > efforts.HOPELESS_SECONDS
        self._run(lambda _: inf if is_hopeless else 0)

    def search(self) -> None:
        self._withdraw()
        self._run(lambda _: inf)

    def _part(self, trial: Trial, seconds: float) -> CachingPart:
        found = (trial.search().count,) if trial.is_done else None
        if not trial.is_done:
            idle.keep(trial.search())
        return CachingPart(**part_fields(trial, seconds, self._choice.memory), found=found)

    def _seconds_after(self, trial: Trial) -> float:
        """The work that follows the search itself."""
        return 0.0

    def _withdraw(self) -> None:
        if self._offered:
            self._choice.withdraw(self._offered)

    def _run(self, limit: Callable[[float], float], caution: float = 1.0) -> None:
        choice, incumbent = self._choice, self._choice.likely_seconds

        def allowance(estimate: float) -> float:
            return min(limit(estimate), efforts.allowance(self._account, incumbent, estimate))

        self._race.run(allowance)
        if leader := self._race.leader:
            choice.kernel_load, left = 0, max(leader.estimate - leader.seconds, _LEAST_SECONDS)
            build = partial(self._part, leader, left + (after := self._seconds_after(leader)))
            seconds = max(caution * leader.guess, _LEAST_SECONDS) + after
            self._offered = Candidate(seconds, 0, build, is_saved=True)
            (choice.consider if leader.is_done else choice.consider_guess)(self._offered)


def wanted_cubes(trial: Trial) -> int:
    if trial.is_done:
        return 1
    each = _CUBE_NETWORKS * efforts.network_effort(trial.search().network.ranged.system)
    affordable = max(_LEAST_CUBES, _MOST_CUTTING_SECONDS / each)
    return int(min(_LEAST_CUBES + _CUBES_A_SECOND * trial.estimate, affordable, _MOST_CUBES))


def part_fields(trial: Trial, seconds: float, memory: int) -> dict[str, Any]:
    search, wanted = trial.search(), wanted_cubes(trial)
    system, slack = search.network.ranged
    splits = balanced_splits(search.first_split, system.caps, wanted) if wanted > 1 else (LEAF,)
    return {
        "system": system,
        "slack": slack,
        "splits": splits,
        "carried": search.network.carried.rows,
        "degree_weight": search.degree_weight,
        "aim": search.network.aim,
        "tried_seconds": trial.seconds,
        "unit_seconds": seconds / splits.count(LEAF),
        "memory": memory,
    }
