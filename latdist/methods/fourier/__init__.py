"""Methods that read the count of A x = y, 0 ≤ x ≤ u, with A ≥ 0 and weights w, as a coefficient:

    count = [z^y] ∏_l Σ_(h ≤ u_l) (w_l z^(A_l))^h

The *kept* rows are the axes of a dense table, and a *pass* over it multiplies in one column. The
*summed* rows are read by discrete Fourier inversion: a *point* j sets each z_i to a root of unity
ω_i^(j_i), the table then gives term(j), and the count is the mean of the terms.
row_groups.py says why the congruences that this tests are enough.

`ring` is the algorithm of Hirai, Oshiro and Tanaka (arXiv:1807.05348, "the paper"), and `modular`
its faster form. `halving` sums over no points: it is Bostan and Mori's algorithm. All three write
programs for the vector machine in `machine/`, which `kernels/` runs.
"""
