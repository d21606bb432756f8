"""Question → plan, and whole sum → answer."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from latdist import merge
from latdist.errors import UnboundedError
from latdist.merge import PartialSum
from latdist.planner.preferences import Preferences
from latdist.plans import Plan
from latdist.problems.systems.region import unbounded
from latdist.questions.count import plan_count
from latdist.questions.question import Question

if TYPE_CHECKING:
    from latdist.questions.dilations.euclidean import Surd
    from latdist.questions.dilations.function import Ehrhart

_log = logging.getLogger("latdist")


@dataclass(frozen=True)
class Answer:
    value: "int | dict[int, int] | Ehrhart | Fraction | Surd"
    """The count, that of each dilation asked for, the Ehrhart quasi-polynomial, or the volume."""
    plan: Plan
    group_ring_sum: tuple[Any, ...] | None = None
    volumes: "tuple[Fraction, Fraction | Surd | None] | None" = None
    """The normalised one and the Euclidean, which a plan from an older release cannot give."""


@contextmanager
def suspecting(question: Question | None) -> Iterator[None]:
    """Add to an UnboundedError the reader's suspicion that the file was meant another way."""
    try:
        yield
    except UnboundedError as error:
        if question and question.problem.suspicion:
            raise UnboundedError(f"{error}; {question.problem.suspicion}") from None
        raise


def check_suspicion(question: Question | None, answer: Answer) -> None:
    """Warn of the reader's suspicion if the count is 1, which also suggests a misread file."""
    value = answer.value
    if (
        not (question and question.problem.suspicion)
        or answer.volumes
        or isinstance(value, Fraction)
    ):
        return
    if (value.get(1) if isinstance(value, dict) else value(1) if callable(value) else value) == 1:
        _log.warning(f"the origin is the only point: {question.problem.suspicion}")


def plan_question(question: Question, preferences: Preferences) -> Plan:
    if question.kind == "count":
        return plan_count(question.problem, preferences)
    from latdist.questions.dilations.planner import plan_polynomial, plan_values, plan_volume

    if question.kind in ("volume", "euclidean volume"):
        plan = plan_volume(question.problem, preferences)
        return replace(plan, is_euclidean=question.kind != "volume")
    if question.kind == "values":
        return plan_values(question.problem, question.values, preferences)
    return plan_polynomial(question.problem, question.period, preferences)


def answer_of(plan: Plan, total: PartialSum) -> Answer:
    if plan.dilations:
        from latdist.questions.dilations.reading import read

        value, dilations = read(plan, plan.dilations, total), plan.dilations
        if not isinstance(value, Fraction):
            return Answer(value, plan)
        from latdist.questions.dilations.euclidean import euclidean_volume

        volume = euclidean_volume(value, dilations.dimension, dilations.gram)
        return Answer(
            volume if plan.is_euclidean else value,
            plan,
            volumes=(value, volume if dilations.gram else None),
        )
    counts = merge.counts(plan, total)
    if plan.unbounded and any(counts):
        raise unbounded(plan.unbounded)
    count = counts[0] if plan.denominator == 1 else Fraction(counts[0], plan.denominator)
    if plan.denominator == 1 and plan.parts and (whole := plan.parts[0].whole_sum(total.values[0])):
        return Answer(count, plan, tuple(plan.counts[0].factor * a for a in whole))
    return Answer(count, plan)
