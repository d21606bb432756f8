"""Brion's theorem, with the sum over roots of unity applied to each vertex's cone.

In integer coordinates on the equations' solutions, the polytope is {x in Z^d : B x ≤ b}, and

    count = Σ_I [τ^0] Σ_(x : B_I x ≤ b_I) exp(τ λ·x)    mod p,

over its feasible bases I, for any one λ. A cone of small index D = |det B_I| has D terms,
and Barvinok's decomposition splits any other into a signed sum of such cones, its leaves. The same
pass gives the whole Ehrhart series (`series.py`), the volume (`volume.py`) or an `integral/`.

Cost: bases × leaves of each × about d² products. For fixed d, the leaves grow polynomially with the
digits of B's entries, and b hardly matters.

Best for: up to about 30 dimensions with few vertices, and numbers of any size.
"""

from latdist.methods.cones.guess import prospect
from latdist.planner.choice import Proposer
from latdist.planner.method import Method, lazily

METHOD = Method(
    __name__,
    {
        "count": Proposer(lazily(f"{__name__}.candidates:propose_count"), prospect),
        "series": Proposer(lazily(f"{__name__}.candidates:propose_series")),
        "volume": Proposer(lazily(f"{__name__}.candidates:propose_volume")),
        "integral": Proposer(lazily(f"{__name__}.integral.candidates:propose")),
    },
    takes_any_signs=True,
    takes_weights=False,
    variants=("integral",),
)
