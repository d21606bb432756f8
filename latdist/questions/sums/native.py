"""Ask the methods that sum a value themselves."""

from collections.abc import Iterable

from latdist.geometry.vectors import Entries
from latdist.planner.method import Kind
from latdist.planner.preferences import Preferences
from latdist.plans import Plan, Scale
from latdist.problems.points.space import Space
from latdist.problems.systems.ranged import Marked
from latdist.questions.one_pass import one_pass
from latdist.questions.sums.members import joined


def marked(space: Space, marks: Iterable[tuple[int, int]]) -> Marked:
    """In the space's coordinates."""
    places = {variable: place for place, variable in enumerate(space.variables)}
    return Marked(space.whole, tuple(sorted((places[v], a) for v, a in marks if v in places)))


def _member(
    space: Space, kind: Kind, marks: Entries, preferences: Preferences, incumbent: float
) -> Plan | None:
    return one_pass(marked(space, marks), kind, preferences, incumbent) if space.variables else None


def plan_tally(
    space: Space, kind: Kind, form: Entries, preferences: Preferences, incumbent: float
) -> Plan | None:
    """The kind is "distribution" or "optimum". The keys are the form's values."""
    member = _member(space, kind, form, preferences, incumbent)
    origin = sum(a * space.lower[v] for v, a in form)
    return member and joined([member], preferences, scale=Scale(origin), factor=space.factor)


def plan_moments(space: Space, preferences: Preferences, incumbent: float) -> Plan | None:
    """The key −1 is the count, and each variable's is the sum of its values."""
    member = _member(space, "means", (), preferences, incumbent)
    total = ((-1, 1), *((v, low) for v, low in enumerate(space.lower) if low))
    columns = (total, *(((v, 1),) for v in space.variables))
    return member and joined([member], preferences, columns=columns, factor=space.factor)


def plan_projection(
    space: Space, kept: tuple[int, ...], preferences: Preferences, incumbent: float
) -> Plan | None:
    member = _member(space, "projection", tuple((v, 1) for v in kept), preferences, incumbent)
    return member and joined([member], preferences, columns=(((0, 1),),))
