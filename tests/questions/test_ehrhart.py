import json
import random
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from oracles import brute_force
from thoroughness import examples

import latdist
from latdist.geometry.unimodular import is_totally_unimodular
from latdist.geometry.vertices import vertices
from latdist.planner.preferences import Preferences
from latdist.problems.systems.region import ranges_of
from latdist.questions.dilations.planner import plan_polynomial

DATA = Path(__file__).parents[2] / "docs" / "data"


def denominators(problem):
    return [v[-1] for v in vertices(ranges_of(problem), problem.lower, problem.upper, 10**9)]


def birkhoff(n):
    return latdist.tables(rows=[1] * n, cols=[1] * n)


def test_birkhoff_polytopes_match_the_published_values():
    assert latdist.ehrhart(birkhoff(3)).coefficients == (
        tuple(Fraction(k, 8) for k in (8, 18, 15, 6, 1)),
    )
    assert latdist.ehrhart(birkhoff(4)).h_star == (1, 14, 87, 148, 87, 14, 1)
    assert latdist.ehrhart(birkhoff(6)).normalized_volume == 14666561365176  # OEIS A037302


def test_reciprocity_counts_no_dilation_twice():
    plan = plan_polynomial(birkhoff(7), None, Preferences("modular"))
    assert len(plan.counts) == 37
    assert sorted(part.system.y[0] for part in plan.parts) == list(range(1, 16))


@examples(60)
@given(st.integers(0, 10**6))
def test_random_rational_polytopes_against_brute_force(seed):
    rng = random.Random(seed)
    n = rng.randint(1, 3)
    A = [[rng.randint(-2, 2) for _ in range(n)] for _ in range(rng.randint(0, 3))]
    relations = [rng.choice(["<=", "<=", ">=", "="]) for _ in A]
    y = [rng.randint(-1, 2) for _ in A]
    lower = [rng.randint(-1, 0) for _ in range(n)]
    upper = [low + rng.randint(0, 2) for low in lower]
    problem = latdist.polytope(A, y, relations=relations, lower=lower, upper=upper)
    assume(max(denominators(problem), default=1) <= 4)
    function, direct = latdist.ehrhart(problem), latdist.ehrhart(problem, values=range(8))
    assert function(0) == direct[0] == (function.dimension >= 0)
    for t in range(1, 8):
        expected = brute_force(
            A, [t * b for b in y], relations, [t * b for b in lower], [t * b for b in upper]
        )
        assert function(t) == direct[t] == expected


def test_vertices_of_a_degenerate_polytope():
    cells = list(product(range(4), repeat=2))
    A = [[int(cell[axis] == i) for cell in cells] for axis in (0, 1) for i in range(4)]
    A += [[int(i == j) for i, j in cells], [int(i + j == 3) for i, j in cells]]
    # Ahmed, De Loera and Hemmecke: the 4 × 4 magic squares' cone has 20 extreme rays.
    assert sorted(denominators(latdist.polytope(A, [1] * 10))) == [1] * 8 + [2] * 12


@examples(150)
@given(st.integers(0, 10**6))
def test_a_claim_of_total_unimodularity_is_true(seed):
    rng = random.Random(seed)
    A = np.array([[rng.choice([0, 0, 0, 1, 1, -1]) for _ in range(5)] for _ in range(4)])
    assume(is_totally_unimodular([tuple((c, int(a)) for c, a in enumerate(row) if a) for row in A]))
    for size in (2, 3, 4):
        for rows, columns in product(combinations(range(4), size), combinations(range(5), size)):
            assert abs(round(np.linalg.det(A[np.ix_(rows, columns)]))) <= 1


def test_a_collapsed_period_is_reported_as_the_least():
    # McAllister and Woods' triangle (0, 0), (1, 1/2), (2, 0).
    triangle = latdist.polytope([[-1, 2], [1, 2]], [0, 2], relations="<=")
    assert latdist.ehrhart(triangle).period == 1


def test_a_given_period_is_checked():
    assert latdist.ehrhart([[1, 2, 3]], [1], period=12).period == 6
    for wrong in (1, 2, 3):
        with pytest.raises(latdist.InputError, match=f"period is not {wrong}"):
            latdist.ehrhart([[1, 2, 3]], [1], period=wrong)


def test_a_period_is_never_guessed(monkeypatch):
    monkeypatch.setattr("latdist.planner.rates.VERTEX_STEP", 1.0)
    with pytest.raises(latdist.InputError, match="--period"):
        latdist.ehrhart([[1, 2, 3]], [1], method="modular")


def test_what_has_no_quasi_polynomial_is_refused():
    with pytest.raises(latdist.UnboundedError, match="x1"):
        latdist.ehrhart([[2, -2]], [1])
    with pytest.raises(latdist.InputError, match="weighted"):
        latdist.ehrhart([[1, 1]], [1], weights=2)
    with pytest.raises(latdist.InputError, match="limit"):
        latdist.ehrhart([[12223, 12224, 36674001]], [1])


@pytest.mark.parametrize("n", [9, 10, 11])
def test_the_published_data_agree_with_a_fresh_count_and_with_theory(n):
    data = json.loads((DATA / f"birkhoff-{n}.json").read_text())
    function = latdist.Ehrhart((tuple(map(Fraction, data["coefficients"][0])),), (n - 1) ** 2, "")
    assert function(n) == latdist.count(latdist.tables(rows=[n] * n, cols=[n] * n), workers=0)
    h = function.h_star
    assert list(map(str, h)) == data["h_star"] and str(sum(h)) == data["normalized_volume"]
    assert h == h[::-1] and h[0] == 1 and list(h[: len(h) // 2 + 1]) == sorted(h[: len(h) // 2 + 1])


@pytest.mark.parametrize("method", ["auto", "ring", "modular", "halving", "sparse"])
@pytest.mark.parametrize("upper", [0, 1])
def test_a_given_period_is_checked_even_where_all_dilations_look_alike(method, upper):
    segment = latdist.polytope([], [], upper=[upper])
    assert latdist.ehrhart(segment, period=1, method=method)(5) == 1 + 5 * upper
