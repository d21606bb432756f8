"""The cones method's candidates. An estimate needs lattice reduction and a walk, so it is only made
where `guess.py` says that the cones may win."""

from functools import partial
from math import inf
from typing import TYPE_CHECKING

from latdist.geometry.vectors import Rows
from latdist.methods.cones.guess import MOST_VARIABLES, box_size, dimension, guess, guess_for
from latdist.methods.cones.kernels.layout import MOST_DIMENSION
from latdist.planner import rates
from latdist.planner.budget import FORM_SHARE, MOMENT
from latdist.planner.choice import Choice, Later, Turn
from latdist.planner.effort import dictionary_effort
from latdist.problems.systems.presolve import Form

if TYPE_CHECKING:
    from latdist.problems.affine_hull import AffineHull

_TINY_BOX = 20_000  # points that any method counts before a kernel could be loaded
_MOST_GUESS_SECONDS = 50.0  # caps the guess, so that any job of minutes gets an estimate
_GLANCE_SECONDS = 80 * MOMENT  # a longer guess waits until the other methods have been asked
_LONG_SHOT_SECONDS = 1e12  # a longer guess also waits for their searches


def propose_count(form: Form, choice: Choice) -> Later | None:
    turn = Turn.LONG_SHOT if (seconds := guess(form)) > _LONG_SHOT_SECONDS else Turn.ESTIMATE
    later = Later(turn, partial(_estimate_count, form, choice))
    if box_size(form) < _TINY_BOX or seconds > _GLANCE_SECONDS:
        return later
    if choice.seconds < inf or choice.preferences.is_forced:
        _estimate_count(form, choice)
        return None
    # With no time to beat yet, only a short job is estimated in full.
    _estimate_count(form, choice, _GLANCE_SECONDS)
    return later if choice.best is None else None


def lattice_effort(form: Form) -> float:
    """The seconds to find reduced integer coordinates on the equations' solutions."""
    d, variables = dimension(form), len(form.caps)
    entries = variables * (d * d + variables * len(form.system.y))
    return rates.LATTICE + rates.LATTICE_ENTRY * entries


def _estimate_count(form: Form, choice: Choice, ceiling: float = inf) -> None:
    effort, incumbent = lattice_effort(form), min(choice.seconds - choice.kernel_load, ceiling)
    may_win = effort + min(guess(form), _MOST_GUESS_SECONDS) < FORM_SHARE * incumbent
    if may_win and choice.preferences.budget.admits(effort, incumbent):
        from latdist.methods.cones.estimate import estimate_count

        estimate_count(form, choice, ceiling)


def propose_series(hull: "AffineHull", choice: Choice) -> None:
    if is_hopeful(rows := hull.inequalities, choice):
        from latdist.methods.cones.estimate import estimate_series

        estimate_series(rows, choice)


def propose_volume(hull: "AffineHull", choice: Choice) -> None:
    if is_hopeful(rows := hull.inequalities, choice):
        from latdist.methods.cones.estimate import estimate_volume

        estimate_volume(rows, choice)


def is_hopeful(rows: Rows, choice: Choice) -> bool:
    if not rows:
        return False
    d = len(rows[0]) - 1
    if d > MOST_DIMENSION or len(rows) > MOST_VARIABLES:
        return False
    effort = dictionary_effort(len(rows), d) / 4
    return (
        min(effort + guess_for(d, len(rows), d), _MOST_GUESS_SECONDS) < FORM_SHARE * choice.seconds
    )
