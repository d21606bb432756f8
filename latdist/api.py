"""The public ways to count. Every option of the command line is a keyword here."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Unpack, overload

from latdist.errors import InputError
from latdist.problems.problem import Problem
from latdist.problems.views import laid_out, layout_of
from latdist.questions.dilations.function import Ehrhart
from latdist.questions.question import Question
from latdist.readers import inputs
from latdist.service.asking import Wish, dilations_of, integral_of, question_of, volume_of
from latdist.service.forecast import Forecast
from latdist.service.job import Job
from latdist.service.keywords import Keywords, with_keywords
from latdist.service.options import Options
from latdist.service.placement import Placement
from latdist.service.progress_bar import watch

if TYPE_CHECKING:
    from latdist.questions.dilations.euclidean import Surd
    from latdist.questions.sums.function import DilatedSum

_PROBLEM_KEYWORDS = ("relations", "lower", "upper", "weights")
_WISH_KEYWORDS = ("optimal", "project", "interior")


@overload
def count(
    A: Any, y: Any = None, *, dry_run: Literal[True], **options: Unpack[Keywords]
) -> Forecast: ...
@overload
def count(A: Any, y: Any = None, *, detach: Literal[True], **options: Unpack[Keywords]) -> Path: ...
@overload
def count(
    A: Any,
    y: Any = None,
    *,
    dry_run: Literal[False] = False,
    detach: Literal[False] = False,
    **options: Unpack[Keywords],
) -> int: ...
@with_keywords
def count(
    A: Any,
    y: Any = None,
    *,
    dry_run: bool = False,
    detach: bool = False,
    **options: Unpack[Keywords],
) -> int | Forecast | Path:
    """The number of integer points.

    Give a Problem, or A and y with any keywords of `polytope`. `dry_run=True` is `plan`, and
    `detach=True` returns the job's folder.
    """
    problem, wish, rest = _problem(A, y, options)
    return _run(question_of(problem, wish), rest, dry_run, detach)


@with_keywords
def submit(A: Any, y: Any = None, **options: Unpack[Keywords]) -> Job:
    """Start `count` in the background of this process, and return at once."""
    problem, wish, rest = _problem(A, y, options)
    return Job(question_of(problem, wish), rest)


@with_keywords
def plan(
    A: Any,
    y: Any = None,
    *,
    dry_run: bool = True,
    detach: bool = False,
    **options: Unpack[Keywords],
) -> Forecast:
    """What `count` would do with the same keywords, and how long it would take."""
    return count(A, y, dry_run=True, **options)


@overload
def ehrhart(
    A: Any,
    y: Any = None,
    *,
    period: int | None = None,
    values: Iterable[int] | None = None,
    sum: Any = None,
    dry_run: Literal[True],
    **options: Unpack[Keywords],
) -> Forecast: ...
@overload
def ehrhart(
    A: Any,
    y: Any = None,
    *,
    period: int | None = None,
    values: Iterable[int] | None = None,
    sum: Any = None,
    detach: Literal[True],
    **options: Unpack[Keywords],
) -> Path: ...
@overload
def ehrhart(
    A: Any, y: Any = None, *, values: Iterable[int], **options: Unpack[Keywords]
) -> dict[int, int]: ...
@overload
def ehrhart(
    A: Any,
    y: Any = None,
    *,
    period: int | None = None,
    values: None = None,
    **options: Unpack[Keywords],
) -> Ehrhart: ...
@overload
def ehrhart(
    A: Any,
    y: Any = None,
    *,
    period: int | None = None,
    values: Iterable[int] | None = None,
    sum: Any,
    **options: Unpack[Keywords],
) -> Any: ...
@with_keywords
def ehrhart(
    A: Any,
    y: Any = None,
    *,
    period: int | None = None,
    values: Iterable[int] | None = None,
    sum: Any = None,
    dry_run: bool = False,
    detach: bool = False,
    **options: Unpack[Keywords],
) -> "Ehrhart | DilatedSum | dict[int, int] | Forecast | Path":
    """The count of t·P as a function of t, or with `values` a dict from t to count. With `sum`, a
    polynomial is summed over those points instead."""
    problem, wish, rest = _problem(A, y, options)
    question = dilations_of(problem, replace(wish, sum=sum), period, values)
    return _run(question, rest, dry_run, detach)


@overload
def volume(
    A: Any,
    y: Any = None,
    *,
    euclidean: bool = False,
    dry_run: Literal[True],
    **options: Unpack[Keywords],
) -> Forecast: ...
@overload
def volume(
    A: Any,
    y: Any = None,
    *,
    euclidean: bool = False,
    detach: Literal[True],
    **options: Unpack[Keywords],
) -> Path: ...
@overload
def volume(A: Any, y: Any = None, **options: Unpack[Keywords]) -> Fraction: ...
@overload
def volume(
    A: Any, y: Any = None, *, euclidean: bool, **options: Unpack[Keywords]
) -> "Fraction | Surd": ...
@with_keywords
def volume(
    A: Any,
    y: Any = None,
    *,
    euclidean: bool = False,
    dry_run: bool = False,
    detach: bool = False,
    **options: Unpack[Keywords],
) -> "Fraction | Surd | Forecast | Path":
    """The normalised volume: d! times the leading coefficient of the count of t·P, on the
    multiples of its period. With `euclidean` it is the ordinary volume; if that is irrational, it
    has a `coefficient` and a `radicand`."""
    problem, wish, rest = _problem(A, y, options)
    return _run(volume_of(problem, wish, euclidean), rest, dry_run, detach)


@with_keywords
def distribution(
    problem: Any,
    by: Any,
    *,
    dry_run: bool = False,
    detach: bool = False,
    **options: Unpack[Keywords],
) -> Any:
    """A dict from each value that a linear form takes, rising, to its number of points.

    The form is a list of coefficients, or a string such as "x1 + 2*x2", "total" or "objective".
    """
    problem, wish, rest = _problem(problem, None, options)
    return _run(question_of(problem, replace(wish, by=_given(by))), rest, dry_run, detach)


@with_keywords
def means(
    problem: Any, *, dry_run: bool = False, detach: bool = False, **options: Unpack[Keywords]
) -> Any:
    """Each variable's mean over the points, as a Fraction, laid out as a point is. For matchings,
    each edge is paired with its mean."""
    problem, wish, rest = _problem(problem, None, options)
    found = _run(question_of(problem, replace(wish, mean=True)), rest, dry_run, detach)
    return found if dry_run or detach else laid_out(layout_of(problem.view), found)


@with_keywords
def sum_over(
    problem: Any,
    polynomial: Any,
    *,
    dry_run: bool = False,
    detach: bool = False,
    **options: Unpack[Keywords],
) -> Any:
    """The sum of a polynomial over the points, as an int or a Fraction. It is a string such as
    "x1^2*x2 - 1/2", or a SymPy expression."""
    problem, wish, rest = _problem(problem, None, options)
    return _run(question_of(problem, replace(wish, sum=_given(polynomial))), rest, dry_run, detach)


@with_keywords
def integrate(
    problem: Any,
    polynomial: Any = None,
    *,
    dry_run: bool = False,
    detach: bool = False,
    **options: Unpack[Keywords],
) -> Any:
    """The integral of a polynomial over the polytope, as an int or a Fraction: in the ordinary
    measure, or for a flat polytope in its lattice's. A Normaliz file may give the polynomial."""
    problem, wish, rest = _problem(problem, None, options)
    return _run(integral_of(problem, wish, polynomial), rest, dry_run, detach)


def _given(expression: Any) -> Any:
    if expression is None or isinstance(expression, bool):
        raise InputError(f"expected a form or a polynomial, not {expression}")
    return expression


@with_keywords
def points(A: Any, y: Any = None, **options: Unpack[Keywords]) -> Iterator[Any]:
    """Every point once, lazily and in no set order.

    A point is a tuple of the variables' values, a table's nested rows, the edges that are used, or
    for a model a dict by name.
    """
    from latdist.service.points import listed, view_of

    problem, wish, rest = _problem(A, y, options)
    question = question_of(problem, wish)
    batches, (view, _) = listed(question, rest), view_of(question)
    return chain.from_iterable(map(view.point, batch.tolist()) for batch in batches)


@with_keywords
def sample(
    problem: Any, k: int, *, seed: int | None = None, **options: Unpack[Keywords]
) -> list[Any]:
    """k independent points, exactly uniform or in proportion to their weights. The same seed gives
    the same points."""
    from latdist.service.points import drawn

    problem, wish, rest = _problem(problem, None, options)
    wish.refuse("a sample", "project")
    return list(map(problem.view.point, drawn(question_of(problem, wish), k, seed, rest).tolist()))


def _problem(A: Any, y: Any, given: Keywords) -> tuple[Problem, Wish, Options]:
    options: dict[str, Any] = dict(given)
    wish = Wish(**{name: options.pop(name) for name in _WISH_KEYWORDS if name in options})
    keywords = {name: options.pop(name) for name in _PROBLEM_KEYWORDS if name in options}
    if hasattr(A, "Hrepresentation"):
        from latdist.problems.hulls import from_sage

        A = from_sage(A)
    if not isinstance(A, Problem):
        if y is None:
            raise InputError(
                "give a matrix A and a vector y, or a Problem such as latdist.read(path)"
            )
        return inputs.polytope(A, y, **keywords), wish, Options.of(**options)
    keywords = {name: value for name, value in keywords.items() if value is not None}
    if y is not None or keywords:
        raise InputError(f"a Problem is complete, so it takes no {min(keywords, default='y')}")
    return A, wish, Options.of(**options)


def _run(question: Question, options: Options, only_plan: bool, in_background: bool) -> Any:
    if not (only_plan or in_background):
        return watch(Job(question, options)).value
    with Placement(options) as placement:
        if only_plan:
            from latdist.service.estimate import dry_run

            return dry_run(question, options, placement)[0]
        if options.client is not None:
            raise InputError(
                "a detached job cannot use this process's client; give scheduler instead"
            )
        from latdist.service.folders import folder_commands

        folder = folder_commands.prepare(question, options, placement)
    folder_commands.detach([folder], options)
    return folder
