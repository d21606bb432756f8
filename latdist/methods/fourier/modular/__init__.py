"""The sum over points, with s mapped to roots of unity modulo primes:

    count ≡ (∏ N_i)^(−1) Σ_j term(j)    mod p,    for p ≡ 1 mod every N_i

Any rows may be kept in a table, and the others are summed. Cost: points × primes × one arrangement.

Best for: tables, matchings, permanents and dense systems with small right-hand sides.
"""

from latdist.methods.fourier.modular.part import ModularPart
from latdist.planner.effort import planning_effort
from latdist.planner.method import Method

METHOD = Method(ModularPart, sums_rows=True, look=lambda system: 1.5 * planning_effort(system))
