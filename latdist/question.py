"""What a job is asked: the count of a problem, or something about its dilations."""

from dataclasses import dataclass
from typing import Literal

from latdist.problem import Problem


@dataclass(frozen=True)
class Question:
    problem: Problem
    kind: Literal["count", "ehrhart", "values"] = "count"
    period: int | None = None
    """The user's, for an Ehrhart quasi-polynomial."""
    values: tuple[int, ...] = ()
    """The dilations to count, for the kind "values"."""
