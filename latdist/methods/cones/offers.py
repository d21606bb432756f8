"""The candidate of the cones method, where it may be worth the geometry that it takes to price."""

from functools import partial
from heapq import nsmallest
from math import prod

from latdist.kernels.cones.layout import MOST_DIMENSION
from latdist.methods.common.method import Later
from latdist.methods.common.search import Preferences, Search
from latdist.systems.dependencies import relations
from latdist.systems.presolve import Form

MOST_VARIABLES = 20_000
_TINY_BOX = 20_000  # points that any method lists before a kernel could be loaded
_LARGE_BOX = 10**7
_FEW_BASES = 10**5
_SHARE = 0.25  # of the time to beat, which the geometry may take
_GEOMETRY = 3e-3
_GEOMETRY_ENTRY = 0.3e-6
_BASIS = 1e-7  # far less than one takes, as their number is only a guess


def is_likeliest(form: Form) -> bool:
    return len(form.caps) < 100 and _box(form) > _LARGE_BOX and _bases(form) < _FEW_BASES


def offer(form: Form, preferences: Preferences, search: Search) -> Later | None:
    if _box(form) < _TINY_BOX:
        return partial(_offer, form, preferences, search)
    _offer(form, preferences, search)
    return None


def _dimension(form: Form) -> int:
    """At least the polytope's, if not all dependencies are known."""
    return max(1, len(form.caps) - len(form.system.y) + len(relations(form.system)))


def _box(form: Form) -> int:
    return prod(most + 1 for most in nsmallest(min(_dimension(form), 30), form.caps))


def _bases(form: Form) -> float:
    """A guess: as many as a product of simplices has, with this dimension and these facets."""
    d = min(_dimension(form), MOST_DIMENSION)
    facets = len(form.caps) + sum(column.upper is not None for column in form.system.columns)
    factors = max(1, min(d, facets - d))
    return (1 + d / factors) ** factors


def _offer(form: Form, preferences: Preferences, search: Search) -> None:
    d, variables = _dimension(form), len(form.caps)
    if d > MOST_DIMENSION or variables > MOST_VARIABLES:
        return
    effort = _GEOMETRY + _GEOMETRY_ENTRY * variables * (d * d + variables * len(form.system.y))
    # Only a job of minutes is worth a look where the bases seem to be too many.
    effort += min(_BASIS * _bases(form), 60.0)
    if effort < _SHARE * (search.seconds - search.surcharge):
        from latdist.methods.cones.candidate import offer_candidate

        offer_candidate(form, preferences, search)
