"""One row, Σ a_l x_l = y with 0 ≤ x ≤ u, on FLINT's polynomials:

    count = [z^y] N(z) / ∏ (1 − z^(a_l)),    N(z) = ∏ (1 − z^(a_l (u_l + 1)))

N is inclusion and exclusion over the bounds. It has few terms where they repeat, and is a short
product where y is moderate. All its terms are then halved together, or looked up in the
quasi-polynomial of 1 / ∏ (1 − z^a) if that has a short period. With no bounds, the Ehrhart series
is every y-th coefficient of that fraction. With the exponents a_l u_l in N, the volume is

    gcd(a) / ∏ a_l · Σ_e N_e (y − e)^(n − 1)

Cost: the terms of N, times log y products of polynomials of degree Σ a.
"""
