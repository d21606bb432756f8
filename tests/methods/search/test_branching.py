"""Covers and lifting against brute force."""

import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import (
    all_points,
    altered,
    brute_force,
    count_of,
    in_other_coordinates,
    plan_of,
    queens,
    random_polytope,
)
from thoroughness import examples, seed_range

import latdist
from latdist.methods.search.branching.cuts import learnt_cuts
from latdist.methods.search.branching.project_and_lift import can_lift, lifting_tree
from latdist.methods.search.branching.walk import Walk
from latdist.problems.systems.ranged import Ranged
from latdist.problems.systems.system import Column, System

seeds = st.integers(0, 10**6)


def cut_anywhere(plan, rng):
    parts = (
        replace(part, cut=rng.randrange(len(part.system.columns)), pieces=rng.choice([1, 3, 50]))
        for part in plan.parts
    )
    return replace(plan, parts=tuple(parts))


def ranged(A, low, high, caps):
    columns = tuple(
        Column(tuple((r, a) for r, a in enumerate(c) if a), cap) for c, cap in zip(zip(*A), caps)
    )
    return Ranged(System(columns, tuple(high)), tuple(b - a for a, b in zip(low, high)))


def whole_count(system, cuts=()):
    return Walk(lifting_tree(system, cuts)).count(0, 1, (0, 1))


@examples(120)
@given(seeds)
def test_covers_with_inequalities_and_multiplicities(seed):
    rng = random.Random(seed)
    upper = rng.choices(rng.choice([[1], [1, 1, 3]]), k=rng.randint(5, 9))
    A = [[int(rng.random() < 0.45) for _ in upper] for _ in range(rng.randint(2, 5))]
    relations = rng.choices(["=", "<="], k=len(A))
    y = rng.choices(rng.choice([[1], [1, 2], [2, 3]]), k=len(A))
    plan = plan_of(latdist.polytope(A, y, relations=relations, upper=upper), method="branching")
    expected = brute_force(A, y, relations, [0] * len(upper), upper)
    assert count_of(plan, seed) == count_of(cut_anywhere(plan, rng), seed) == expected


@examples(80)
@given(seeds)
def test_lifting_in_any_coordinates(seed):
    rng = random.Random(seed)
    polytope = random_polytope(rng)
    plan = plan_of(in_other_coordinates(rng, *polytope), method="branching")
    assert count_of(cut_anywhere(plan, rng), seed) == brute_force(*polytope)


def test_published_covers_of_more_than_a_word_of_rows_and_columns():
    plan = plan_of(queens(11))
    assert plan.method == "branching" and plan.parts[0].is_cover
    assert count_of(plan) == count_of(altered(plan, cut=30, pieces=7)) == 2680  # A000170
    triples = [
        (("cell", i, j), ("row", i, k), ("column", j, k)) for i, j, k in product(range(5), repeat=3)
    ]
    assert latdist.count(latdist.matchings(triples), method="branching") == 161280  # A002860


@pytest.mark.parametrize("seed", seed_range(6))
def test_learnt_cuts_hold_at_every_point_and_end_dead_branches(seed):
    rng, caps = random.Random(seed), [3] * 7
    size = rng.choice([9, 10**12])
    A = [[rng.randint(-size, size) for _ in caps] for _ in range(7)]
    centre = [sum(a * (1 + k % 2) for k, a in enumerate(row)) for row in A]
    low, high = [c - size for c in centre], [c + size for c in centre]
    system = ranged(A, low, high, caps)
    cuts = learnt_cuts(system, 150, 1e9)
    points = np.array(all_points(A + A, high + low, ["<="] * 7 + [">="] * 7, [0] * 7, caps), object)
    assert all((points[:, : len(cut) - 1] @ cut[:-1] <= cut[-1]).all() for cut in cuts)
    assert can_lift(system, cuts) and whole_count(system, cuts) == len(points) > 0
    plain, learnt = (Walk(lifting_tree(system, each)).sample(10**6, 9, 9) for each in ((), cuts))
    assert plain.points == learnt.points == len(points)
    assert sum(learnt.nodes) < 0.7 * sum(plain.nodes)  # typically a third, and at times over half


@pytest.mark.parametrize("offset", [-1, 0, 1])
def test_division_at_the_edge_of_its_range(offset):
    a = 2**52 // 11 - 1
    A, high, caps = [[a - 1, a]], [3 * a + offset], [2, 3]
    system = ranged(A, [0], high, caps)
    assert can_lift(system) and whole_count(system) == brute_force(A, high, ["<="], [0, 0], caps)
    assert not can_lift(ranged([[a, a + 2]], [0], [3 * a + 9], caps))


def test_a_count_past_64_bits_is_handed_over_in_time():
    most = 2**49
    assert whole_count(ranged([[1, 1]], [0], [most], [2**16, most])) == sum(
        most - x + 1 for x in range(2**16 + 1)
    )


def test_a_thin_polytope_of_many_dimensions():
    # The simplex of points with 12 coordinates that add up to at most 3, in skewed coordinates.
    rng = random.Random(1)
    polytope = [[1] * 12], [3], ["<="], [0] * 12, [3] * 12
    problem = in_other_coordinates(rng, *polytope)
    assert latdist.count(problem, method="branching") == 455
