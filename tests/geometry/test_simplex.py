"""Exact linear programming."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog
from thoroughness import examples

from latdist.geometry.ranges import Range
from latdist.geometry.simplex import Ray, Simplex


@examples(150)
@given(st.integers(0, 10**6))
def test_the_exact_simplex_agrees_with_highs(seed):
    rng = random.Random(seed)
    n = rng.randint(1, 5)
    A = [[rng.randint(-3, 3) for _ in range(n)] for _ in range(rng.randint(1, 8))]
    b, c = [rng.randint(-2, 6) for _ in A], [rng.randint(-3, 3) for _ in range(n)]
    limits = [(rng.choice([None, 0, -2]), rng.choice([None, 3])) for _ in range(n)]
    rows = [Range(tuple((v, a) for v, a in enumerate(row) if a), None, y) for row, y in zip(A, b)]
    simplex = Simplex(rows, *zip(*limits))
    assert simplex.find_point() == (linprog([0] * n, A, b, bounds=limits).status == 0)
    if simplex.find_point():
        theirs = linprog(c, A, b, bounds=limits)
        try:
            assert float(simplex.minimise(enumerate(c))) == pytest.approx(theirs.fun)
        except Ray:
            assert theirs.status != 0
