"""Triangulate the polytope's vertices, and add up the simplices:

    volume = Σ |det| / ∏ degree(g),    series = Σ Σ_p z^degree(p) / ∏ (1 − z^degree(g))

A vertex with denominator q is the generator g = (q·vertex, q) of degree q. Each simplex is made
half-open, without the facets that one generic point sees, and p runs over the |det| lattice points
of its parallelepiped. A lattice simplex of large index is split by Barvinok's method instead.

The triangulation places the points one by one. Its simplices are the bases of {y : g·y ≥ 0} under
the lexicographic perturbation, so the cones' reverse search walks them, and needs no facets.
Cost: a few pivots for each simplex, and for a series its index. `descent/` is for volumes alone.

Best for: few vertices, each on many facets.
"""

from typing import TYPE_CHECKING

from latdist.planner.choice import Choice, Proposer, Prospect
from latdist.planner.method import Method, lazily

if TYPE_CHECKING:
    from latdist.problems.affine_hull import AffineHull

_MANY_SIDES = 3  # for each dimension; a cube has 2


def is_degenerate(hull: "AffineHull") -> bool:
    """Whether it has many inequalities, or each only compares two variables, as in a poset."""
    rows = hull.problem.constraints
    is_graphic = all(len(row.entries) <= 2 and not row.is_equation for row in rows)
    return is_graphic or len(rows) > _MANY_SIDES * hull.dimension


def _prospect(hull: "AffineHull", _: Choice) -> Prospect:
    return Prospect(is_likely=is_degenerate(hull))


METHOD = Method(
    __name__,
    {
        "hull_count": Proposer(lazily(f"{__name__}.candidates:propose_count"), _prospect),
        "series": Proposer(lazily(f"{__name__}.candidates:propose_series"), _prospect),
        "volume": Proposer(lazily(f"{__name__}.candidates:propose_volume"), _prospect),
    },
    takes_weights=False,
    variants=("descent",),
)
