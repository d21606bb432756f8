"""The forms that a problem can be counted in, made lazily so that the router can skip costly ones.

There are two levels: `coordinates` for the whole problem, then `rewritings` for each component.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from latdist.planner.budget import LONGEST_SECONDS, MOMENT
from latdist.planner.effort import conversion_effort, estimate_effort, reduction_effort
from latdist.planner.method import Method
from latdist.problems.systems.differences import differences
from latdist.problems.systems.factors import bits_of, check_answer_bits
from latdist.problems.systems.nonnegative import nonnegative_form
from latdist.problems.systems.presolve import Form, components, presolve
from latdist.problems.systems.region import Region
from latdist.problems.systems.standard_form import standard_forms

# Making the rows nonnegative is a long shot if an entry passes this size and it takes this long.
_LONG_ENTRY, _LONG_ENTRY_SECONDS = 1 << 24, 2 * MOMENT


class Factored(NamedTuple):
    """A form split into components. Its count is factor · ∏ (a component's count)^copies."""

    factor: int
    components: Counter[Form]


class Alternative(NamedTuple):
    """A form that is not made yet, and the effort of trying it."""

    effort: float
    make: Callable[[], Factored]
    is_long_shot: bool = False
    """Whether to try it only while there is no time to beat."""


def factored(form: Form) -> Factored:
    """Presolve and split the form. Raises InputError if its count could be too long."""
    form = presolve(form)
    found = Counter(components(form))
    for component, copies in found.items():
        powers = set(zip((column.weight for column in component.system.columns), component.caps))
        check_answer_bits(copies * max(bits_of([power]) for power in powers))
    return Factored(form.factor, found)


def coordinates(region: Region, methods: Sequence[Method]) -> Iterator[Alternative]:
    """The standard forms, and then one in LLL-reduced coordinates. Raises Empty."""
    for form in standard_forms(region):
        yield Alternative(estimate_effort(form.system), partial(factored, form))
    is_wanted = region.is_worth_reducing and any(method.takes_any_signs for method in methods)
    if is_wanted and (effort := reduction_effort(region)) < LONGEST_SECONDS:
        yield Alternative(effort, partial(_reduced, region))


def _reduced(region: Region) -> Factored:
    from latdist.problems.systems.reduced_region import reduced_region

    *_, boxed = standard_forms(reduced_region(region).region)
    return factored(boxed)


def rewritings(component: Form, methods: Sequence[Method]) -> Iterator[Alternative]:
    """The component with shorter rows, as it is, and with nonnegative rows if a method needs
    those."""
    system = component.system
    # Rows that are much shorter are likely to be better, so they get the budget first.
    if any(method.takes_any_signs for method in methods) and (shorter := differences(component)):
        yield Alternative(0.0, partial(factored, shorter))
    yield Alternative(0.0, lambda: Factored(1, Counter([component])))
    if system.is_nonnegative or all(method.takes_any_signs for method in methods):
        return
    # Long entries make the conversion slow, and seldom leave a table that any memory holds.
    effort = conversion_effort(system)
    is_long = any(abs(a) > _LONG_ENTRY for row in system.rows for _, a in row)
    is_long_shot = is_long and effort >= _LONG_ENTRY_SECONDS
    yield Alternative(effort, lambda: factored(nonnegative_form(component)), is_long_shot)


def in_one_piece(form: Form) -> Form:
    """The form presolved and made nonnegative, but not split: a group-ring sum needs it whole."""
    form = presolve(form)
    return form if form.system.is_nonnegative else presolve(nonnegative_form(form))
