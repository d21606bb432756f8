"""A second count that really differs from the first, for --verify.

Best is another method. Failing that, each part is checked by the sum of its two halves, in which
one variable takes the lower and the upper half of its values. Those are other systems with other
counts, so even an error that a kernel makes every time shows. Where halving would destroy the
symmetry that makes a part affordable, it is counted with other primes, or transposed.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from latdist.errors import InputError
from latdist.methods import METHODS
from latdist.planner.choice import Candidate, Preferences
from latdist.planner.routes import Parts, Route, Router
from latdist.plans import Part, Plan, Product
from latdist.problems.problem import Problem
from latdist.problems.systems.presolve import halves

_USUAL_FACTOR, _USUAL_SECONDS = 3.0, 0.5
"""A recount may take so many times as long as the count, and so many seconds more."""
_UTMOST_FACTOR, _UTMOST_SECONDS = 10.0, 30.0
"""The same, where the alternative is not to verify."""


def recounts(
    plan: Plan,
    parts: Parts,
    problems: Sequence[Problem],
    routes: Sequence[Route],
    preferences: Preferences,
) -> Plan:
    """The plan with its recounts. The parts are its own so far."""
    again = replace(preferences, recounted=plan.parts, modulus=None)
    ceiling = _USUAL_FACTOR * sum(route.seconds for route in routes) + _USUAL_SECONDS
    if others := _by_another_method(plan, problems, again, ceiling):
        products = tuple(map(parts.product, others))
        return replace(plan, parts=tuple(parts.parts), recounts=products)

    sums: list[tuple[Product, ...]] = []
    checks: dict[int, int] = {}  # the sum that checks each part
    candidates = {parts.index(each): each for route in routes for each, _ in route.candidates}
    for index, candidate in candidates.items():
        if terms := _second_count(candidate, plan.parts[index], again, len(candidates)):
            checks[index] = len(sums)
            sums.append(tuple(map(parts.product, terms)))

    def recount(count: Product) -> Product:
        first = len(parts.parts)
        powers = ((first + checks[i] if i in checks else i, power) for i, power in count.powers)
        return Product(count.factor, tuple(powers))

    products = tuple(map(recount, plan.counts))
    return replace(plan, parts=tuple(parts.parts), recounts=products, sums=tuple(sums))


def _by_another_method(
    plan: Plan, problems: Sequence[Problem], preferences: Preferences, ceiling: float
) -> list[Route] | None:
    used = frozenset(part.method for part in plan.parts)
    if not used or all(name in used or not each.is_automatic for name, each in METHODS.items()):
        return None
    others = replace(preferences, method="auto", shunned=used, stable_set=None)
    router = Router(others, len(problems), ceiling)
    with suppress(InputError):
        routes = [router.route(problem)[0] for problem in problems]
        return routes if sum(route.seconds for route in routes) <= ceiling else None
    return None


def _second_count(
    candidate: Candidate, part: Part, preferences: Preferences, siblings: int
) -> list[Route] | None:
    """Routes whose counts add up to the part's: the first that is affordable, or the cheapest."""
    usual = _USUAL_FACTOR * candidate.seconds + _USUAL_SECONDS / siblings
    utmost = _UTMOST_FACTOR * candidate.seconds + _UTMOST_SECONDS / siblings
    best = None
    for routes in _ways(candidate, part, replace(preferences, recounted=(part,)), siblings, utmost):
        if (seconds := sum(route.seconds for route in routes)) <= usual:
            return routes
        if seconds <= utmost:
            best, utmost = routes, seconds
    return best


def _ways(
    candidate: Candidate, part: Part, preferences: Preferences, siblings: int, ceiling: float
) -> Iterator[list[Route]]:
    """The most telling first."""
    form, free = candidate.form, replace(preferences, method="auto", stable_set=None)
    attempts = [
        (replace(free, shunned=frozenset({part.method})), [form]),
        (free, halves(form)),
        (replace(preferences, method=part.method), [form] * part.has_variants),
    ]
    for own, forms in attempts:
        router = Router(own, siblings, ceiling)
        with suppress(InputError):
            routes = [route for each in forms if (route := router.of_form(each))]
            if routes and len(routes) == len(forms):
                yield routes
