"""A second count that really differs from the first, for --verify.

Best is another method. Failing that, each part is bisected: one variable takes the lower and the
upper half of its values. Those are other systems with other counts, so even an error that a kernel
makes every time shows. Where bisection would destroy the symmetry that makes a part affordable, it
is counted with other primes, or transposed.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from latdist.errors import InputError
from latdist.planner.choice import Candidate
from latdist.planner.method import Methods
from latdist.planner.preferences import Preferences
from latdist.planner.routes import Parts, Route, Router
from latdist.plans import Part, Plan, Product
from latdist.problems.problem import Problem
from latdist.problems.systems.presolve import bisected

_USUAL_FACTOR, _USUAL_SECONDS = 3.0, 0.5
"""A recount may take so many times as long as the count, and so many seconds more."""
_UTMOST_FACTOR, _UTMOST_SECONDS = 10.0, 30.0
"""The looser limits that apply if no recount meets the usual ones."""


class Recounter:
    def __init__(self, methods: Methods, preferences: Preferences) -> None:
        self._methods, self._preferences = methods, replace(preferences, modulus=None)
        self._free = replace(self._preferences, method="auto", stable_set=None)

    def completed(
        self, plan: Plan, parts: Parts, problems: Sequence[Problem], routes: Sequence[Route]
    ) -> Plan:
        """The plan with its recounts. `parts` holds the plan's parts, and gains the new ones."""
        ceiling = _USUAL_FACTOR * sum(route.seconds for route in routes) + _USUAL_SECONDS
        if plan.parts and (others := self._by_other_methods(plan, problems, ceiling)):
            products = tuple(map(parts.product, others))
            return replace(plan, parts=tuple(parts.parts), recounts=products)

        sums: list[tuple[Product, ...]] = []
        checks: dict[int, int] = {}  # the sum that checks each part
        candidates = {parts.index(each): each for route in routes for each, _ in route.candidates}
        for index, candidate in candidates.items():
            if terms := self._second_count(candidate, plan.parts[index], len(candidates)):
                checks[index] = len(sums)
                sums.append(tuple(map(parts.product, terms)))

        def recount(count: Product) -> Product:
            first = len(parts.parts)
            powers = ((first + checks[i] if i in checks else i, n) for i, n in count.powers)
            return Product(count.factor, tuple(powers))

        products = tuple(map(recount, plan.counts))
        return replace(plan, parts=tuple(parts.parts), recounts=products, sums=tuple(sums))

    def _by_other_methods(
        self, plan: Plan, problems: Sequence[Problem], ceiling: float
    ) -> list[Route] | None:
        used = frozenset(part.method for part in plan.parts)
        preferences = replace(self._free, recounted=plan.parts, excluded=used)
        router = Router(self._methods, preferences, len(problems), ceiling)
        with suppress(InputError):
            routes = [router.route(problem)[0] for problem in problems]
            return routes if sum(route.seconds for route in routes) <= ceiling else None
        return None

    def _second_count(self, candidate: Candidate, part: Part, siblings: int) -> list[Route] | None:
        """Routes whose counts add up to the part's: the first affordable ones, or the cheapest."""
        usual = _USUAL_FACTOR * candidate.seconds + _USUAL_SECONDS / siblings
        utmost = _UTMOST_FACTOR * candidate.seconds + _UTMOST_SECONDS / siblings
        best = None
        for routes in self._ways(candidate, part, siblings, utmost):
            if (seconds := sum(route.seconds for route in routes)) <= usual:
                return routes
            if seconds <= utmost:
                best, utmost = routes, seconds
        return best

    def _ways(
        self, candidate: Candidate, part: Part, siblings: int, ceiling: float
    ) -> Iterator[list[Route]]:
        """Ways to recount a part, the most independent first: another method, bisection, and a
        variant of the same method."""
        form = candidate.form
        attempts = [
            (replace(self._free, excluded=frozenset({part.method})), [form]),
            (self._free, bisected(form)),
            (replace(self._preferences, method=part.method), [form] * part.has_variants),
        ]
        for preferences, terms in attempts:
            preferences = replace(preferences, recounted=(part,))
            router = Router(self._methods, preferences, siblings, ceiling)
            with suppress(InputError):
                routes = [route for each in terms if (route := router.of_form(each))]
                if routes and len(routes) == len(terms):
                    yield routes
