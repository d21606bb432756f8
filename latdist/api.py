"""The public ways to count. Every option of the command line is a keyword here."""

import operator
import time
from collections.abc import Iterable
from itertools import islice
from typing import Any

from latdist import inputs
from latdist.errors import InputError
from latdist.jobs.answers import plan_for
from latdist.jobs.job import Job
from latdist.jobs.options import Options
from latdist.jobs.outline import Outline, outline
from latdist.jobs.venue import CLUSTER_START_SECONDS, Venue
from latdist.jobs.watch import watch
from latdist.limits import MAX_DILATIONS
from latdist.problem import Problem
from latdist.question import Question
from latdist.words import shown

_PROBLEM_KEYWORDS = ("relations", "lower", "upper", "weights")


def count(A: Any, y: Any = None, **options: Any) -> Any:
    """The number of integer points, as an int.

    Give a Problem, or A and y with any keywords of `polytope`. The options are `method`, `workers`,
    `scheduler`, `scheduler_file`, `client`, `checkpoint`, `memory`, `verify`, `stable_set`,
    `modulus` and `chunks`; `dry_run=True` is `plan`, and `detach=True` returns the job's folder.
    """
    return _run(Question(_problem(A, y, options)), options)


def submit(A: Any, y: Any = None, **options: Any) -> Job:
    """Start `count` in the background of this process, and return at once."""
    return Job(Question(_problem(A, y, options)), Options.of(**options))


def plan(A: Any, y: Any = None, **options: Any) -> Outline:
    """What `count` would do, and how long it would take."""
    return count(A, y, **options | {"dry_run": True})


def ehrhart(
    A: Any,
    y: Any = None,
    *,
    period: int | None = None,
    values: Iterable[int] | None = None,
    **options: Any,
) -> Any:
    """The count of t·P as a function of t: an `Ehrhart`, or with `values` a dict from t to
    count."""
    return _run(dilation_question(_problem(A, y, options), period, values), options)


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


def dry_run(question: Question, options: Options, venue: Venue) -> tuple[Outline, Any]:
    """The outline, and the plan that it describes."""
    from latdist.jobs.estimate import estimate

    started = time.perf_counter()
    chosen = plan_for(question, options, venue)
    overhead = time.perf_counter() - started
    seconds, sampled = estimate(chosen)
    if not venue.is_remote and venue.local_workers(chosen, chosen.seconds):
        overhead += CLUSTER_START_SECONDS
    threads = venue.threads(chosen)
    return outline(chosen, overhead + seconds / threads, threads, sampled), chosen


def _problem(A: Any, y: Any, options: dict[str, Any]) -> Problem:
    """Takes the keywords that describe the problem out of the options."""
    keywords = {name: options.pop(name) for name in _PROBLEM_KEYWORDS if name in options}
    if not isinstance(A, Problem):
        if y is None:
            raise InputError(
                "give a matrix A and a vector y, or a Problem such as latdist.read(path)"
            )
        return inputs.polytope(A, y, **keywords)
    if y is not None or keywords:
        raise InputError(f"a Problem is complete, so it takes no {min(keywords, default='y')}")
    return A


def _run(question: Question, given: dict[str, Any]) -> Any:
    only_plan, in_background = given.pop("dry_run", False), given.pop("detach", False)
    options = Options.of(**given)
    if not (only_plan or in_background):
        return watch(Job(question, options)).value
    with Venue(options) as venue:
        if only_plan:
            return dry_run(question, options, venue)[0]
        if options.client is not None:
            raise InputError(
                "a detached job cannot use this process's client; give scheduler instead"
            )
        from latdist.jobs import service

        folder = service.prepare(question, options, venue)
    service.detach([folder], options)
    return folder
