"""A plan in a user's words and as JSON."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from latdist.digits import decimal
from latdist.plans import HalvingPart, ModularPart, Part, Plan, RingPart, SparsePart
from latdist.words import counted, in_bytes, in_figures, in_time

_ENGINES = {
    "lanes": "32 points at a time in vector lanes",
    "table": "one pass over the table for each variable",
    "signs": "all moduli are 2, so points follow a Gray code",
    "reference": "small enough for plain Python",
}


@dataclass(frozen=True)
class Outline:
    """What `latdist.plan` returns. Print it to read why."""

    method: str
    points: int
    """The indices that are split into chunks."""
    memory: int
    """The most table memory that a worker will use, in bytes."""
    seconds: float
    """The estimated time on the workers that would be used."""
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text


def plan_fields(plan: Plan) -> dict[str, Any]:
    fields: dict[str, Any] = {
        "method": plan.method,
        "points": decimal(plan.size),
        "memory": decimal(plan.memory),
        "parts": len(plan.parts),
    }
    if isinstance(part := plan.main_part, RingPart):
        fields["modulus"] = part.modulus
    return fields


def outline(plan: Plan, seconds: float, threads: int, sampled: bool) -> Outline:
    part = plan.main_part
    lines = [("method", plan.method)]
    if plan.dilations and plan.dilations.period:
        lines += [("dimension", str(plan.dilations.dimension))]
        lines += [("period", f"divides {plan.dilations.period} ({plan.dilations.proof})")]
    if plan.dilations:
        lines += [("dilations", in_figures(len(plan.dilations.values)))]
    if len(plan.parts) > 1:
        lines += [
            ("parts", f"{in_figures(len(plan.parts))} separate sums; the largest is described here")
        ]
    steps = ["simplifying the system gives the answer"] if part is None else _explain(part)
    lines += [("" if index else "how", step) for index, step in enumerate(steps)]
    if plan.recounts:
        methods = sorted(
            {plan.parts[index].method for count in plan.recounts for index, _ in count.powers}
        )
        lines += [("verified", f"by a second count ({', '.join(methods) or 'presolve'})")]
    cores = "one core" if threads == 1 else f"{threads} cores"
    ceiling = "at most " if plan.memory > plan.fixed_memory else ""
    lines += [
        ("points", in_figures(plan.size)),
        ("memory", f"{ceiling}{in_bytes(plan.memory)} of table for each worker"),
        (
            "time",
            f"about {in_time(seconds)} on {cores} "
            f"({'estimated from a sample' if sampled else 'estimated by the cost model'})",
        ),
    ]
    text = "\n".join(f"{label:<10} {value}" for label, value in lines)
    return Outline(plan.method, plan.size, plan.memory, seconds, text)


def _explain(part: Part) -> Iterator[str]:
    system = part.system
    variables = counted(len(system.columns), "variable")
    if isinstance(part, SparsePart):
        yield (
            f"sweep {variables} under {counted(len(system.y), 'row')}, keeping only the states "
            "that can be completed"
        )
        return
    if isinstance(part, HalvingPart):
        yield (
            f"halve the right-hand side {max(system.y).bit_length()} times, sweeping {variables} "
            "each time"
        )
    elif isinstance(part, RingPart):
        yield (
            f"keep {counted(part.kept, 'row')} in a table, and sum over "
            f"{counted(part.coordinates, 'other')} in Q[Z/{part.modulus}Z]"
        )
        yield "visit one point of each orbit under the shifts and the units"
        yield _ENGINES[part.engine]
        return
    else:
        yield from _explain_modular(part, variables)
    yield (
        f"{counted(len(part.primes), 'prime')}, for a count proven to have at most "
        f"{len(decimal(part.bound))} digits"
    )


def _explain_modular(part: ModularPart, variables: str) -> Iterator[str]:
    if not part.classes:
        yield f"keep every row in a table and sweep {variables}: the classical dynamic programme"
        return
    summed = sum(each.length for each in part.classes)
    moduli = sorted({each.modulus for each in part.classes})
    sizes = f"modulus {moduli[0]}" if len(moduli) == 1 else f"moduli {moduli[0]} to {moduli[-1]}"
    yield (
        f"keep {counted(part.kept, 'row')} in a table, and sum over {counted(summed, 'other')} "
        f"with {sizes}"
    )
    if alike := [str(each.length) for each in part.classes if each.length > 1]:
        yield f"interchangeable rows ({', '.join(alike)}): visit only sorted points"
    if any(each.shifted for each in part.classes):
        yield "the shift leaves only the points whose coordinates add up to 0"
    yield _ENGINES[part.engine]
    if part.split < len(part.classes) and part.engine == "lanes":
        yield "points that share a prefix share its table"
