"""A polynomial's integral, cone by cone. For a monomial of degree M, with K = M + d,

    ∫ x^m = m! / K! · Σ_I [t^m] ℓ(apex)^K / (D ∏_i ℓ·(column i of U^(−1))),    ℓ = λ + t

This is Lawrence's formula for ∫ ℓ^M. That is homogeneous of degree M in ℓ, so a generic λ changes
nothing at that degree in t, and keeps each term away from its poles.

Cost: for each basis and each degree, d + 1 passes over the monomials that divide the polynomial's.
`quotients.py` makes those passes, here and for the simplices of a triangulation.
"""
