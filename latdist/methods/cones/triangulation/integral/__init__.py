"""A polynomial's integral, simplex by simplex. In lattice measure, for the vertices v_0 … v_d,

    ∫ x^m = (normalised volume) · m! / (|m| + d)! · [t^m] ∏_j 1 / (1 − ⟨t, v_j⟩)

Cost: for each simplex, d + 1 passes over the monomials that divide the polynomial's.
"""
