"""From a plan's whole sum to the values, the quasi-polynomial or the volume that it is for."""

from fractions import Fraction

from latdist import merge
from latdist.errors import InputError, RunError
from latdist.limits import MAX_SERIES_DEGREE
from latdist.merge import PartialSum
from latdist.plans import Dilations, PartSum, Plan
from latdist.questions.dilations.function import Ehrhart
from latdist.questions.dilations.polynomial import interpolate


def read(
    plan: Plan, dilations: Dilations, total: PartialSum
) -> dict[int, int] | Ehrhart | Fraction:
    if plan.step:
        merge.check_whole(plan, total)
        first, *others = (
            _of_one_pass(plan, dilations, index, total.values[index])
            for index in range(len(plan.parts))
        )
        if any(other != first for other in others):
            raise RunError("verification failed: the two passes disagree")
        return first
    counts = merge.counts(plan, total)
    if not dilations.period:
        return dict(zip(dilations.values, counts))
    function = Ehrhart(interpolate(dilations, counts), dilations.dimension, dilations.proof)
    return Fraction(function.normalized_volume) if plan.wants_volume else function


def _of_one_pass(
    plan: Plan, dilations: Dilations, index: int, vector: PartSum
) -> dict[int, int] | Ehrhart | Fraction:
    from latdist.questions.dilations.series import Series

    whole, step = plan.parts[index].whole(vector), plan.step
    if isinstance(whole, Fraction):
        return whole / step**dilations.dimension
    series = Series.of(*whole)
    if wanted := dilations.values:
        # Expand the series while that is less work than Bostan and Mori's algorithm for each t.
        near = series.first(min(max(wanted) // step + 1, len(wanted) * len(whole.values)))
        return {
            t: 0 if t % step else near[s] if (s := t // step) < len(near) else series.at(s)
            for t in wanted
        }
    if step * (len(series.denominator) - 1) > 8 * MAX_SERIES_DEGREE:
        raise InputError("the series is too long to write; count some dilations with --values")
    return Ehrhart(series.stretched(step), dilations.dimension, dilations.proof)
