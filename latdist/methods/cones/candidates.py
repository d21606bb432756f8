"""The candidate of the cones method, where it may be worth the geometry that it takes to price."""

from functools import partial
from heapq import nsmallest
from math import inf, log2, prod

from latdist.geometry.vectors import Rows
from latdist.methods.cones.kernels.layout import MOST_DIMENSION
from latdist.planner.choice import Choice, Preferences
from latdist.planner.method import Later, Turn
from latdist.plans import Goal
from latdist.problems.systems.dependencies import relations
from latdist.problems.systems.presolve import Form

MOST_VARIABLES = 20_000
_TINY_BOX = 20_000  # points that any method lists before a kernel could be loaded
_LARGE_BOX = 10**7
_SHARE = 0.25  # of the time to beat, which the geometry may take
_GEOMETRY = 3e-3
_GEOMETRY_ENTRY = 0.3e-6
_CLASS = 1e-7  # far less than one takes, as their number is only a guess
_LARGE_INDEX = 1000  # past which splitting makes the cost grow slowly
_LIKELY_SECONDS = 0.1
_DOUBTFUL_SECONDS = 60.0  # a job of minutes is worth a look, whatever the guess
_GLANCE_SECONDS = 1.0
_LONG_SHOT_SECONDS = 1e12


def is_likeliest(form: Form) -> bool:
    return len(form.caps) < 100 and _box(form) > _LARGE_BOX and _guess(form) < _LIKELY_SECONDS


def offer(form: Form, preferences: Preferences, search: Choice) -> Later | None:
    turn = Turn.LONG_SHOT if (guess := _guess(form)) > _LONG_SHOT_SECONDS else Turn.PRICE
    later = Later(turn, partial(_offer, form, preferences, search))
    if _box(form) < _TINY_BOX or guess > _GLANCE_SECONDS:
        return later
    if search.seconds < inf or preferences.method != "auto":
        _offer(form, preferences, search)
        return None
    # With no time to beat yet, only a short job is priced in full.
    _offer(form, preferences, search, _GLANCE_SECONDS)
    return later if search.best is None else None


def offer_all_dilations(rows: Rows, goal: Goal, preferences: Preferences, search: Choice) -> None:
    d = len(rows[0]) - 1
    if d > MOST_DIMENSION or len(rows) > MOST_VARIABLES:
        return
    if min(_CLASS * d * _bases(d, len(rows)), _DOUBTFUL_SECONDS) < _SHARE * search.seconds:
        from latdist.methods.cones.estimate import offer_series, offer_volume
        from latdist.methods.cones.polytope import rooted

        (offer_series if goal == "series" else offer_volume)(rooted(rows), preferences, search)


def _dimension(form: Form) -> int:
    """The polytope's, or less if not all dependencies are known."""
    return max(1, len(form.caps) - len(form.system.y) + len(relations(form.system)))


def _box(form: Form) -> int:
    return prod(most + 1 for most in nsmallest(min(_dimension(form), 30), form.caps))


def _guess(form: Form) -> float:
    """Seconds, for as many bases as a product of simplices has and Hadamard's index."""
    columns, d = form.system.columns, min(_dimension(form), MOST_DIMENSION)
    facets = len(columns) + sum(column.upper is not None for column in columns)
    length = sum(log2(sum(a * a for _, a in c.entries)) for c in columns) / (2 * len(columns))
    index = 2 ** min(length * (len(columns) - d), log2(_LARGE_INDEX))
    return _CLASS * index * _bases(d, facets)


def _bases(d: int, facets: int) -> float:
    factors = max(1, min(d, facets - d))
    return (1 + d / factors) ** factors


def _offer(form: Form, preferences: Preferences, search: Choice, ceiling: float = inf) -> None:
    d, variables = _dimension(form), len(form.caps)
    if d > MOST_DIMENSION or variables > MOST_VARIABLES:
        return
    effort = _GEOMETRY + _GEOMETRY_ENTRY * variables * (d * d + variables * len(form.system.y))
    incumbent = min(search.seconds - search.surcharge, ceiling)
    if effort + min(_guess(form), _DOUBTFUL_SECONDS) < _SHARE * incumbent:
        from latdist.methods.cones.estimate import offer_count

        offer_count(form, preferences, search, ceiling)
