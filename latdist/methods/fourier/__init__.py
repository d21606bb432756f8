"""The sum over roots of unity, a discrete Fourier inversion, and the methods that share its tables.

`ring` is the paper's algorithm, and `modular` its faster form. `halving` reads the same coefficient
by Bostan and Mori's recurrence. All three write programs for the vector machine in `machine/`,
which `kernels/` runs.
"""
