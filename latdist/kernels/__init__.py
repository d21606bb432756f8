"""Compiled inner loops: the only code that imports Numba, and only when the cache is cold."""
