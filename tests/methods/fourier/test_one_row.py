"""Single rows against the generating function, the cones and closed formulas."""

import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from math import comb, factorial, prod

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from oracles import all_points, count_of, expand, plan_of, sum_of
from scipy.stats import chisquare
from thoroughness import examples, seed_range

import latdist
from latdist.methods.fourier.halving.row import numerator
from latdist.methods.fourier.halving.row.coins import Coin, of_system
from latdist.methods.fourier.halving.row.part import RowPart
from latdist.planner.preferences import Preferences
from latdist.plans import Plan, Product
from latdist.problems.points.chance import Chance
from latdist.problems.points.space import Space
from latdist.problems.systems.presolve import presolve
from latdist.problems.systems.region import Region
from latdist.problems.systems.standard_form import standard_forms
from latdist.questions.answers import answer_of
from latdist.questions.dilations.planner import plan_polynomial, plan_volume
from latdist.questions.points.tilting import TiltedBox

seeds = st.integers(0, 10**6)


def count_by(coins, y, **fields):
    fields = {"goal": "count", "depth": 0, "is_tabulated": False, **fields}
    part = RowPart(coins=tuple(coins), y=y, unit_seconds=0, memory=0, **fields)
    part = replace(part, depth=min(part.depth, len(part.binomials)))
    return count_of(Plan((part,), (Product(1, ((0, 1),)),)))


@examples(200)
@given(seeds, st.sampled_from([0, 16, 10**6]), st.integers(0, 3), st.booleans())
def test_counts_by_every_way(seed, dense, depth, is_tabulated):
    rng = random.Random(seed)
    weights = [1] if is_tabulated else [1, 1, -1, 3]
    coins = [
        Coin(
            rng.choice([1, 1, 2, 3, 4, 7]), rng.choice([None, 0, 1, 5, 5, 31]), rng.choice(weights)
        )
        for _ in range(rng.randint(1, 6))
    ]
    y, (A, upper, weights) = rng.choice([0, 1, 9, 64, 150]), zip(*coins)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(numerator, "DENSE", dense)
        assert count_by(coins, y, depth=depth, is_tabulated=is_tabulated) == expand(
            [A], [y], upper, weights
        )


@examples(100)
@given(seeds)
def test_tables_of_two_rows_are_one_row(seed):
    rng = random.Random(seed)
    cols = rng.choices(range(1, 9), k=rng.randint(3, 6))
    first, is_bounded = rng.randint(3, sum(cols) - 1) if sum(cols) > 3 else 1, rng.random() < 0.5
    problem = latdist.tables(rows=[first, sum(cols) - first], cols=cols)
    problem = (
        replace(problem, upper=tuple(rng.choices([None, 4, 6], k=problem.variables)))
        if is_bounded
        else problem
    )
    assume(latdist.count(problem, method="sparse"))
    form = presolve(next(standard_forms(Region.of(problem))))
    row = of_system(form.system) if form.system.y else None
    if row and row.y >= 0:
        assert form.factor * count_by(row.coins, row.y) == latdist.count(problem, method="sparse")
    else:
        assert is_bounded or min(first, sum(cols) - first) < 3 or len(form.system.y) < len(cols) + 2


def random_slab(rng, has_bounds):
    n = rng.randint(1, 4)
    row = [rng.choice([1, 2, 3, -1, -4, 0] if has_bounds else [1, 2, 3, 6]) for _ in range(n)]
    lower = [rng.choice([0, 0, -1, 2, Fraction(1, 2)]) for _ in row]
    upper = [low + rng.choice([0, 1, 2, Fraction(3, 2)]) if has_bounds else None for low in lower]
    y = sum(a * low for a, low in zip(row, lower)) + Fraction(
        rng.randint(-2, 9), rng.choice([1, 1, 2])
    )
    A, y, relations = rng.choice(
        [
            ([row], [y], ["="]),
            ([row], [y], ["<="]),
            ([row, row], [y, y - rng.randint(0, 3)], ["<=", ">="]),
        ]
    )
    return latdist.polytope(A, y, relations=relations, lower=lower, upper=upper)


@examples(200)
@given(seeds, st.booleans())
def test_volumes_and_series_agree_with_the_cones(seed, has_bounds):
    problem = random_slab(random.Random(seed), has_bounds)
    expected = latdist.ehrhart(problem, method="cones", workers=0)
    plan = plan_volume(problem, Preferences("halving"))
    assert answer_of(plan, sum_of(plan)).value == expected.normalized_volume
    plan = plan_polynomial(problem, None, Preferences("halving"))
    series = answer_of(plan, sum_of(plan)).value
    assert [series(t) for t in range(-3, 40)] == [expected(t) for t in range(-3, 40)]


def test_closed_formulas_by_the_planners_own_choice():
    n, u, y = 50, 10**9, 17 * 10**9
    box = latdist.polytope([[1] * n], [y], relations="<=", upper=u)
    terms = ((-1) ** k * comb(n, k) * comb(y - k * (u + 1) + n, n) for k in range(17))
    assert plan_of(box).main_part.variant == "row" and latdist.count(box, verify=True) == sum(terms)
    half = latdist.polytope([[1] * 60], [30], relations="<=", upper=1)
    assert latdist.volume(half) == factorial(60) // 2
    coins = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000]
    series = latdist.ehrhart([coins], [1])
    assert series.series_numerator == (1,) and series.normalized_volume == Fraction(1, prod(coins))
    assert latdist.ehrhart([coins[:8]], [200])(1) == 73682  # the ways to make two pounds


@pytest.mark.parametrize("seed", seed_range(6))
def test_a_tilted_box_is_uniform(seed):
    rng = random.Random(seed)
    row, upper = (
        [rng.choice([1, 2, -1, -3]) for _ in range(3)],
        [rng.choice([2, 9, 60]) for _ in range(3)],
    )
    least, most = (sum(pick(a, 0) * u for a, u in zip(row, upper)) for pick in (min, max))
    relation, y = rng.choice([("<=", least + 7), (">=", most - 7), ("=", least + 12)])
    points = all_points([row], [y], [relation], [0] * 3, upper)
    space = Space(Region.of(latdist.polytope([row], [y], relations=relation, upper=upper)))
    (component,), chance = space.components, Chance(seed)
    values, weights = (box := TiltedBox(component.ranged)).draw(chance, 60_000)
    is_inside = [tuple(x) in set(points) for x in space.points(values).tolist()]
    kept = space.points(values[is_inside][box.keeps(weights[is_inside], chance)])
    seen = Counter(map(tuple, kept.tolist()))
    assert len(seen) == len(points) and chisquare(list(seen.values())).pvalue > 1e-5


@pytest.mark.parametrize("y", [10**6, 2**60, 10**30])
def test_a_large_simplex_is_sampled(y):
    points = latdist.sample(latdist.polytope([[1] * 20], [y]), 2000, seed=0)
    assert all(sum(x) == y and min(x) >= 0 for x in points)
    for v in (0, 7, 19):  # a coordinate exceeds y / 10 with probability 0.9^19
        assert abs(sum(x[v] > y // 10 for x in points) / 2000 - 0.9**19) < 0.035
