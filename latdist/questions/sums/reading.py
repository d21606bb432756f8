"""From the whole sum of a plan with members, to its tally and its answer."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from latdist import merge
from latdist.errors import InputError, RunError
from latdist.merge import PartialSum
from latdist.partition import Chunk
from latdist.plans import Knowledge, Plan, Summary
from latdist.questions.sums.cells import learnt
from latdist.questions.sums.digits import digits_of

Number = int | Fraction


class Found(NamedTuple):
    value: Any
    optimum: Number | None = None


def simplest(number: Number) -> Number:
    return number.numerator if number.denominator == 1 else number


def read_summary(plan: Plan, summary: Summary, total: PartialSum) -> Found:
    """Raises Unfinished if another round must follow."""
    merge.check_whole(plan, total)
    yielded = [each for member, own in _members(plan, total) for each in _yield_of(member, own)]
    known, asked = summary.known, summary.asked
    optimum = known.optimum and simplest(Fraction(*known.optimum))
    if asked == "function":
        from latdist.questions.sums.function import DilatedSum

        return Found(DilatedSum.of(yielded, summary.columns, summary.denominator))
    tally = _tally(summary, yielded)

    def amount(number: Number) -> Number:
        return simplest(Fraction(summary.factor * number, summary.denominator))

    if asked == "means":
        if not tally[-1]:
            raise InputError(
                "there is no point, or the points' weights add up to 0, so there are no means"
            )
        return Found(tuple(Fraction(tally[v], tally[-1]) for v in summary.keys), optimum)
    if asked == "values":
        return Found({t: amount(tally[t]) for t in summary.keys})
    if asked not in ("distribution", "optimum", "count"):
        return Found(amount(tally[0]), optimum)
    origin, stride, denominator = summary.scale
    by_value = {
        simplest(Fraction(origin + stride * key, denominator)): n for key, n in tally.items() if n
    }
    if asked == "count":
        return Found(amount(sum(summary.coefficients[int(k)] * n for k, n in by_value.items())))
    if asked == "distribution":
        return Found({value: amount(by_value[value]) for value in sorted(by_value)}, optimum)
    least = min(by_value, default=None)
    if summary.is_last:
        return (
            Found(0, None)
            if least is None
            else Found(amount(by_value[least]), summary.sense * least)
        )
    # Where there is no point, any value will do to say so.
    raise merge.Unfinished(
        Knowledge(optimum=(summary.sense * (least or 0)).as_integer_ratio(), is_empty=least is None)
    )


def _members(plan: Plan, total: PartialSum) -> Iterator[tuple[Plan, PartialSum]]:
    first = 0
    for member in plan.members:
        values = {k: total.values[first + k] for k in range(len(member.parts))}
        yield member, PartialSum((Chunk(0, member.size),) * bool(member.size), values)
        first += len(member.parts)


def _yield_of(member: Plan, total: PartialSum) -> list[Any]:
    if member.dilations:
        from latdist.questions.dilations.reading import read

        return [read(member, member.dilations, total)]
    if not member.parts or member.parts[0].yields == "count":
        return merge.counts(member, total)
    first, *others = (part.numbers(total.values[k]) for k, part in enumerate(member.parts))
    if any(other != first for other in others):
        raise RunError("verification failed: the two passes disagree")
    return first


def _tally(summary: Summary, yielded: list[Any]) -> Counter[int]:
    if summary.cells:
        known = learnt(summary.known, summary.cells, yielded, summary.waiting, summary.asked)
        if known.waiting:
            raise merge.Unfinished(known)
        return Counter(dict(known.settled))
    if summary.digit_bits:
        return Counter(dict(digits_of(yielded[0], summary.digit_bits)))
    if not summary.columns:
        return Counter(*yielded)
    tally: Counter[int] = Counter()
    for number, column in zip(yielded, summary.columns, strict=True):
        for key, coefficient in column:
            tally[key] += coefficient * number
    return tally
