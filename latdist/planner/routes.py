"""The cheapest way to count a problem: a choice of form, and a candidate for each component."""

from collections import Counter
from dataclasses import replace
from math import inf
from operator import attrgetter
from typing import NamedTuple

from latdist.errors import InputError
from latdist.geometry.ranges import Empty
from latdist.methods import METHODS
from latdist.planner.choice import Candidate, Choice, Preferences
from latdist.planner.effort import KERNEL_LOAD, conversion_effort, planning_effort, reduction_effort
from latdist.planner.hopeless import is_hopeless
from latdist.planner.method import Later, Method
from latdist.plans import Part, Product
from latdist.problems.problem import Problem
from latdist.problems.systems.as_given import as_given
from latdist.problems.systems.factors import bits_of, check_answer_bits, product
from latdist.problems.systems.nonnegative import nonnegative_form
from latdist.problems.systems.presolve import NO_SOLUTION, Form, components, presolve
from latdist.problems.systems.region import Region
from latdist.problems.systems.standard_form import standard_forms
from latdist.support.wording import in_bytes

_SHARE = 0.2  # of the best time so far, which trying another form of the problem may take
_MOST_EFFORT = 60.0
_LONG_ENTRY, _LONG_CONVERSION = 1 << 24, 0.02
_MANY_ENTRIES, _PLANNING_ENTRY, _PLANNING_SHARE = 5000, 100e-6, 0.08
_OUT_OF_REACH = "this problem is out of reach: every plan would take more than 10^92 years"


class Route(NamedTuple):
    """factor · ∏ (what a candidate counts)^power"""

    factor: int
    candidates: tuple[tuple[Candidate, int], ...] = ()

    @property
    def seconds(self) -> float:
        return sum(candidate.seconds for candidate, _ in self.candidates)


class Router:
    """Finds routes for one or more problems. Equal systems get the very same candidate."""

    def __init__(self, preferences: Preferences, problems: int = 1, ceiling: float = inf) -> None:
        """Routes that take longer than the ceiling are of no use."""
        self._preferences, self._problems, self._ceiling = preferences, problems, ceiling
        named = METHODS.get(preferences.method)
        usual = (
            m for m in METHODS.values() if m.is_automatic and m.name not in preferences.shunned
        )
        self._methods = [named] if named else list(usual)
        self._least_memory: int | None = None
        self._routes: dict[Form, Route] = {}

    def route(self, problem: Problem) -> tuple[Route, str | None]:
        """The route, and the name of a variable that is unbounded if there is any solution."""
        if self._preferences.stable_set is not None:
            form, loose = as_given(problem, self._preferences.stable_set)
            return self._checked(self._direct(form)), loose
        if set(problem.weights) - {0, 1} and not any(m.takes_weights for m in self._methods):
            raise InputError(
                f"the {self._methods[0].name} method takes no weights; try method auto"
            )
        if is_hopeless(problem):
            raise InputError(_OUT_OF_REACH)
        if route := self._unsimplified(problem):
            return route, None
        loose = None
        try:
            region = Region.of(problem)
            if loose := region.pin_loose_variable():
                # Only whether there is a solution matters, and signed weights could hide one.
                region = replace(region, weights=(1,) * problem.variables)
            best = self._best_form(region)
        except Empty:
            best = self._route(NO_SOLUTION, inf)
        return self._checked(best), loose

    def of_form(self, form: Form) -> Route | None:
        if self._preferences.stable_set is not None:
            return self._direct(form)
        return self._route(presolve(form), inf)

    def _unsimplified(self, problem: Problem) -> Route | None:
        """If simplifying and asking the other methods would take too large a share of its time."""
        methods = [method for method in self._methods if method.needs_no_presolve]
        entries = sum(len(row.entries) for row in problem.constraints)
        if not methods or not _MANY_ENTRIES < entries == 2 * problem.variables:
            return None
        try:
            form, loose = as_given(problem, ())
        except InputError:
            return None
        if loose or form.factor != 1:
            return None
        return self._search(form, _PLANNING_ENTRY * entries / _PLANNING_SHARE, 1, methods)

    def _best_form(self, region: Region) -> Route | None:
        best: Route | None = None
        for form in standard_forms(region):
            if planning_effort(form.system) < _SHARE * _seconds(best):
                best = _cheaper(best, self._route(presolve(form), _seconds(best)))

        is_wanted = any(m.takes_any_signs and not m.needs_one_form for m in self._methods)
        is_affordable = reduction_effort(region) < min(_SHARE * _seconds(best), _MOST_EFFORT)
        if is_wanted and is_affordable and region.is_worth_reducing:
            from latdist.problems.systems.reduced_region import reduced_region

            *_, boxed = standard_forms(reduced_region(region).region)
            best = _cheaper(best, self._route(presolve(boxed), _seconds(best)))
        return best

    def _checked(self, route: Route | None) -> Route:
        if route is not None:
            return route
        method, memory = self._preferences.method, in_bytes(self._preferences.memory)
        if method == "auto":
            raise InputError(_OUT_OF_REACH)
        if self._least_memory is not None:
            least = in_bytes(self._least_memory)
            raise InputError(
                f"the {method} method needs {least} of memory here, but the limit is {memory}; "
                "raise the limit or try method auto"
            )
        hint = "a larger modulus or " if self._preferences.modulus else ""
        raise InputError(
            f"this problem is out of the {method} method's reach; try {hint}method auto"
        )

    def _route(self, form: Form, incumbent: float) -> Route | None:
        """None if there is none, or none that could beat the incumbent's time."""
        if any(method.is_one_sum for method in self._methods):
            signed = not form.system.is_nonnegative
            return self._direct(presolve(nonnegative_form(form)) if signed else form, incumbent)
        factors, candidates = [(form.factor, 1)], []
        pieces = Counter(components(form))
        for piece, copies in pieces.items():
            powers = zip((column.weight for column in piece.system.columns), piece.caps)
            check_answer_bits(copies * max(bits_of([power]) for power in powers))
            if (route := self._piece(piece, incumbent, len(pieces))) is None:
                return None
            factors.append((route.factor, copies))
            candidates += [(each, power * copies) for each, power in route.candidates]
        factor = product(factors)
        return Route(factor, tuple(candidates) if factor else ())

    def _piece(self, piece: Form, incumbent: float, siblings: int) -> Route | None:
        best = self._direct(piece, incumbent, siblings)
        if piece.system.is_nonnegative or all(method.takes_any_signs for method in self._methods):
            return best
        incumbent = min(incumbent, _seconds(best))
        # Long entries make the conversion slow, and seldom leave a table that any memory holds.
        is_long = any(abs(a) > _LONG_ENTRY for row in piece.system.rows for _, a in row)
        most = _LONG_CONVERSION if is_long and incumbent < inf else inf
        if conversion_effort(piece.system) < min(_SHARE * incumbent, most):
            return _cheaper(best, self._route(presolve(nonnegative_form(piece)), incumbent))
        return best

    def _direct(self, form: Form, incumbent: float = inf, siblings: int = 1) -> Route | None:
        key = form._replace(factor=1)
        if route := self._routes.get(key) or self._search(key, incumbent, siblings, self._methods):
            self._routes[key] = route
        return route and route._replace(factor=form.factor * route.factor)

    def _search(
        self, form: Form, incumbent: float, siblings: int, methods: list[Method]
    ) -> Route | None:
        preferences = self._preferences
        sharers = siblings * self._problems
        threads = max(1, preferences.threads // sharers)
        search = Choice(
            preferences.memory, KERNEL_LOAD / sharers, min(incumbent, self._ceiling), threads
        )
        methods = [m for m in methods if _suits(m, form, is_first=incumbent == inf)]
        later: dict[Method, Later | None] = {}
        likeliest = [method for method in reversed(methods) if method.is_likeliest(form)]
        for method in dict.fromkeys(likeliest + methods):
            if not search.is_over and search.may_look(method.look(form.system)):
                later[method] = method.offer(form, preferences, search)
        more = [each for method in reversed(methods) if (each := later.get(method))]
        for each in sorted(more, key=attrgetter("turn")):
            if not search.is_over:
                each.offer()
        self._least_memory = search.least_memory or self._least_memory
        if search.known is not None:
            return Route(search.known)
        return search.best and Route(1, ((search.best._replace(form=form), 1),))


def _suits(method: Method, form: Form, is_first: bool) -> bool:
    return (
        (method.takes_any_signs or form.system.is_nonnegative)
        and (method.takes_weights or all(column.weight == 1 for column in form.system.columns))
        and (is_first or not method.needs_one_form)
    )


def _seconds(route: Route | None) -> float:
    return inf if route is None else min(route.seconds, 1e300)


def _cheaper(first: Route | None, second: Route | None) -> Route | None:
    return min(first, second, key=_seconds)


class Parts:
    """Builds each candidate once."""

    def __init__(self) -> None:
        self.parts: list[Part] = []
        self._built: dict[object, int] = {}

    def product(self, route: Route) -> Product:
        powers = tuple((self.index(c), power) for c, power in route.candidates)
        bits = sum(self.parts[index].answer_bits * power for index, power in powers)
        check_answer_bits(route.factor.bit_length() + bits)
        return Product(route.factor, powers)

    def index(self, candidate: Candidate) -> int:
        if candidate.build not in self._built:
            self._built[candidate.build] = len(self.parts)
            self.parts.append(candidate.build())
        return self._built[candidate.build]
