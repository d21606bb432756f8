"""A plan in a user's words and as JSON."""

from dataclasses import dataclass, field
from itertools import chain
from math import inf
from typing import Any

from latdist.plans import Plan
from latdist.support.digits import decimal
from latdist.support.wording import in_bytes, in_figures, in_time

_WIDE = 3  # the time is shown as a range if its ends differ by more than this factor


@dataclass(frozen=True)
class Forecast:
    """What `latdist.plan` returns. Print it to read why."""

    method: str
    points: int
    """The indices that are split into chunks."""
    memory: int
    """The most table memory that a worker will use, in bytes."""
    seconds: float
    """The estimated time on the workers that would be used."""
    _text: str = field(repr=False)
    least_seconds: float | None = None
    """If `seconds` is only a guess, a lower bound."""

    def __str__(self) -> str:
        return self._text


def plan_fields(plan: Plan) -> dict[str, Any]:
    fields: dict[str, Any] = {
        "method": plan.method,
        "points": decimal(plan.size),
        "memory": decimal(plan.memory),
        "parts": len(plan.parts),
    }
    return fields | (plan.main_part.settings if plan.main_part else {})


def why_unverified(plan: Plan) -> str:
    if not plan.parts:
        return "simplifying the system gives the answer, so there is no sum to do another way"
    return "every second count that really differs would take over ten times as long"


def _recounting(plan: Plan) -> set[str]:
    again = {index for count in chain(plan.recounts, *plan.sums) for index, _ in count.powers}
    return {part.method for index, part in enumerate(plan.parts) if index in again}


def forecast(plan: Plan, seconds: float, threads: int, sampled: bool) -> Forecast:
    part = plan.main_part
    lines = [("method", plan.method)]
    if plan.dilations and plan.dilations.period:
        lines += [("dimension", str(plan.dilations.dimension))]
        lines += [("period", f"divides {plan.dilations.period} ({plan.dilations.proof})")]
    if plan.dilations and not plan.step:
        lines += [("dilations", in_figures(len(plan.dilations.values)))]
    if (summary := plan.summary) and (summary.cells or not summary.is_last):
        lines += [("rounds", "more may follow, which depend on this one; the time is for it alone")]
    if len(plan.parts) > 1:
        lines += [
            ("parts", f"{in_figures(len(plan.parts))} separate sums; the largest is described here")
        ]
    steps = ["simplifying the system gives the answer"] if part is None else part.explain()
    lines += [("" if index else "how", step) for index, step in enumerate(steps)]
    if plan.is_verified:
        methods = sorted({method for each in (plan, *plan.members) for method in _recounting(each)})
        is_bisected = any(len(terms) > 1 for each in (plan, *plan.members) for terms in each.sums)
        how = (", ".join(methods) or "presolve") + ", by bisection" * is_bisected
        lines += [("verified", f"by a second count ({how})")]
    elif plan.has_recounts:
        lines += [("verified", f"no: {why_unverified(plan)}")]
    cores = "one core" if threads == 1 else f"{threads} cores"
    ceiling = "at most " if plan.memory > plan.fixed_memory else ""
    time = f"about {in_time(seconds)}"
    ranges = [each.seconds_range for each in plan.parts]
    least, most = (
        seconds * sum(each[end] for each in ranges) / (plan.seconds or 1) for end in (0, 1)
    )
    source = "estimated from a sample" if sampled else "estimated by the cost model"
    if most == inf:
        time = f"at least {in_time(least)}, and perhaps {in_time(seconds)},"
        source = "a lower bound, and a guess, from a trial that did not finish"
    elif seconds > 1 and 0 < _WIDE * least < most:
        likely = f", most likely {time}," * (most > 2 * seconds)
        time = f"between {in_time(min(least, seconds / 2))} and {in_time(most)}{likely}"
    lines += [
        ("points", in_figures(plan.size)),
        ("memory", f"{ceiling}{in_bytes(plan.memory)} of table for each worker"),
        ("time", f"{time} on {cores} ({source})"),
    ]
    text = "\n".join(f"{label:<10} {value}" for label, value in lines)
    return Forecast(
        plan.method, plan.size, plan.memory, seconds, text, least if most == inf else None
    )
