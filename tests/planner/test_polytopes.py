"""Inequalities, free variables and negative entries."""

import random
from itertools import combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import (
    GENERAL_METHODS,
    brute_force,
    count_of,
    in_other_coordinates,
    plan_of,
    random_polytope,
)
from thoroughness import examples, seed_range

import latdist
from latdist.planner import routes

seeds = st.integers(0, 10**6)


@examples(100)
@given(seeds)
def test_random_polytopes_against_brute_force(seed):
    A, y, relations, lower, upper = polytope = random_polytope(random.Random(seed))
    problem = latdist.polytope(A, y, relations=relations, lower=lower, upper=upper)
    expected = brute_force(*polytope)
    assert count_of(plan_of(problem), seed) == expected


@pytest.mark.parametrize("method", GENERAL_METHODS[1:])
def test_each_method_on_the_random_polytopes_that_it_is_quick_on(method):
    """It goes on until it has counted enough that presolve leaves to it."""
    wanted = len(seed_range(40))
    for seed in seed_range(2000):
        A, y, relations, lower, upper = polytope = random_polytope(random.Random(seed))
        problem = latdist.polytope(A, y, relations=relations, lower=lower, upper=upper)
        try:
            plan = plan_of(problem, method=method, memory=10**7)
        except latdist.InputError as error:
            assert "memory" in str(error) or "triangulation method's reach" in str(error)
            continue
        if plan.seconds <= 0.1:
            assert count_of(plan, seed) == brute_force(*polytope), seed
            if not (wanted := wanted - bool(plan.parts)):
                return
    pytest.fail(f"{wanted} too few were counted")


@examples(100)
@given(seeds, st.sampled_from([1, 3, 10**9]))
def test_a_unimodular_change_of_variables_keeps_the_count(seed, size):
    rng = random.Random(seed)
    polytope = random_polytope(rng)
    assert count_of(plan_of(in_other_coordinates(rng, *polytope, size)), seed) == brute_force(
        *polytope
    )


@examples(100)
@given(seeds)
def test_lattice_reduction_keeps_the_count(seed):
    from latdist.problems.systems.reduced_region import reduced_region

    rng = random.Random(seed)
    polytope = random_polytope(rng)
    problem, original = in_other_coordinates(rng, *polytope), routes.Region.of
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(routes.Region, "of", lambda given: reduced_region(original(given)).region)
        assert count_of(plan_of(problem), seed) == brute_force(*polytope)


def test_a_knapsack_with_huge_entries_and_few_solutions():
    rng = random.Random(5)
    row, x = (
        [rng.randrange(10**29, 10**30) for _ in range(12)],
        [rng.randrange(60) for _ in range(12)],
    )
    # Under 2^90 candidates meet over 2^100 sums, so the planted one is almost surely alone.
    plan = plan_of(latdist.polytope([row], [sum(a * b for a, b in zip(row, x))]))
    assert plan.seconds < 1 and count_of(plan) == 1


@pytest.mark.real_planning
def test_many_equations_on_few_free_variables_are_solved_first():
    cells = list(product(range(3), repeat=3))
    lines = product(range(3), product(range(3), repeat=2))
    A = [[int(cell[:axis] + cell[axis + 1 :] == rest) for cell in cells] for axis, rest in lines]
    (part,) = plan_of(latdist.polytope(A, [18] * 27), method="sparse").parts
    assert len(part.system.columns) == 8


def test_a_table_in_its_free_cells_costs_what_the_table_costs():
    rows, cols = [12, 17, 14, 19, 11, 16], [15, 10, 18, 14, 20, 12]
    cells = list(product(range(5), repeat=2))
    A = [[int(cell[axis] == i) for cell in cells] for axis in (0, 1) for i in range(5)] + [
        [-1] * 25
    ]
    problem = latdist.polytope(A, [*rows[:5], *cols[:5], cols[5] - sum(rows[:5])], relations="<=")
    table = plan_of(latdist.tables(rows=rows, cols=cols))
    assert plan_of(problem).seconds < 1.5 * table.seconds
    assert count_of(plan_of(problem)) == count_of(table)


def test_flows_become_cuts_and_give_the_catalan_product():
    # Zeilberger: the flows on K_(n+2) with netflow (1, 2, …, n+1) number C_1 C_2 … C_(n+1).
    arcs = list(combinations(range(7), 2))
    A = [[(tail == node) - (head == node) for tail, head in arcs] for node in range(7)]
    problem = latdist.polytope(A, [1, 2, 3, 4, 5, 6, -21])
    for method in ("auto", "halving", "sparse"):
        assert count_of(plan_of(problem, method=method)) == 1 * 2 * 5 * 14 * 42 * 132
    assert len(plan_of(problem, method="halving").parts[0].system.columns) == len(arcs)


@pytest.mark.parametrize(
    ("A", "y", "options", "name"),
    [
        ([[1, 0]], [3], {}, "x2"),
        ([[1, 0, 1]], [1], {"weights": [1, 1, -1]}, "x2"),
        ([[1, 0]], [3], {"method": "ring", "stable_set": "none"}, "x2"),
        ([[1, 0, 0], [0, 1, -1]], [1, 2], {}, "x2"),
        ([[1, 1]], [3], {"relations": "<=", "lower": [0, None]}, "x[12]"),
    ],
)
def test_an_unbounded_polyhedron_names_a_variable(A, y, options, name):
    with pytest.raises(latdist.UnboundedError, match=name):
        latdist.count(A, y, **options)


@pytest.mark.parametrize("method", GENERAL_METHODS)
@pytest.mark.parametrize(
    ("A", "y", "options", "expected"),
    [
        ([], [], {}, 1),
        ([[]], [0], {}, 1),
        ([[]], [1], {}, 0),
        ([], [], {"upper": [2, 3]}, 12),
        ([[1, 2]], [0], {}, 1),
        ([[1, 2]], [-1], {}, 0),
        ([[1, 0]], [3], {"upper": [None, 4]}, 5),
        ([[1, 0]], [3], {"weights": [2, 0]}, 8),
        ([[3, 5, 0]], [7], {}, 0),
        ([[1, -1], [-1, 1]], [-1, -1], {"relations": "<="}, 0),
        ([[1, 1]], [3], {"upper": [-1, 5]}, 0),
    ],
)
def test_edge_cases(A, y, options, expected, method):
    method = "auto" if method in ("cones", "triangulation") and "weights" in options else method
    assert latdist.count(A, y, method=method, **options) == expected


def test_small_transport_systems_with_and_without_a_solution():
    A = [[1, 1, 1, 0, 0, 0], [0, 0, 0, 1, 1, 1], [1, 0, 0, 1, 0, 0], [0, 1, 0, 0, 1, 0]]
    A.append([0, 0, 1, 0, 0, 1])
    relations, empty = ["<=", "<=", "=", "=", "="], 0
    for supplies, demands in product(product((1, 2), repeat=2), product((1, 2), repeat=3)):
        problem = latdist.polytope(A, y := [*supplies, *demands], relations=relations)
        expected = brute_force(A, y, relations, [0] * 6, [2] * 6)
        for method in GENERAL_METHODS:
            assert count_of(plan_of(problem, method=method)) == expected
        if not expected:
            empty += 1
            with pytest.raises(latdist.InputError, match="no integer point"):
                latdist.sample(problem, 1)
    assert empty > 20
