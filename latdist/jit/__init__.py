"""Compiling and caching the methods' kernels, and the arithmetic that they are written in.

Only this package and the folders named `kernels` import Numba, and only when the cache is cold.
"""
