"""Listing and sampling, which run in this process. Any counts that they need are jobs."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from math import inf
from typing import Any, cast

import numpy as np

from latdist.errors import InputError
from latdist.geometry.ranges import Empty
from latdist.limits import MAX_SAMPLE_NUMBERS
from latdist.planner.budget import Budget
from latdist.planner.preferences import Preferences
from latdist.problems.hulls import with_facets
from latdist.problems.points.batches import Batches
from latdist.problems.points.chance import Chance
from latdist.problems.points.space import Space
from latdist.problems.problem import Problem
from latdist.problems.systems.region import Region, unbounded
from latdist.problems.views import VARIABLES, Named, View
from latdist.questions.answers import suspecting
from latdist.questions.points.choosing import Counting
from latdist.questions.points.listing import region_points
from latdist.questions.points.sampling import space_sample
from latdist.questions.question import Question
from latdist.service import resources
from latdist.service.job import Job
from latdist.service.options import Options, whole
from latdist.service.placement import Placement
from latdist.service.planning import plan_for
from latdist.service.progress_bar import watch

_FOR_COUNTS = ("checkpoint", "stable_set", "modulus", "chunks")
_MEMORY_SHARE = 0.5  # of the free memory, if no limit is given


def listed(question: Question, options: Options) -> Batches:
    """Every point, lazily. Bad options are refused at once, before the first point is asked for."""
    _check(options)
    return _listed(question, options)


def view_of(question: Question) -> tuple[View, int]:
    """How its points are shown, and how many numbers each has."""
    view, kept = question.problem.view, question.kept
    if not kept:
        return view, question.problem.variables
    return Named(tuple(map(view.name, kept))) if isinstance(view, Named) else VARIABLES, len(kept)


def _listed(question: Question, options: Options) -> Batches:
    with _setting(question, options) as (problem, setting), suppress(Empty):
        if question.kept:
            from latdist.questions.points.projecting import projected_points

            yield from projected_points(problem, list(question.kept), *setting)
            return
        region = Region.of(problem)
        loose = region.pin_loose_variable()
        for batch in region_points(region, *setting):
            if loose:
                raise unbounded(loose)
            yield batch[:, : question.problem.variables]


def drawn(question: Question, count: Any, seed: Any, options: Options) -> np.ndarray:
    _check(options)
    problem = question.problem
    count = whole(count, "the size of the sample", 0)
    chance = Chance(None if seed is None else whole(seed, "the seed", 0))
    if count * max(1, problem.variables) > MAX_SAMPLE_NUMBERS:
        raise InputError(f"a sample is limited to {MAX_SAMPLE_NUMBERS:,} numbers; draw several")
    for variable, weight in enumerate(problem.weights):
        if weight < 0:
            name = problem.view.name(variable)
            raise InputError(f"{name} has a negative weight, so the points have no probabilities")
    with _setting(question, options) as (problem, setting), suppress(Empty):
        region = Region.of(problem)
        loose = region.pin_loose_variable()
        points = space_sample(Space(region), max(1, count), *setting, chance)
        if loose:
            raise unbounded(loose)
        return points[:count, : question.problem.variables]
    raise InputError("there is no integer point, so there is nothing to sample")


def _check(options: Options) -> None:
    for name in _FOR_COUNTS:
        if getattr(options, name) is not None:
            raise InputError(f"{name.replace('_', '-')} only applies to a count")


@contextmanager
def _setting(
    question: Question, options: Options
) -> Iterator[tuple[Problem, tuple[Preferences, Counting]]]:
    """The problem whose points are wanted, and the means to get at them."""
    # The parts of a problem need not suit the method that suits the whole.
    counting = replace(options, method="auto")
    with Placement(options) as placement, suspecting(question):
        problem = with_facets(question.problem)
        if objective := question.objective:
            from latdist.questions.sums.forms import at_optimum

            best = watch(Job(Question(problem, objective=objective), counting, placement))
            problem = at_optimum(problem, objective, best.optimum)

        def count(part: Problem) -> int:
            return cast(int, watch(Job(Question(part), counting, placement)).value)

        def seconds(part: Problem) -> float:
            try:
                return plan_for(
                    Question(part), counting, placement, budget=Budget(is_timed=False)
                ).seconds
            except InputError:
                return inf

        memory = options.memory or int(_MEMORY_SHARE * resources.free_memory())
        threads = resources.cores() if options.workers is None else max(1, options.workers)
        preferences = Preferences(options.method, memory, threads=threads)
        yield problem, (preferences, Counting(count, seconds))
