"""The algorithm of Hirai, Oshiro and Tanaka: a sum over points, in the group ring Q[Z/NZ].

    f(s) = N^(−|J|) Σ_j term(j)    over j in {0..N−1}^J,    count = f(ω)

J are the rows outside a stable set, and ω is a primitive N-th root of unity. `reference.py` spells
out the term. Cost: N^|J| terms, less what shifts and units save, in polynomial memory.

Best for: the paper's sum itself, N exact rationals, from which the count is read. For the count
alone, `auto` takes its faster form, `modular`.
"""

from latdist.planner.choice import Proposer
from latdist.planner.method import Method, lazily

METHOD = Method(
    __name__, {"group_ring_sum": Proposer(lazily(f"{__name__}.candidates:propose"))}, sums_rows=True
)
