"""Series and volumes: the two routes against each other, direct counts and published values."""

import json
import random
from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import factorial, prod
from pathlib import Path

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from oracles import brute_force, strained, strains, sum_of
from processes import run, status
from thoroughness import examples

import latdist
from latdist.geometry.primes import PRIME_BITS, descending_primes
from latdist.merge import Underestimated
from latdist.methods.cones import costs, estimate
from latdist.planner.preferences import Preferences
from latdist.questions.answers import answer_of
from latdist.questions.dilations import planner
from latdist.questions.dilations.series import Series

seeds = st.integers(0, 10**6)
COINS = latdist.polytope([[7, 11, 13, 17, 19]], [1])


def magic(n):
    cells = list(product(range(n), repeat=2))
    A = [[int(cell[axis] == i) for cell in cells] for axis in (0, 1) for i in range(n)]
    A += [[int(i == j) for i, j in cells], [int(i + j == n - 1) for i, j in cells]]
    return latdist.polytope(A, [1] * len(A))


def rational_polytope(rng):
    n = rng.randint(1, 3)
    A = [[rng.randint(-3, 3) for _ in range(n)] for _ in range(rng.randint(1, 3))]
    relations = [rng.choice(["<=", "<=", "<=", ">=", "="]) for _ in A]
    lower = [rng.randint(-1, 0) for _ in range(n)]
    return A, [rng.randint(-1, 2) for _ in A], relations, lower, [low + 2 for low in lower]


def problem_of(A, y, relations, lower, upper):
    return latdist.polytope(A, y, relations=relations, lower=lower, upper=upper)


def answer(plan, seed=0):
    return answer_of(plan, sum_of(plan, seed)).value


def by_cones(problem, seed=0, **preferences):
    return answer(planner.plan_polynomial(problem, None, Preferences("cones", **preferences)), seed)


def volumes(problem):
    """In fractions, and modulo primes."""
    for seconds in (0.0, 1e9):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(costs, "rational_seconds", lambda *_, seconds=seconds: seconds)
            yield planner.plan_volume(problem, Preferences("cones"))


@examples(60)
@given(seeds, strains, st.booleans())
def test_one_pass_agrees_with_direct_counts_and_with_the_volume(seed, strain, tiny_primes):
    A, y, relations, lower, upper = polytope = rational_polytope(random.Random(seed))
    problem = problem_of(*polytope)
    with strained(**strain | {"few": 512}):
        function = by_cones(problem, seed, tiny_primes=tiny_primes)
        assert {answer(plan, seed) for plan in volumes(problem)} == {function.normalized_volume}
    for t in range(1, 5):
        scaled = ([t * b for b in each] for each in (y, lower, upper))
        assert function(t) == brute_force(A, next(scaled), relations, *scaled)


@examples(25)
@given(seeds)
def test_the_two_routes_give_one_function(seed):
    problem = problem_of(*rational_polytope(random.Random(seed)))
    first = by_cones(problem)
    assume(first.period <= 6)
    second = latdist.ehrhart(problem, period=first.period, method="sparse")
    for name in ("series_numerator", "series_denominator", "coefficients", "normalized_volume"):
        assert getattr(first, name) == getattr(second, name)


@pytest.mark.parametrize("strain", [{}, {"leaf": 1, "is_cut": True}])
def test_the_series_of_magic_squares_is_the_published_one(strain):
    with strained(**strain):
        function = by_cones(magic(4))
    # Ahmed, De Loera and Hemmecke, and Beck, Cohen, Cuomo and Gribelyuk.
    assert function.series_numerator == (1, 4, 18, 36, 50, 36, 18, 4, 1)
    assert str(function).endswith("/ ((1 - z)^4 (1 - z^2)^4)")


def test_the_published_series_agrees_with_fresh_counts_and_with_theory():
    data = json.loads((Path(__file__).parents[2] / "docs/data/magic-7.json").read_text())
    above, below = (list(map(int, data[f"series_{side}"])) for side in ("numerator", "denominator"))
    counts = latdist.ehrhart(magic(7), values=range(4), method="modular")
    assert all(above[t] == sum(below[k] * counts[t - k] for k in range(t + 1)) for t in counts)
    assert above == above[::-1] and len(below) - len(above) == 7


def test_a_long_period_is_no_limit():
    function = latdist.ehrhart(COINS, verify=True)
    assert function.period == 7 * 11 * 13 * 17 * 19 and function.coefficients is None
    assert function.normalized_volume == latdist.volume(COINS) == Fraction(1, function.period)
    assert str(function).endswith("1 / ((1 - z^7) (1 - z^11) (1 - z^13) (1 - z^17) (1 - z^19))")
    for t in (0, 6, 100, 10**30 + 1):
        count = latdist.count([[7, 11, 13, 17, 19]], [t])
        assert function(t) == count == function(-t - 67)  # by reciprocity
    fields = json.loads(run("ehrhart", "-", "--json", input='{"A": [[211, 223]], "y": [1]}').stdout)
    assert "coefficients" not in fields and fields["series_numerator"] == ["1"]


def test_only_every_so_manieth_dilation_may_have_points():
    problem = latdist.polytope([[6, 12, 18]], [4])
    function = by_cones(problem)
    assert [function(t) for t in range(30)] == [
        latdist.count([[6, 12, 18]], [4 * t]) for t in range(30)
    ]
    assert function.normalized_volume == latdist.volume(problem, method="cones") == Fraction(2, 27)


def test_many_values_come_from_the_series():
    wanted = [*range(3000), 10**20]
    plan = planner.plan_values(COINS, wanted, Preferences())
    values = answer(plan)
    assert plan.step and list(values) == wanted
    assert all(values[t] == latdist.count([[7, 11, 13, 17, 19]], [t]) for t in wanted[::300])


def test_auto_leaves_birkhoff_polytopes_to_counting():
    birkhoff = latdist.tables(rows=[1] * 7, cols=[1] * 7)
    assert not planner.plan_polynomial(birkhoff, None, Preferences()).step
    assert latdist.volume(birkhoff) == 17832560768358341943028  # OEIS A037302
    assert planner.plan_polynomial(magic(5), None, Preferences()).step


def test_a_volume_with_huge_denominators():
    row = [10**40 + 7 * k for k in range(6)]
    assert latdist.volume([row], [3], relations="<=") == Fraction(3**6, prod(row))
    box = latdist.polytope([], [], upper=[Fraction(1, a) for a in row])
    assert latdist.volume(box, verify=True) == Fraction(factorial(6), prod(row))
    assert (
        run("volume", "-", input='{"A": [[2, 3]], "y": [1], "relations": "<="}').stdout == "1/6\n"
    )


def test_a_point_and_nothing_have_volumes():
    assert latdist.volume([[10**9]], [1]) == 1 and latdist.volume([[1, 1]], [-1]) == 0


def test_values_are_counted_after_all_if_a_vertex_that_no_sample_met_spoils_the_series(monkeypatch):
    monkeypatch.setattr("latdist.methods.cones.series.MAX_SERIES_DEGREE", 10)
    monkeypatch.setattr(planner, "counting_seconds", lambda *_: 1e3)
    with strained(leaf=1):
        values = latdist.ehrhart([[7, 11]], [1], values=[76, 77])
    assert values == {76: 1, 77: 2}


def test_an_index_that_a_prime_divides_still_gives_the_volume(monkeypatch):
    prime = next(descending_primes(1, PRIME_BITS))
    monkeypatch.setattr(costs, "rational_seconds", lambda *_: 1e3)
    assert latdist.volume([[prime, 1]], [1], relations="<=", method="cones") == Fraction(1, prime)


def test_a_direction_that_is_orthogonal_to_edges_changes_nothing():
    problem = latdist.polytope([[2, 3, 1], [1, 1, 4]], [3, 2], relations="<=")
    for plan in (*volumes(problem), planner.plan_polynomial(problem, None, Preferences("cones"))):
        blind = replace(plan.parts[0], direction=(1, 0, 0))
        assert answer(replace(plan, parts=(blind,))) == answer(plan)


@pytest.mark.parametrize("ask", [latdist.ehrhart, latdist.volume])
def test_too_few_primes_mean_a_second_plan_and_never_an_answer(ask, monkeypatch, tmp_path, caplog):
    expected, propose = ask(COINS), estimate.ConeEstimate.propose

    def too_hopeful(self, seconds, bound, denominator_bound=0, has_primes=True):
        is_first = has_primes and not self._choice.preferences.least_denominator_bound
        propose(self, seconds, bound, 3 if is_first else denominator_bound, has_primes)

    monkeypatch.setattr(estimate.ConeEstimate, "propose", too_hopeful)
    monkeypatch.setattr(costs, "rational_seconds", lambda *_: 1e3)
    with pytest.raises(Underestimated):
        answer(planner.plan_volume(COINS, Preferences("cones")))
    assert ask(COINS, method="cones", checkpoint=tmp_path / "job") == expected
    assert "starting again" in caplog.text and status(tmp_path / "job")["state"] == "finished"


def test_a_series_adds_up_on_a_cluster():
    with strained(is_cut=True):
        function = latdist.ehrhart(magic(5), workers=2, chunks=3)
    assert {9: function(9)} == latdist.ehrhart(magic(5), values=[9], method="modular")


@given(st.lists(st.integers(1, 12), min_size=1, max_size=4), st.integers(0, 20), st.integers(1, 4))
def test_a_series_from_any_window_of_values(coins, back, step):
    orders = {m: len(coins) + 1 for m in range(1, 13)}
    ways = [1] + [0] * 400
    for coin in coins:
        for t in range(coin, len(ways)):
            ways[t] += ways[t - coin]
    series = Series.of(ways, orders)
    assert series.numerator == (1,) and series.first(400) == ways[:400]
    assert Series.of([*map(series.at, range(-back, 0)), *ways], orders, -back) == series
    assert series.stretched(step).first(50 * step)[::step] == ways[:50]
