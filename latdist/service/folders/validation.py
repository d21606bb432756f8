"""Check a plan that comes from a file, before any kernel follows its numbers through memory."""

from collections import Counter
from itertools import chain

from latdist.limits import MAX_VARIABLES
from latdist.plans import Invariants, Plan, Summary


def plan_fault(plan: Plan) -> str | None:
    for number, part in enumerate(plan.parts, 1):
        if fault := _first(part.invariants()):
            return f"in part {number}, {fault}"
    if plan.summary is None:
        return _first(_invariants(plan))
    if fault := _first(_summary_invariants(plan, plan.summary)):
        return fault
    return _first(chain.from_iterable(_invariants(each, is_member=True) for each in plan.members))


def _summary_invariants(plan: Plan, summary: Summary) -> Invariants:
    sizes = [member.parts for member in summary.members]
    yield (
        min(sizes, default=0) >= 0 and sum(sizes) == len(plan.parts),
        "a member's parts are missing",
    )
    yield not any(member.summary for member in plan.members), "a member has members"
    yield min(summary.denominator, summary.scale.denominator) > 0, "its denominator is not positive"
    yield (
        summary.digit_bits >= 0 and summary.sense in (1, -1),
        "its digits or its sense are out of range",
    )
    yield not summary.known.optimum or summary.known.optimum[1] > 0, "its optimum is no number"
    counts = sum(len(member.counts) for member in plan.members)
    yield not summary.cells or len(summary.cells) == counts, "a cell's count is missing"
    yield not summary.digit_bits or counts == 1, "its count of digits is missing"


def _first(invariants: Invariants) -> str | None:
    return next((fault for holds, fault in invariants if not holds), None)


def _invariants(plan: Plan, is_member: bool = False) -> Invariants:
    first = [each for product in chain(plan.counts, *plan.sums) for each in product.powers]
    powers = first + [each for product in plan.recounts for each in product.powers]
    yield all(part < len(plan.parts) for part, _ in first), "a count uses a missing part"
    values = range(len(plan.parts) + len(plan.sums))
    yield all(part in values for part, _ in powers), "a count uses a missing part"
    yield all(1 <= power <= 2 * MAX_VARIABLES for _, power in powers), "a power is out of range"
    yield plan.denominator > 0, "its denominator is not positive"
    dilations = plan.dilations
    goal = "count" if not plan.step else "volume" if plan.wants_volume else "series"
    if is_member and {part.yields for part in plan.parts} == {"numbers"} and not dilations:
        return
    yield all(part.yields == goal for part in plan.parts), "a part yields something else"
    if plan.step:
        yield plan.step > 0 and bool(plan.parts) and dilations is not None, "its pass is missing"
        yield bool(dilations and min(dilations.values, default=0) >= 0), "a dilation is negative"
        return
    wanted = len(dilations.values) if dilations else len(plan.counts) if is_member else 1
    yield len(plan.counts) == wanted and len(plan.recounts) in (0, wanted), "a count is missing"
    if dilations:
        counted, period = dilations.values, dilations.period
        yield len(set(counted)) == len(counted) and period >= 0, "its dilations are out of order"
        if period and dilations.dimension >= 0:
            sizes = Counter(t % period for t in counted).values()
            is_enough = len(sizes) == period and min(sizes) > dilations.dimension
            yield is_enough, "it has too few dilations for its period and dimension"
