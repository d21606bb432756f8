"""The cheapest way to count a problem: a choice of form, and a candidate for each component."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from math import inf
from typing import NamedTuple

from latdist.errors import InputError
from latdist.planning import costs
from latdist.planning.candidates import Candidate, Preferences, Search
from latdist.planning.nonnegative import nonnegative_form, with_missing_margin
from latdist.planning.presolve import NO_SOLUTION, Form, components, loose_factor, presolve
from latdist.planning.propagation import Empty
from latdist.planning.region import Region
from latdist.planning.stable_sets import check_stable
from latdist.planning.standard_form import standard_forms
from latdist.problem import Problem, variable_name
from latdist.system import Column, System

_GOOD_ENOUGH_SECONDS = 0.3
_MAX_LATTICE_VARIABLES = 60
_MAX_LATTICE_ROWS = 400


class Route(NamedTuple):
    """factor · ∏ (what a candidate counts)^power"""

    factor: int
    candidates: tuple[tuple[Candidate, int], ...] = ()

    @property
    def seconds(self) -> float:
        return sum(candidate.seconds for candidate, _ in self.candidates)


class Router:
    """Finds routes for one or more problems. Equal systems get the very same candidate."""

    def __init__(self, preferences: Preferences, problems: int = 1) -> None:
        self._preferences = preferences
        self._problems = problems
        self._least_memory: int | None = None
        self._candidate = cache(self._search)

    def route(self, problem: Problem) -> tuple[Route, str | None]:
        """The route, and the name of a variable that is unbounded if there is any solution."""
        if self._preferences.stable_set is not None:
            form, loose = _as_given(problem, self._preferences.stable_set)
            return self._checked(self._whole(form)), loose
        best: Route | None = None
        loose = None
        try:
            region = Region.of(problem)
            if loose := region.pin_loose_variable():
                # Only whether there is a solution matters, and signed weights could hide one.
                region = replace(region, weights=(1,) * problem.variables)
            for form in self._forms(region):
                best = _cheaper(best, self._route(presolve(form)))
                if best and best.seconds < _GOOD_ENOUGH_SECONDS:
                    break
        except Empty:
            best = self._route(NO_SOLUTION)
        return self._checked(best), loose

    def _forms(self, region: Region) -> Iterator[Form]:
        yield from standard_forms(region)
        small = (
            len(region.lower) <= _MAX_LATTICE_VARIABLES and len(region.rows) <= _MAX_LATTICE_ROWS
        )
        if small and self._preferences.method in ("auto", "sparse") and set(region.weights) == {1}:
            from latdist.planning.lattice import reduced_region

            *_, boxed = standard_forms(reduced_region(region))
            yield boxed

    def _checked(self, route: Route | None) -> Route:
        if route is not None:
            return route
        from latdist.words import in_bytes

        method, memory = self._preferences.method, in_bytes(self._preferences.memory)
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

    def _whole(self, form: Form) -> Route | None:
        candidate = self._candidate(form._replace(factor=1), 1)
        return candidate and Route(form.factor, ((candidate, 1),))

    def _route(self, form: Form) -> Route | None:
        method = self._preferences.method
        if method == "ring":  # one sum in one group ring, so the components stay together
            return self._whole(
                form if form.system.is_nonnegative else presolve(nonnegative_form(form))
            )
        factor, candidates = form.factor, []
        pieces = Counter(components(form))
        for piece, copies in pieces.items():
            route = None
            if not piece.system.is_nonnegative and method != "sparse":
                route = self._route(presolve(nonnegative_form(piece)))
            if candidate := self._candidate(piece, len(pieces)):
                route = _cheaper(route, Route(1, ((candidate, 1),)))
            if route is None:
                return None
            factor *= route.factor**copies
            candidates += [(each, power * copies) for each, power in route.candidates]
        return Route(factor, tuple(candidates) if factor else ())

    def _search(self, form: Form, siblings: int) -> Candidate | None:
        # Each method's planner is imported when first used: a tiny job should load little.
        preferences, system = self._preferences, form.system
        method = preferences.method
        search = Search(preferences.memory, costs.KERNEL_LOAD / (siblings * self._problems))
        modular = None
        if method == "ring":
            from latdist.planning.ring import offer_ring

            offer_ring(system, preferences, search)
        if system.is_nonnegative and method in ("auto", "modular"):
            from latdist.planning.modular import ModularPlanner

            as_given = preferences.stable_set is not None
            modular = ModularPlanner(
                system if as_given else with_missing_margin(system), preferences, search
            )
            modular.offer_likeliest()
        if system.is_nonnegative and method in ("auto", "halving"):
            from latdist.planning.halving import offer_halving

            offer_halving(system, preferences, search)
        if method in ("auto", "sparse"):
            from latdist.planning.sparse import offer_sparse

            offer_sparse(form, preferences, search)
        if modular:
            modular.offer_more()
        self._least_memory = search.least_memory or self._least_memory
        return search.best


def _cheaper(first: Route | None, second: Route | None) -> Route | None:
    return min(first, second, key=lambda route: inf if route is None else min(route.seconds, 1e300))


def _as_given(problem: Problem, stable_set: tuple[int, ...]) -> tuple[Form, str | None]:
    """The system unsimplified, but for variables that meet no row."""
    constraints = problem.constraints
    bare = System(tuple(Column((), *pair) for pair in zip(problem.upper, problem.weights)), ())
    system = bare.replace_rows((row.entries for row in constraints), (row.y for row in constraints))
    if (
        not system.is_nonnegative
        or set(problem.lower) - {0}
        or not all(c.is_equation for c in constraints)
    ):
        raise InputError(
            "a stable set can only be given for A x = y, x ≥ 0 with no negative entry in A"
        )
    check_stable(system, stable_set)
    if any(y < 0 for y in system.y) or any((upper or 0) < 0 for upper in problem.upper):
        return Form(0, System((), (0,) * len(system.y)), ()), None

    factor, loose = 1, None
    for index, (entries, upper, weight) in enumerate(system.columns):
        if not entries and upper is not None:
            factor *= loose_factor(weight, upper)
        elif not entries and weight:
            loose = loose or variable_name(index)
    columns = [column for column in system.columns if column.entries]
    if loose:
        factor, columns = 1, [column._replace(weight=int(column.weight != 0)) for column in columns]
    system = System(tuple(columns), system.y)
    return Form(factor, system, system.caps), loose
