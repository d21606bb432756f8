"""The cones method against brute force and the other methods, with its rare branches forced."""

import random
from dataclasses import replace
from itertools import combinations, product
from math import comb, gcd

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import (
    brute_force,
    count_of,
    in_other_coordinates,
    plan_of,
    random_polytope,
    strained,
    strains,
)
from thoroughness import examples

import latdist
from latdist.geometry.dictionary import Dictionary
from latdist.geometry.primes import PRIME_BITS, descending_primes
from latdist.methods.cones.bound import CountBound
from latdist.methods.cones.cone import ExactCone
from latdist.methods.cones.kernels import layout
from latdist.methods.cones.memory import KernelSetting
from latdist.methods.cones.part import Cone
from latdist.methods.cones.polytope import root_of
from latdist.methods.cones.walker import Walker

seeds = st.integers(0, 10**6)


def cones_count(problem, seed=0, **preferences):
    return count_of(plan_of(problem, method="cones", **preferences), seed)


def slanted_polytope(rng):
    """A box with slanted cuts, some through one point and some in opposite pairs."""
    n = rng.randint(2, 4)
    lower, upper = [-3] * n, [rng.randint(1, 4) for _ in range(n)]
    A = [[rng.randint(-7, 7) for _ in range(n)] for _ in range(rng.randint(1, 5))]
    y = [rng.choice([0, 0, rng.randint(-2, 25)]) for _ in A]
    if rng.random() < 0.25:  # x, y ≤ 0 ≤ x + y holds only with equality
        A.append([-a - b for a, b in zip(A[0], A[-1])])
        y.append(-y[0] - y[-1])
    return A, y, ["<="] * len(A), lower, upper


@examples(60)
@given(seeds, strains, st.booleans(), st.sampled_from([0, 2, 10**9]))
def test_small_polytopes_in_any_coordinates(seed, strain, tiny_primes, skew):
    rng = random.Random(seed)
    A, y, relations, lower, upper = polytope = rng.choice([random_polytope, slanted_polytope])(rng)
    problem = latdist.polytope(A, y, relations=relations, lower=lower, upper=upper)
    problem = in_other_coordinates(rng, *polytope, skew) if skew else problem
    with strained(**strain):
        assert cones_count(problem, seed, tiny_primes=tiny_primes) == brute_force(*polytope)


def cross_polytope(d, radius):
    signs = list(product((-1, 1), repeat=d))
    return latdist.polytope(signs, [radius] * len(signs), relations="<=", lower=[None] * d)


LARGER = {
    "degenerate table": latdist.tables(rows=[6] * 4, cols=[6] * 4),
    "binary table": latdist.tables(rows=[2, 2, 1], cols=[1, 2, 1, 1], binary=True),
    "three-way": latdist.tables(margins=[[9, 8], [7, 10], [5, 6, 6]]),
    "multigraphs": latdist.matchings(list(combinations(range(5), 2)), 8),
    "knapsack": latdist.polytope([[1223, 1224, 3667, 6119, 8556]], [900_001]),
    "two rows": latdist.polytope([[3, 17, 5, 29, 11, 8], [14, 2, 9, 6, 23, 1]], [700, 650]),
    "cross-polytope": cross_polytope(4, 11),
}


@pytest.mark.parametrize("name", LARGER)
def test_larger_polytopes_against_another_method(name):
    expected = count_of(plan_of(LARGER[name], method="sparse" if "cross" in name else "modular"))
    for strain in ({"is_cut": True}, {"leaf": 1, "few": 1, "is_cut": True}, {"limit": 2**17}):
        with strained(**strain):
            assert cones_count(LARGER[name]) == expected


@pytest.mark.parametrize("bits", [48, 49, 50, 51, 60, 61, 62, 63, 64, 130, 2000])
def test_right_hand_sides_at_the_edge_of_a_word(bits):
    n = 2**bits - 1
    assert cones_count(latdist.polytope([[1, 2, 3]], [n])) == ((n + 3) ** 2 + 6) // 12
    expected = sum(2**k * comb(3, k) * comb(n, k) for k in range(4))
    assert cones_count(cross_polytope(3, n)) == expected


@pytest.mark.parametrize("bits", [24, 25, 26, 30, 31, 32, 49, 50, 51, 61, 62, 63, 64, 200])
def test_entries_at_the_edge_of_a_word_against_picks_theorem(bits):
    rng = random.Random(bits)
    for _ in range(5):
        corners = [(rng.getrandbits(bits), rng.getrandbits(bits)) for _ in range(3)]
        sides = list(zip(corners, corners[1:] + corners[:1]))
        area = sum(x * v - y * u for (x, y), (u, v) in sides)
        boundary = sum(gcd(u - x, v - y) for (x, y), (u, v) in sides)
        problem = latdist.polytope(
            [[v - y, x - u] for (x, y), (u, v) in sides],
            [x * v - y * u for (x, y), (u, v) in sides],
            relations="<=" if area > 0 else ">=",
            lower=[None] * 2,
        )
        assert cones_count(problem) == (abs(area) + boundary) // 2 + 1


def test_a_direction_that_is_orthogonal_to_edges_still_counts():
    for name in ("degenerate table", "two rows"):
        plan = plan_of(LARGER[name], method="cones")
        (part,) = plan.parts
        blind = replace(part, direction=(1, *[0] * (len(part.direction) - 1)))
        assert count_of(replace(plan, parts=(blind,))) == count_of(plan)


@pytest.mark.parametrize("name", ["degenerate table", "cross-polytope", "binary table"])
def test_the_kernel_and_the_dictionary_walk_in_one_order(name):
    (part,) = plan_of(LARGER[name], method="cones").parts
    place, paths = root_of(part.rows), []
    walker = Walker(KernelSetting(part.rows, part.direction, part.primes, part.order, 8))
    while True:
        walker.move_to(Dictionary(part.rows, place.basis))
        paths.append(walker.path())
        assert paths[-1] == Dictionary(part.rows, place.basis).climb()
        outcome = walker.walk(budget=2)
        if not place.step():
            break
        assert set(walker.basis) == set(place.basis)
    assert outcome == layout.EXHAUSTED and paths == sorted(set(paths))


def test_a_cones_term_does_not_depend_on_how_far_it_is_split():
    rng, order = random.Random(1), 720720
    primes = [p for p, _ in zip(descending_primes(order, PRIME_BITS), range(5))]
    for d in (1, 2, 3, 5, 9):
        rows = tuple(tuple(rng.randint(-20 // d, 20 // d) for _ in range(d + 1)) for _ in range(d))
        direction, totals = [rng.getrandbits(layout.DIRECTION_BITS) for _ in range(d)], set()
        for leaf, limit in ((1, layout.WORD_LIMIT), (300, layout.WORD_LIMIT), (1, 1))[: 3 - d // 9]:
            with strained(limit):
                walker = Walker(KernelSetting((*rows, rows[0]), direction, primes, order, leaf))
                walker.add(Cone(1, rows))
            totals.add(tuple(map(int.__mod__, walker.total(), primes)))
        assert len(totals) == 1 and ExactCone(Cone(1, rows)).index > 1


def test_an_index_with_no_table_is_summed_by_its_exponent():
    rows = tuple((*(4 * (i == j) + 2 * (j == 0) for j in range(5)), 2 * i - 3) for i in range(5))
    primes = (next(descending_primes(12, PRIME_BITS)),)
    walkers = [
        Walker(KernelSetting((*rows, rows[0]), (3, 50, 700, 9001, 11), primes, 12, leaf))
        for leaf in (1, 2000)
    ]
    for walker in walkers:
        walker.add(Cone(1, rows))
    probe = Walker(walkers[1]._setting, is_probe=True)
    probe.add(Cone(1, rows))
    assert walkers[0].total() == walkers[1].total() and probe.tally[layout.SPLITS] == 0


def test_implied_inequalities_add_no_bases():
    A = [[(j == i) - (j == i + 1) for j in range(25)] for i in range(24)]
    plan = plan_of(latdist.polytope(A, [0] * 24, relations="<=", upper=10**9))
    assert plan.parts[0].bases == 26 and count_of(plan) == comb(10**9 + 25, 25)


def test_a_dimension_past_the_kernels_range_is_refused_even_if_it_is_hidden(monkeypatch):
    monkeypatch.setattr("latdist.methods.cones.guess.dimension", lambda form: 5)
    monkeypatch.setattr(layout, "MOST_DIMENSION", 5)
    with pytest.raises(latdist.InputError, match="reach"):
        plan_of(latdist.polytope([[1] * 7], [99]), method="cones")


def test_the_bound_is_close_in_any_coordinates():
    box = ([[3, 5, -7, 2]], [1000], ["<="], [0] * 4, [10**4] * 4)
    for skew in (1, 10**12):
        plan = plan_of(in_other_coordinates(random.Random(0), *box, skew), method="cones")
        assert count_of(plan) <= CountBound(plan.parts[0].rows).at(1) < 100 * count_of(plan)


@pytest.mark.parametrize(
    "change",
    [
        lambda part: {"starts": (part.starts[0], *part.starts[:0:-1])},
        lambda part: {"starts": (*part.starts, (0,) * len(part.direction))},
        lambda part: {"rows": tuple(tuple(map(abs, row)) for row in part.rows)},
    ],
    ids=["out of order", "no basis", "unbounded"],
)
def test_a_walk_that_does_not_fit_its_polytope_gives_no_count(change):
    with strained(is_cut=True):
        plan = plan_of(LARGER["degenerate table"], method="cones")
    changed = replace(plan, parts=(replace(plan.parts[0], **change(plan.parts[0])),))
    with pytest.raises(latdist.InputError, match="the plan is not valid"):
        count_of(changed, pieces=50)


def test_auto_takes_cones_for_huge_numbers_and_leaves_weights_to_others():
    rows, cols = [30201, 59791, 70017, 41731, 58270], [81016, 68993, 47000, 43001, 20000]
    assert plan_of(latdist.tables(rows=rows, cols=cols)).method == "cones"
    with pytest.raises(latdist.InputError, match="takes no weights"):
        latdist.count([[1, 2, 3]], [50], weights=[1, 2, 1], method="cones")
