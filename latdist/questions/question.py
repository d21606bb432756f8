"""What a job is asked: a count, a sum over the points, or something about the dilations."""

import operator
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal

from latdist.errors import InputError
from latdist.limits import MAX_DILATIONS
from latdist.problems.polynomials import Expression, Objective
from latdist.problems.problem import Problem
from latdist.support.wording import shown


@dataclass(frozen=True)
class Question:
    problem: Problem
    kind: Literal[
        "count",
        "ehrhart",
        "values",
        "volume",
        "euclidean volume",
        "distribution",
        "means",
        "projection",
        "sum",
        "integral",
    ] = "count"
    period: int | None = None
    """The period that the user gave for an Ehrhart quasi-polynomial, if any."""
    values: tuple[int, ...] = ()
    """The dilations to count, for the kind "values"."""
    expression: Expression | None = None
    """The form of a distribution, or the polynomial that is summed or integrated."""
    kept: tuple[int, ...] = ()
    """The variables of a projection."""
    objective: Objective | None = None
    """If there is one, the question is about its best points."""
    layout: str = ""
    """For means: how a point is shown, as JSON."""

    def __post_init__(self) -> None:
        if (
            self.kind in ("ehrhart", "values", "volume", "euclidean volume")
            and self.problem.denominator != 1
        ):
            raise InputError("a problem with fractions for weights has no dilations or volume")

    @property
    def is_a_sum(self) -> bool:
        return bool(self.expression or self.objective) or self.kind in ("means", "projection")

    def is_like(self, stored: "Question") -> bool:
        """Whether a job folder with that question answers this one."""
        if self == stored or not self.problem.points:
            return self == stored
        from latdist.problems.hulls import is_the_same_polytope

        is_asked = replace(self, problem=stored.problem) == stored
        return is_asked and is_the_same_polytope(self.problem, stored.problem)


def dilation_question(
    problem: Problem, period: int | None, values: Iterable[int] | None
) -> Question:
    if period is not None and (not hasattr(period, "__index__") or period < 1):
        raise InputError(f"the period must be a positive integer, not {shown(period)}")
    if values is None:
        return Question(problem, "ehrhart", period and operator.index(period))
    if period is not None:
        raise InputError("values are counted directly, so they take no period")
    listed = list(islice(values, MAX_DILATIONS + 1)) if isinstance(values, Iterable) else []
    if not 0 < len(listed) <= MAX_DILATIONS or not all(
        hasattr(t, "__index__") and t >= 0 for t in listed
    ):
        raise InputError(
            f"values must be a list of 1 to {MAX_DILATIONS:,} dilations, each an integer from 0 up"
        )
    return Question(problem, "values", values=tuple(dict.fromkeys(map(operator.index, listed))))


def volume_question(problem: Problem, euclidean: bool) -> Question:
    return Question(problem, "euclidean volume" if euclidean else "volume")
