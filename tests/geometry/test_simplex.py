"""Exact linear programming."""

import random
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog
from thoroughness import examples

from latdist.geometry.ranges import Range
from latdist.geometry.simplex import Ray, Simplex
from latdist.methods.cones.polytope import root_of, rooted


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


@given(st.integers(0, 10**6))
def test_the_blocker_is_the_lexicographically_least_ratio(seed):
    """Right-hand sides of 0 and 1 make most vertices degenerate."""
    rng = random.Random(seed)
    d = rng.randint(2, 4)
    rows = [(*(sign * (i == j) for j in range(d)), 1) for i in range(d) for sign in (1, -1)]
    rows += [(*rng.choices([-1, 0, 1], k=d), rng.randint(0, 1)) for _ in range(6)]
    place = root_of(rooted(tuple(rows)))
    for _ in range(20):
        column = rng.randrange(d)
        ratios = {
            row: [Fraction(a, entries[column]) for a in place._relaxed(row)]
            for row, entries in enumerate(place.slacks)
            if entries[column] > 0
        }
        assert place.blocker(column) == min(ratios, key=ratios.get)
        place.follow(column)
