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
from latdist.support.digits import decimal

if TYPE_CHECKING:
    from latdist.questions.dilations.euclidean import Surd

_log = logging.getLogger("latdist")


@dataclass(frozen=True)
class Answer:
    value: Any
    """The count, that of each dilation asked for, the Ehrhart quasi-polynomial, the volume, or
    what the plan's summary gives."""
    plan: Plan
    group_ring_sum: tuple[Any, ...] | None = None
    volumes: "tuple[Fraction, Fraction | Surd | None] | None" = None
    """The normalised one and the Euclidean, which a plan from an older release cannot give."""
    optimum: int | Fraction | None = None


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
    is_counted = not (answer.volumes or answer.plan.summary or isinstance(value, Fraction))
    if not (question and question.problem.suspicion and is_counted):
        return
    if (value.get(1) if isinstance(value, dict) else value(1) if callable(value) else value) == 1:
        _log.warning(f"the origin is the only point: {question.problem.suspicion}")


def tell_optimum(question: Question | None, answer: Answer) -> None:
    if question and question.objective and answer.optimum is not None:
        word = "maximum" if question.objective.is_maximised else "minimum"
        _log.info(f"the objective's {word} is {decimal(answer.optimum)}")


def plan_question(question: Question, preferences: Preferences) -> Plan:
    if question.is_a_sum:
        from latdist.questions.sums.planner import plan_summary

        return plan_summary(question, preferences)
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
    if summary := plan.summary:
        from latdist.questions.sums.reading import read_summary

        value, optimum = read_summary(plan, summary, total)
        return Answer(value, plan, optimum=None if summary.known.is_empty else optimum)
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
