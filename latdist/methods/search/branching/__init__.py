"""Search a tree of partial solutions, depth first:

    count(node) = Σ count(child)

An exact cover branches on the row with the fewest live columns, as Knuth's Algorithm X does. A thin
polytope goes by project-and-lift: its variables take their values in turn, within learnt cuts that
stand for the projections. Both cost their nodes, and next to no memory. Any system can be searched
with components and a cache instead (`caching/`), which also sums other values (`summing/`).

Best for: models that fall apart once a few variables are fixed, exact covers whose states seldom
merge, and thin polytopes with few points.
"""

from latdist.methods.search.branching.caching.efforts import looks_like_a_model
from latdist.planner.budget import MOMENT
from latdist.planner.choice import Choice, Proposer, Prospect
from latdist.planner.effort import estimate_effort
from latdist.planner.method import Kind, Method, lazily
from latdist.problems.systems.presolve import Form
from latdist.problems.systems.ranged import Ranged

_SUMS: tuple[Kind, ...] = ("distribution", "optimum", "means", "projection", "projected_list")
_MANY_ROWS = 45  # with fewer, Glynn's formula is a short sum
_MANY_ENTRIES = 2.5  # in a column; a graph's matchings, with 2, merge well in a sweep


def _prospect(form: Form, _: Choice) -> Prospect:
    """Likely if many rows each take one column, and the columns meet several of them; or
    if it looks like a model."""
    system = form.system
    is_cover = system.is_nonnegative and max(system.y) == 1
    is_large = len(system.y) > _MANY_ROWS and system.nonzeros > _MANY_ENTRIES * len(system.columns)
    is_likely = (is_cover and is_large) or looks_like_a_model(system, form.caps)
    return Prospect(MOMENT + estimate_effort(system) / 2, is_likely)


def _listing_prospect(ranged: Ranged, _: Choice) -> Prospect:
    """A tiny box is listed before the kernel could be loaded."""
    return Prospect(MOMENT, not ranged.is_tiny)


METHOD = Method(
    __name__,
    {
        "count": Proposer(lazily(f"{__name__}.candidates:propose"), _prospect),
        "list": Proposer(lazily(f"{__name__}.points:propose_list"), _listing_prospect),
        "sample": Proposer(
            lazily(f"{__name__}.points:propose_sample"), lambda *_: Prospect(MOMENT)
        ),
        **{
            kind: Proposer(lazily(f"{__name__}.summing.candidates:propose_{kind}"))
            for kind in _SUMS
        },
    },
    takes_any_signs=True,
    variants=("caching", "summing"),
)
