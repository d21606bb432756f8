"""Estimate the cones' cost. Collisions in a random sample give the number of bases, and descents,
random paths through a cone's decomposition, give the work for each (Knuth's estimator)."""

from collections import Counter
from math import comb, inf

from latdist.geometry.vectors import Rows
from latdist.methods.cones import costs
from latdist.methods.cones.costs import ConeCosts
from latdist.methods.cones.kernels import layout as at
from latdist.methods.cones.polytope import root_of
from latdist.methods.cones.walker import Walker
from latdist.planner.budget import MOMENT, Account
from latdist.plans import saturated

FEW_BASES = 512
"""Up to so many bases are all visited rather than sampled. Tests lower it."""
_MOST_SECONDS = 70 * MOMENT  # of a survey
_DESCENT_SHARE = 0.03  # of the job's seconds, for descents
_LEAST_DESCENT_SECONDS, _MOST_DESCENT_SECONDS = 0.4 * MOMENT, 20 * MOMENT
_LEAST_DESCENTS = 12
_COLLISIONS = 12  # pairs of equal samples, which give the number of bases to within a third
_FIRST_SAMPLES = 128  # bases
_GROWTH = 24  # times the bases of the last walk
_HOPELESS_SECONDS = 1e9  # a cost past this is not worth refining
_CLEARLY = 4  # times the incumbent's time, which an error of the sample would not explain
_ONE_DESCENT_ERROR = 100  # times more, while there has been only one descent


class Surveyor:
    def __init__(self, probe: Walker, rows: Rows, incumbent: float, account: Account) -> None:
        self._probe, self._root, self._incumbent = probe, root_of(rows), incumbent
        self._d, self._count, self._account = len(rows[0]) - 1, len(rows), account
        self._allowance = min(account.allowance(incumbent), _MOST_SECONDS)

    def costs(self) -> ConeCosts | None:
        """None if they cannot beat the incumbent."""
        probe, few, length = self._probe, max(FEW_BASES, 4 * self._count), 1
        while True:  # each walk is longer than the last, if that one shows it to be affordable
            probe.forget()
            probe.move_to(self._root)
            before, outcome = self._python_seconds, probe.walk(budget=length)
            seen, each = probe.tally[at.BASES], (self._python_seconds - before) / length
            if outcome == at.EXHAUSTED:
                while self._wants_descents(seen):
                    probe.move_to(self._root)
                    probe.walk()
                return self._for(seen)._replace(is_complete=True)
            so_far = self._for(seen).seconds(1)
            if so_far > _CLEARLY * self._incumbent * (_ONE_DESCENT_ERROR if length == 1 else 1):
                return None
            longer = min(few, length * _GROWTH, int(self._allowance / (each + 1e-9)))
            if longer < 2 * length or so_far > _HOPELESS_SECONDS:
                break
            length = longer

        if (bases := self.number_of_bases(_CLEARLY * self._incumbent * seen / so_far)) is None:
            return None
        if so_far <= _HOPELESS_SECONDS:
            # The first bases in the walk's order are all neighbours, so they are no fair sample.
            probe.forget()
            while self._wants_descents(max(bases, seen)):
                probe.wander(1)
                probe.walk(budget=1)
        return self._for(max(bases, seen))

    def _for(self, bases: float) -> ConeCosts:
        return costs.extrapolated(self._probe, self._d, self._count, bases)

    @property
    def _python_seconds(self) -> float:
        steps = self._probe.steps_taken * costs.dictionary_seconds(self._d, self._count)
        return steps + self._probe.cones_taken * costs.exact_cone_seconds(self._d)

    def _wants_descents(self, bases: float) -> bool:
        """Whether to make another. Descents vary widely, so a longer job gets more of them."""
        probe, made, spent = self._probe, self._probe.tally[at.BASES], self._python_seconds
        if not made or self._account.budget.is_overdue:
            return not made
        if made < min(_LEAST_DESCENTS, bases):
            return spent < 3 * self._allowance
        if not (probe.tally[at.CHARACTER_COUNT] or probe.exact_cones):
            return False
        share = _DESCENT_SHARE * min(self._for(bases).seconds(1), self._incumbent)
        spent += made * costs.descent_seconds(self._d)
        return spent < min(max(share, _LEAST_DESCENT_SECONDS), _MOST_DESCENT_SECONDS)

    def number_of_bases(self, most: float) -> float | None:
        """By the birthday problem: among n uniform samples of N bases, about n²/2N pairs are equal.
        None if N is clearly above `most`."""
        d, count, seen = self._d, self._count, Counter[int]()
        samples = pairs = 0
        spent, each = 0.0, costs.sampling_seconds(self._probe, d, count, 1)
        while pairs < _COLLISIONS and spent < self._allowance:
            if samples and self._account.budget.is_overdue:
                break
            batch = min(max(_FIRST_SAMPLES, samples // 4), 1 + int(self._allowance / each))
            for key in self._probe.wander(batch):
                samples, pairs = samples + 1, pairs + seen[key]
                seen[key] += 1
            spent = costs.sampling_seconds(self._probe, d, count, samples)
            if samples * (samples - 1) / (2 * (pairs + 4)) > most:
                return None
        self._account.charge(spent)
        # McMullen's bound on the vertices of a simple polytope
        bound = comb(count - (d + 1) // 2, d // 2) + comb(count - d // 2 - 1, (d - 1) // 2)
        return min(saturated(bound), samples * (samples - 1) / (2 * pairs) if pairs else inf)
