"""A guess at the cones' cost from the matrix alone. It decides whether and when to estimate it."""

from heapq import nsmallest
from math import log2, prod

from latdist.methods.cones.kernels.layout import MOST_DIMENSION
from latdist.planner import rates
from latdist.planner.budget import MOMENT
from latdist.planner.choice import Choice, Prospect
from latdist.problems.systems.dependencies import relations
from latdist.problems.systems.presolve import Form

MOST_VARIABLES = 20_000
_LARGE_BOX = 10**7  # points, which a sweep or a table would not be quick with
_LARGE_INDEX = 1000  # past which splitting makes the cost grow slowly
_CLASS_PRODUCTS = 30  # far fewer than a class takes, as their number is only a guess
_LIKELY_SECONDS = 8 * MOMENT


def prospect(form: Form, choice: Choice) -> Prospect | None:
    """All forms of a polytope have the same cones, so one look is enough."""
    if choice.is_repeat or len(form.caps) > MOST_VARIABLES or dimension(form) > MOST_DIMENSION:
        return None
    is_large = len(form.caps) < 100 and box_size(form) > _LARGE_BOX
    return Prospect(is_likely=is_large and guess(form) < _LIKELY_SECONDS)


def dimension(form: Form) -> int:
    """The polytope's, or less if not all dependencies are known."""
    return max(1, len(form.caps) - len(form.system.y) + len(relations(form.system)))


def box_size(form: Form) -> int:
    """A rough size of the search space: the box of the d smallest ranges, at most 30 of them."""
    return prod(most + 1 for most in nsmallest(min(dimension(form), 30), form.caps))


def guess(form: Form) -> float:
    """In seconds, with Hadamard's bound for the cones' index."""
    columns, d = form.system.columns, dimension(form)
    facets = len(columns) + sum(column.upper is not None for column in columns)
    length = sum(log2(sum(a * a for _, a in c.entries)) for c in columns) / (2 * len(columns))
    return guess_for(d, facets, 2 ** min(length * (len(columns) - d), log2(_LARGE_INDEX)))


def guess_for(d: int, facets: int, index: float) -> float:
    """In seconds, for as many bases as a product of simplices with these facets has."""
    factors = max(1, min(d, facets - d))
    return _CLASS_PRODUCTS * rates.VECTOR_PRODUCT * index * (1 + d / factors) ** factors
