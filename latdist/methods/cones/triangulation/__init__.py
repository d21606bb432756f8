"""Triangulate the polytope's vertices, and add up the simplices:

    volume = Σ |det| / ∏ degree(g),    series = Σ Σ_p z^degree(p) / ∏ (1 − z^degree(g))

A vertex with denominator q is the generator g = (q·vertex, q) of degree q. Each simplex is made
half-open, without the facets that one generic point sees, and p runs over the |det| lattice points
of its parallelepiped. A lattice simplex of large index is split by Barvinok's method instead.

The triangulation places the points one by one. Its simplices are the bases of {y : g·y ≥ 0} under
the lexicographic perturbation, so the cones' reverse search walks them, and needs no facets.
Cost: a few pivots for each simplex, and for a series its index. `descent/` is for volumes alone,
and `integral/` integrates polynomials.

Best for: few vertices, each on many facets.
"""

from typing import TYPE_CHECKING

from latdist.planner.budget import MOMENT
from latdist.planner.choice import Choice, Later, Proposer, Prospect, Turn
from latdist.planner.method import Method, lazily
from latdist.problems.systems.presolve import Form

if TYPE_CHECKING:
    from latdist.problems.affine_hull import AffineHull

_MANY_SIDES = 3  # for each dimension; a cube has 2
_MOST_FREE, _LONG_SECONDS = 40, 3.0


def is_degenerate(hull: "AffineHull") -> bool:
    """Whether it has many inequalities, or each only compares two variables, as in a poset."""
    rows = hull.problem.constraints
    is_graphic = all(len(row.entries) <= 2 and not row.is_equation for row in rows)
    return is_graphic or len(rows) > _MANY_SIDES * hull.dimension


def _prospect(hull: "AffineHull", _: Choice) -> Prospect:
    return Prospect(is_likely=True) if is_degenerate(hull) else Prospect(7 * MOMENT)


def _propose_for_system(form: Form, choice: Choice) -> Later | None:
    """A long shot, for a long count with many rows and few variables beside their slacks."""

    def propose() -> None:
        if choice.seconds > _LONG_SECONDS or (preferences.recounted and not choice.best):
            lazily(f"{__name__}.candidates:propose_for_system")(form, choice)

    rows, free, preferences = (
        len(form.system.y),
        len(form.caps) - len(form.system.y),
        choice.preferences,
    )
    is_suitable = free <= _MOST_FREE and (rows > _MANY_SIDES * free > 0 or preferences.recounted)
    is_wanted = preferences.is_forced or (is_suitable and not choice.is_repeat)
    return Later(Turn.LONG_SHOT, propose) if is_wanted else None


METHOD = Method(
    __name__,
    {
        "count": Proposer(_propose_for_system),
        "hull_count": Proposer(lazily(f"{__name__}.candidates:propose_count"), _prospect),
        "series": Proposer(lazily(f"{__name__}.candidates:propose_series"), _prospect),
        "volume": Proposer(lazily(f"{__name__}.candidates:propose_volume"), _prospect),
        "integral": Proposer(
            lazily(f"{__name__}.integral.candidates:propose"), lambda *_: Prospect(4 * MOMENT)
        ),
    },
    takes_any_signs=True,
    takes_weights=False,
    variants=("descent", "integral"),
)
