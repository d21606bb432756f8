"""The cheapest way to count a problem: a choice of form, and a candidate for each component."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from math import inf
from typing import NamedTuple

from latdist.errors import InputError
from latdist.geometry.ranges import Empty
from latdist.planner import forms
from latdist.planner.budget import FORM_SHARE, LONGEST_SECONDS
from latdist.planner.choice import Candidate, Choice
from latdist.planner.forms import Alternative, Factored
from latdist.planner.hopeless import is_hopeless
from latdist.planner.method import Kind, Methods, eligible
from latdist.planner.preferences import Preferences
from latdist.plans import Part, Product
from latdist.problems.problem import Problem
from latdist.problems.systems.factors import check_answer_bits, product
from latdist.problems.systems.presolve import NO_SOLUTION, Form
from latdist.problems.systems.region import Region
from latdist.problems.systems.standard_form import standard_forms
from latdist.support.wording import in_bytes

_OUT_OF_REACH = "this problem is out of reach: every plan would take more than 10^92 years"


class Route(NamedTuple):
    """A way to count: factor · ∏ (what a candidate counts)^power. Equal components run once."""

    factor: int
    candidates: tuple[tuple[Candidate, int], ...] = ()

    @property
    def seconds(self) -> float:
        return sum(candidate.seconds for candidate, _ in self.candidates)


class _Setting(NamedTuple):
    """What the choice for one component needs to know about the rest of the problem."""

    ceiling: float
    """The seconds to beat: those of the best route so far, or the caller's limit."""
    siblings: int = 1
    """How many distinct components share the threads, this one included."""
    is_repeat: bool = False
    """Whether another form of the same problem or component has been tried already."""


_Routing = Callable[[Form, _Setting], Route | None]


class Router:
    """Finds routes for one or more problems. Equal systems get the very same candidate."""

    def __init__(
        self, methods: Methods, preferences: Preferences, problems: int = 1, ceiling: float = inf
    ) -> None:
        """`problems` is how many will share one job. Candidates must beat `ceiling` seconds."""
        self._preferences, self._problems, self._start = preferences, problems, _Setting(ceiling)
        # Forcing a method that has a group-ring sum (Hirai, Oshiro and Tanaka) asks for that sum.
        shows_sum = preferences.is_forced and eligible(methods, "group_ring_sum", preferences)
        self._kind: Kind = "group_ring_sum" if shows_sum else "count"
        self._methods = eligible(methods, self._kind, preferences)
        self._least_memory: int | None = None
        self._chosen: dict[Form, Route] = {}
        self._unfinished: dict[Form, Choice] = {}

    def route(self, problem: Problem) -> tuple[Route, str | None]:
        """The cheapest route, and the name of an unbounded variable that meets no row, if any.
        With such a variable, the route's count only tells whether there is a solution."""
        if self._preferences.stable_set is not None:
            from latdist.problems.systems.as_given import as_given

            form, loose = as_given(problem, self._preferences.stable_set)
            return self._checked(self.of_form(form)), loose
        if set(problem.weights) - {0, 1} and not any(m.takes_weights for m in self._methods):
            raise InputError(
                f"the {self._preferences.method} method takes no weights; try method auto"
            )
        if is_hopeless(problem):
            raise InputError(_OUT_OF_REACH)
        loose = None
        try:
            region = Region.of(problem)
            if loose := region.pin_loose_variable():
                # Only whether there is a solution matters, and signed weights could hide one.
                region = replace(region, weights=(1,) * problem.variables)
            best = self._of_region(region)
        except Empty:
            best = self.of_form(NO_SOLUTION)
        return self._checked(best), loose

    def _of_region(self, region: Region) -> Route | None:
        if self._kind == "count":
            alternatives = forms.coordinates(region, self._methods)
            return self._cheapest(alternatives, self._of_component, self._start)
        routes = filter(None, map(self.of_form, standard_forms(region)))
        return min(routes, key=lambda route: route.seconds, default=None)

    def of_form(self, form: Form) -> Route | None:
        """The cheapest route for this form, without trying other coordinates."""
        if self._preferences.stable_set is None and self._kind == "count":
            return _product(forms.factored(form), self._of_component, self._start)
        form = forms.in_one_piece(form) if self._preferences.stable_set is None else form
        route = self._choose(form._replace(factor=1), self._start)
        return route and route._replace(factor=form.factor * route.factor)

    def _of_component(self, component: Form, setting: _Setting) -> Route | None:
        return self._cheapest(forms.rewritings(component, self._methods), self._choose, setting)

    def _cheapest(
        self, alternatives: Iterable[Alternative], routing: _Routing, setting: _Setting
    ) -> Route | None:
        """The cheapest route among the alternatives that are worth their effort, or None.
        The ceiling limits each component's time, so a route's total may still exceed it."""
        best, budget = None, self._preferences.budget
        for effort, make, is_long_shot in alternatives:
            ceiling = setting.ceiling
            is_affordable = effort < FORM_SHARE * ceiling and budget.admits(effort, ceiling)
            is_first = best is None and not setting.is_repeat
            if not effort or is_first or ceiling == inf or (is_affordable and not is_long_shot):
                route = _product(make(), routing, setting)
                if route and (best is None or route.seconds < best.seconds):
                    best, ceiling = route, min(ceiling, route.seconds)
                setting = setting._replace(ceiling=ceiling, is_repeat=True)
        return best

    def _choose(self, form: Form, setting: _Setting) -> Route | None:
        """The best candidate for the form as it stands. A form's first route is reused."""
        if (known := self._chosen.get(form)) is not None:
            return known
        sharers = setting.siblings * self._problems
        proposers = (each.answers[self._kind] for each in self._methods if each.takes(form.system))
        choice = Choice(self._preferences, setting.ceiling, sharers, setting.is_repeat)
        choice.among(proposers, form)
        needs = filter(None, (choice.least_memory, self._least_memory))
        self._least_memory = min(needs, default=None)
        if choice.known is not None:
            self._chosen[form] = Route(choice.known)
        elif best := choice.best:
            self._chosen[form] = Route(1, ((best._replace(form=form), 1),))
            if best.seconds > LONGEST_SECONDS:  # a choice holds on to all its methods' work
                self._unfinished[form] = choice
        return self._chosen.get(form)

    def improved(self, route: Route) -> Route:
        """For a route that is going to be run. Its components that take hours get longer searches,
        which would have been wasted on a form that lost."""
        candidates = []
        for candidate, power in route.candidates:
            form = candidate.form
            if (choice := self._unfinished.pop(form, None)) and (best := choice.search_on().best):
                self._chosen[form] = Route(1, ((best._replace(form=form), 1),))
            candidates.append((self._chosen[form].candidates[0][0], power))
        return route._replace(candidates=tuple(candidates))

    def _checked(self, route: Route | None) -> Route:
        """The route, or an InputError that says why there is none."""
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


def _product(form: Factored, routing: _Routing, setting: _Setting) -> Route | None:
    """Join the components' routes into one; None unless every component has a route."""
    factors, candidates = [(form.factor, 1)], []
    setting = setting._replace(siblings=setting.siblings * len(form.components))
    for component, copies in form.components.items():
        if (route := routing(component, setting)) is None:
            return None
        factors.append((route.factor, copies))
        candidates += [(each, power * copies) for each, power in route.candidates]
    factor = product(factors)
    return Route(factor, tuple(candidates) if factor else ())


class Parts:
    """Builds candidates into a plan's parts, each once however many routes use it."""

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
