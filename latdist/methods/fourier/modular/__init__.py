"""The sum over points, at one root of unity of order N_i for each summed row, modulo primes:

    count ≡ (∏ N_i)^(−1) Σ_j term(j)    mod p,    for p ≡ 1 mod every N_i

machine/term_program.py defines the term, and the Chinese remainder theorem gives the count. Any
rows may be kept in the table. Cost: points × primes × one pass over the table for each column.

Best for: tables, matchings, permanents and dense systems with small right-hand sides.
"""

from latdist.planner.choice import Choice, Proposer, Prospect
from latdist.planner.effort import estimate_effort
from latdist.planner.method import Method, lazily
from latdist.problems.systems.presolve import Form


def _prospect(form: Form, _: Choice) -> Prospect:
    return Prospect(1.5 * estimate_effort(form.system))


METHOD = Method(
    __name__,
    {"count": Proposer(lazily(f"{__name__}.candidates:propose"), _prospect)},
    sums_rows=True,
)
