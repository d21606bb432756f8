"""The sweeps of variables and of histograms against brute force, with the rare branches forced."""

import random
from bisect import bisect_right
from contextlib import contextmanager
from dataclasses import replace
from itertools import combinations, islice
from math import comb, factorial, prod

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import (
    all_points,
    altered,
    count_of,
    dense,
    expand,
    grid,
    independent_sets,
    plan_of,
    random_polytope,
    shuffled,
    sweep_of,
    systems,
)
from thoroughness import examples, seed_range

import latdist
from latdist.methods.sweep import run
from latdist.methods.sweep.histogram import stepper as histograms
from latdist.methods.sweep.sparse import meet_in_the_middle as join
from latdist.methods.sweep.sparse import plain, table
from latdist.methods.sweep.sparse.orders import Orders
from latdist.partition import Chunk
from latdist.problems.systems.ranged import Ranged
from latdist.problems.systems.system import Column, System
from latdist.support.pacing import Pacer
from latdist.worker import Worker

seeds = st.integers(0, 10**6)
ROOMS = ["memory", "disk", "neither"]


@contextmanager
def within(room):
    """Yields a memory limit. Without room, tables hold next to nothing."""
    with pytest.MonkeyPatch.context() as patch:
        if room != "memory":
            patch.setattr(table, "LEAST_STATES", 34)
            patch.setattr(histograms, "LEAST_STATES", 6)
            patch.setattr(join, "_LEAST_STATES", 4)
            patch.setattr(plain, "_LEAST_STATES", 2)
        if room == "neither":
            patch.setattr(run, "free_disk", lambda: 0)
        yield 10**8 if room == "memory" else 0


@examples(250)
@given(seeds, st.sampled_from(ROOMS), st.booleans())
def test_every_way_to_sweep_a_signed_system(seed, room, is_compiled):
    rng = random.Random(seed)
    caps = [rng.choice([0, 1, 1, 2, 3, 5]) for _ in range(rng.randint(1, 6))]
    entries = rng.choice([[0, 1], [0, 1, -1], [0, 2, 3, -4, 6], [0, 2**40, 1 - 2**40, 7]])
    A = [[rng.choice(entries) for _ in caps] for _ in range(rng.randint(0, 3))]
    A = [row for row in A if any(row)] + [[rng.choice(entries[1:]) for _ in caps]]
    point = [rng.randint(0, cap) for cap in caps]
    slack = [rng.choice([0, 0, 2, 2**45]) for _ in A]
    y = [sum(map(prod, zip(row, point))) + rng.choice([0, 0, 1, 4, 30]) for row in A]
    weights = rng.choice([None, [rng.choice([1, 2, -1, -3, 10**25]) for _ in caps]])
    sides = [*y, *(wanted - room for wanted, room in zip(y, slack))]
    points = all_points(A + A, sides, ["<="] * len(A) + [">="] * len(A), [0] * len(caps), caps)
    expected = sum(prod(map(pow, weights or (), x)) for x in points)

    plan = sweep_of(A, y, slack, caps, weights, is_compiled=is_compiled)
    cut = rng.randint(1, len(caps))
    cut = cut if plan.parts[0].ranged.slack_rows_across(cut) <= 1 else len(caps)
    with within(room) as memory:
        plan = altered(plan, backward=len(caps) - cut, depth=rng.randint(0, cut), memory=memory)
        assert count_of(plan, seed) == expected


@examples(40)
@given(systems(max_rows=4, max_columns=9, max_value=2), seeds, st.sampled_from(ROOMS))
def test_planned_sweeps_in_any_memory(system, seed, room):
    A, y, upper, weights = shuffled(*system, seed)
    plan = plan_of(latdist.polytope(A, y, upper=upper, weights=weights), method="sparse")
    with within("disk" if plan.seconds > 0.003 else room) as memory:
        assert count_of(altered(plan, is_compiled=True, memory=memory), seed) == expand(*system)


@pytest.mark.parametrize("offset", [-30, 0])
@pytest.mark.parametrize("size", [2**31, 2**60 // 46, 2**200])
def test_numbers_at_the_edge_of_a_stride_and_of_a_word(size, offset):
    unit = size + offset
    A, y = [[unit + 1, 2 * unit + 1, unit - 1, unit]], [9 * unit + 2]
    assert count_of(sweep_of(A, y, [0], [8, 4, 9, 9])) == expand(A, y) > 0
    A, y = [[unit, unit - 1, 3]], [5 * unit + 2]
    caps = [5, 5, unit]
    expected = sum(
        min(unit, rest // 3) + 1
        for a in range(6)
        for b in range(6)
        if (rest := y[0] - a * unit - b * (unit - 1)) >= 0
    )
    assert count_of(sweep_of(A, y, y, caps)) == expected


@pytest.mark.parametrize("variables", [61, 62, 63, 66, 124, 125, 190])
def test_counts_at_the_edge_of_each_limb(variables):
    ones = [1] * variables
    assert count_of(sweep_of([ones], [variables], [variables], ones)) == 2**variables
    assert count_of(sweep_of([ones], [30], [0], ones, backward=31)) == comb(variables, 30)
    limb = 2**62 - 1
    assert count_of(sweep_of([ones], [9], [0], ones, [limb] * variables)) == (
        comb(variables, 9) * limb**9
    )


def test_keys_of_several_words():
    rng = random.Random(0)
    caps = [2] * 7
    A = [[rng.randint(1, 2**20) for _ in caps] for _ in range(9)]
    y = [sum(row) + 2**19 for row in A]
    expected = len(all_points(A, y, ["<="] * 9, [0] * 7, caps))
    for room in ROOMS:
        with within(room) as memory:
            assert count_of(sweep_of(A, y, y, caps, memory=memory)) == expected > 100


@pytest.mark.parametrize("bits", [30, 90])
def test_a_knapsack_is_two_sorted_lists(bits):
    rng = random.Random(bits)
    row = [rng.getrandbits(bits) for _ in range(26)]
    left, right = [0], [0]
    for a, b in zip(row[:13], row[13:]):
        left, right = left + [s + a for s in left], right + [s + b for s in right]
    right.sort()
    plan = plan_of(latdist.polytope([row], [sum(row) // 2], relations="<=", upper=1))
    assert plan.parts[0].backward
    assert count_of(plan) == sum(bisect_right(right, sum(row) // 2 - s) for s in left)


@examples(120)
@given(seeds, st.booleans(), st.booleans(), st.sampled_from(ROOMS))
def test_histograms_of_tables_and_graphs(seed, is_graph, is_binary, room):
    rng = random.Random(seed)
    values = rng.choice([[0, 1], [0, 0, 1], [0, 1, 1]] + [[0, 0, 1, 2]] * (not is_binary))
    if is_graph:
        degrees = [0] * rng.randint(3, 7 - (not is_binary))
        for pair in combinations(range(len(degrees)), 2):
            for vertex in pair * rng.choice(values):
                degrees[vertex] += 1
        degrees[0] += rng.choice([0, 0, 0, 2])
        problem = latdist.graphs(degrees, multi=not is_binary)
    else:
        width = rng.randint(2, 5)
        cells = [rng.choices(values, k=width) for _ in range(rng.randint(2, 5))]
        rows, cols = list(map(sum, cells)), list(map(sum, zip(*cells)))
        if rng.random() < 0.3 and rows[0]:  # perhaps no table then has them
            rows[:2] = rows[0] - 1, rows[1] + 1
        problem = latdist.tables(rows=rows, cols=cols, binary=is_binary)
    system = (*dense(problem), list(problem.upper), None)
    A, y, upper, _ = shuffled(*system, seed)
    plan = plan_of(latdist.polytope(A, y, upper=upper), method="histogram")
    with within(room) as memory:
        assert count_of(altered(plan, memory=memory)) == expand(*system)


def test_published_margins_either_way_round_and_on_several_threads(monkeypatch):
    monkeypatch.setattr(histograms, "_SEGMENT", 50)
    # Darwin's finches (Chen, Diaconis, Holmes and Liu).
    rows = [14, 13, 14, 10, 12, 2, 10, 1, 10, 11, 6, 2, 17]
    cols = [4, 4, 11, 10, 10, 8, 9, 10, 8, 9, 3, 10, 4, 7, 9, 3, 3]
    plan = plan_of(latdist.tables(rows=rows, cols=cols, binary=True), verify=True)
    first, second = (part.histogram for part in plan.parts)
    assert (first.lines, first.members) == (second.members, second.lines)
    values = Worker(plan).partial_sum(Chunk(0, 2), Pacer(threads=3)).values
    assert values == {0: (67149106137567626,), 1: (67149106137567626,)}


def test_histograms_with_long_keys_and_long_binomials():
    halves = latdist.tables(rows=[80, 70, 50], cols=[1] * 200)
    assert latdist.count(halves, method="histogram") == factorial(200) // prod(
        map(factorial, (80, 70, 50))
    )
    stairs = [*range(1, 41), 40]
    ferrers = [sum(need > level for need in stairs) for level in range(40)]
    ferrers[0], ferrers[-1] = ferrers[0] - 2, ferrers[-1] + 2
    problem = latdist.tables(rows=ferrers, cols=stairs, binary=True)
    assert latdist.count(problem, method="histogram") == latdist.count(problem, method="sparse")


def test_published_graphs():
    assert latdist.count(latdist.graphs([3] * 12), method="histogram") == 11555272575  # A002829
    cubic = latdist.graphs([3] * 20, multi=True)
    assert latdist.count(cubic, method="histogram") == 8014685021084051980870200  # A108243
    assert latdist.count(latdist.graphs([1] * 120)) == prod(range(1, 120, 2))


@pytest.mark.parametrize(
    "spoilt",
    [{"upper": [1] + [None] * 8}, {"weights": [2] + [1] * 8}, {"upper": [0] + [None] * 8}],
)
def test_what_is_nearly_a_table_is_not_taken_for_one(spoilt):
    A, y = dense(latdist.tables(rows=[3, 3, 3], cols=[3, 3, 3]))
    with pytest.raises(latdist.InputError, match="histogram"):
        latdist.count(A, y, method="histogram", **spoilt)


def test_a_shuffled_tree_and_grid_get_narrow_orders():
    size = 1023
    with_root, without = [1] * (size + 1), [1] * (size + 1)
    for v in range(size, 1, -1):
        with_root[v // 2] *= without[v]
        without[v // 2] *= with_root[v] + without[v]
    plan = plan_of(independent_sets([(v - 1, v // 2 - 1) for v in range(2, size + 1)], size))
    assert plan.seconds < 1 and count_of(plan) == with_root[1] + without[1]
    plan = plan_of(independent_sets(grid(10, 10), 100))
    assert plan.seconds < 0.2 and count_of(plan) == 2030049051145980050  # A006506


def test_a_wider_search_finds_a_narrower_order():
    import networkx as nx

    edges = nx.random_regular_graph(3, 120, seed=1).edges
    columns = tuple(Column(((min(edge), 1), (max(edge), 1)), 1) for edge in edges)
    orders = Orders(Ranged(System(columns, (1,) * 120), (1,) * 120))
    searched = [search() for _, search in islice(orders.searches(), 3)]
    assert all(sorted(order) == list(range(180)) for order in searched)
    assert min(map(orders.rank, searched)) < min(map(orders.rank, orders.quick())) - 1


def test_a_shuffled_grid_is_swept_with_a_straight_front():
    edges = tuple(row.entries for row in independent_sets(grid(16, 16), 256).constraints)
    system = System((Column((), 1),) * 256, ()).replace_rows(edges, [1] * len(edges))
    orders = Orders(Ranged(system, system.y))
    assert min(orders.rank(search()) for _, search in islice(orders.searches(), 2)) < 16 + 12


def test_a_sweep_is_only_cut_where_that_adds_little_work():
    (merging,) = plan_of(independent_sets(grid(27, 27), 27 * 27), method="sparse").parts
    rng = random.Random(0)
    A = [[rng.randint(1, 10**6) for _ in range(29)] for _ in range(3)]
    problem = latdist.polytope(A, [sum(row) // 2 for row in A], relations="<=", upper=1)
    (branching,) = plan_of(problem, method="sparse").parts
    assert min(merging.seconds, branching.seconds) > 3
    assert merging.size == 1 and branching.size > 100


@pytest.mark.parametrize("seed", seed_range(20))
def test_sweeps_without_executable_memory(seed, monkeypatch):
    monkeypatch.setattr("latdist.jit.loader.can_run_kernels", lambda: False)
    monkeypatch.delattr(table.StateTable, "fill")
    A, y, relations, lower, upper = polytope = random_polytope(random.Random(seed))
    problem = latdist.polytope(A, y, relations=relations, lower=lower, upper=upper)
    plan = altered(plan_of(problem, method="sparse"), is_compiled=True)
    assert count_of(plan) == len(all_points(*polytope))


@pytest.mark.parametrize("is_binary", [False, True])
def test_a_large_table_keeps_its_empty_lines_and_forbidden_cells(is_binary):
    table = latdist.tables(rows=[1] * 12 + [0], cols=[0] + [1] * 12, binary=is_binary)
    forbidden = replace(table, upper=(table.upper[0], 0, *table.upper[2:]))
    assert latdist.count(table) == factorial(12)
    assert latdist.count(forbidden) == factorial(12) - factorial(11)
