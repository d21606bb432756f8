"""The search with components and a cache, against brute force and the other methods."""

import io
import random
from collections import Counter
from itertools import product
from math import comb, prod
from operator import mul

import models
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import altered, count_of, plan_of
from thoroughness import examples

import latdist
from latdist.methods.search.branching.caching import candidates, search, trials
from latdist.methods.search.branching.caching.carried import can_search, joining_rows
from latdist.methods.search.branching.caching.circuit import Circuit
from latdist.methods.search.branching.caching.cubes import LEAF, balanced_splits, cubes
from latdist.methods.search.branching.caching.kernels.layout import MOST_NUMBER
from latdist.methods.search.branching.caching.network import Network
from latdist.methods.search.branching.caching.search import Search
from latdist.partition import Chunk
from latdist.problems.systems.ranged import Ranged
from latdist.problems.systems.system import Column, System
from latdist.service.folders.validation import plan_fault
from latdist.support import journal
from latdist.support.pacing import Pacer, Stopped
from latdist.worker import Worker

seeds = st.integers(0, 10**6)
FEW_ENTRIES, AMPLE = 1, 10**8  # bytes


def ranged_of(rows, caps, weights=None):
    """A row is ({column: a}, low, high)."""
    columns = tuple(Column((), cap, w) for cap, w in zip(caps, weights or [1] * len(caps)))
    entries = (tuple(sorted(row.items())) for row, _, _ in rows)
    system = System(columns, ()).replace_rows(entries, (high for *_, high in rows))
    return Ranged(system, tuple(high - low for _, low, high in rows))


def falling_apart(rng, count, most_box=20_000, weights=(1,)):
    """Short rows that hang on earlier variables, often alike, and some that join everything."""
    caps = []
    for _ in range(count):
        cap = rng.choice([1, 1, 1, 1, 2, 5, 0])
        caps.append(cap if prod(c + 1 for c in caps) * (cap + 1) <= most_box else 0)
    point, rows = [rng.randint(0, cap) for cap in caps], []
    supports = [{v, *rng.sample(range(v), min(v, rng.randint(1, 2)))} for v in range(count)]
    supports += [set(rng.sample(range(count), count - 1)) for _ in range(rng.randint(0, 2))]
    sizes = rng.choice([[1], [1, -1], [1, -1, 2, -3]])
    for support in supports:
        row = {v: rng.choice(sizes) for v in support}
        value, width = sum(a * point[v] for v, a in row.items()), len(support)
        below, above = rng.choice(
            [(0, 0), (99, 0), (99, 1), (0, 99), (width, width), (-1, 99)][
                : 5 + (rng.random() < 0.2)
            ]
        )
        rows.append((row, value - below, value + above))
    return rows, caps, rng.choices(weights, k=count)


def weighted_points(rows, caps, weights):
    return {
        x: prod(map(pow, weights, x))
        for x in product(*(range(cap + 1) for cap in caps))
        if all(low <= sum(a * x[v] for v, a in row.items()) <= high for row, low, high in rows)
    }


def finished(ranged, carried=(), weight=10, memory=AMPLE, is_recorded=False):
    found = Search(Network(ranged, carried), weight, memory, is_recorded)
    assert found.run()
    return found


def some_rows(rng, rows):
    return sorted(rng.sample(range(len(rows)), rng.choice([0, 0, 1, 2, 3])))


@examples(250)
@given(
    seeds,
    st.sampled_from([FEW_ENTRIES, 2000, AMPLE]),
    st.sampled_from([(1,), (1, 1, 2, -1, -3, 10**30)]),
)
def test_counts_with_any_rule_cache_and_carried_rows(seed, memory, weights):
    rng = random.Random(seed)
    rows, caps, weights = falling_apart(rng, rng.randint(3, 11), 3000, weights)
    expected = sum(weighted_points(rows, caps, weights).values())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "LONG_FACTOR", rng.choice([5, search.LONG_FACTOR]))
        ranged, rule = ranged_of(rows, caps, weights), rng.choice(trials.DEGREE_WEIGHTS)
        found = finished(ranged, some_rows(rng, rows), rule, memory)
    assert found.count == expected
    total = 0
    for cube in cubes(balanced_splits(found.first_split, caps, rng.randint(2, 9)), caps):
        found.begin(cube)
        assert found.run()
        total += found.count
    assert total == expected


@examples(40)
@given(seeds, st.sampled_from([20_000, AMPLE]))
def test_larger_systems_agree_with_the_sweep(seed, memory):
    rng = random.Random(seed)
    count = rng.randint(40, 150)
    caps, weights = rng.choices([1, 1, 1, 3], k=count), rng.choices([1] * 9 + [-2, 7], k=count)
    supports = [{v, *rng.sample(range(max(0, v - 4), v), min(v, 2))} for v in range(1, count)]
    A = [[rng.choice([1, 1, -1, 2]) * (v in own) for v in range(count)] for own in supports]
    A.append([rng.randint(0, 2) for _ in caps])
    y = [rng.randint(1, 3) for _ in supports] + [count // 3]
    problem = latdist.polytope(A, y, relations="<=", upper=caps, weights=weights)
    rows = [({v: a for v, a in enumerate(row) if a}, b - 10**4, b) for row, b in zip(A, y)]
    found = finished(ranged_of(rows, caps, weights), [len(rows) - 1], 0, memory)
    assert found.count == latdist.count(problem, method="sparse", workers=0)


@examples(80)
@given(seeds)
def test_ranks_pick_out_each_point_as_often_as_its_weight(seed):
    rng = random.Random(seed)
    rows, caps, weights = falling_apart(rng, rng.randint(3, 9), 400, (1, 1, 1, 2))
    found = finished(ranged_of(rows, caps, weights), some_rows(rng, rows), is_recorded=True)
    circuit, expected = Circuit(found), weighted_points(rows, caps, weights)
    assert circuit.total == sum(expected.values())
    if expected:
        ranks = np.array(rng.sample(range(circuit.total), circuit.total), rng.choice([int, object]))
        assert Counter(map(tuple, circuit.points(ranks).tolist())) == expected


def test_huge_ranks_give_different_points():
    rows = [({0: 1, v: 1}, 0, 2**40) for v in (1, 2, 3)]
    circuit = Circuit(finished(ranged_of(rows, [1, 2**40, 2**40, 2**40]), is_recorded=True))
    assert circuit.total == (2**40 + 1) ** 3 + 2**120
    rng = random.Random(0)
    ranks = [
        0,
        circuit.total - 1,
        2**62 - 1,
        2**62,
        *(rng.randrange(circuit.total) for _ in range(99)),
    ]
    points = circuit.points(np.array(ranks, object))
    assert len(set(map(tuple, points.tolist()))) == len(ranks)
    assert (points[:, :1] + points[:, 1:] <= 2**40).all() and (points >= 0).all()


@pytest.mark.parametrize(
    "weight", [2**61 - 1, 2**61, -(2**61), -(2**61) - 1, 2**124 - 1, 2**31, -1]
)
def test_coefficients_at_the_edges_of_limbs(weight):
    rows = [({0: 1, v: 1}, 0, 1) for v in range(1, 8)]
    assert finished(ranged_of(rows, [1] * 8, [weight] * 8)).count == (1 + weight) ** 7 + weight
    sized = ranged_of([*rows, (dict.fromkeys(range(8), 1), 4, 4)], [1] * 8, [weight] * 8)
    assert finished(sized, [7]).count == comb(7, 4) * weight**4


def test_numbers_at_the_edge_of_the_range():
    half = MOST_NUMBER // 8 - 1
    ranged = ranged_of([({0: half, 1: -1}, -half, 0), ({0: 1, 2: 1}, 0, half)], [1, 2 * half, half])
    assert can_search(ranged)
    assert finished(ranged).count == (half + 1) ** 2 + (half + 1) * half
    assert not can_search(ranged_of([({0: MOST_NUMBER, 1: 1}, 0, 1)], [1, 1]))


def test_bounds_that_creep_are_left_to_branching():
    rows = [({0: 1, 1: -1}, 1, 9999), ({1: 1, 2: -1}, 1, 9999), ({2: 1, 0: -1}, 1, 9999)]
    assert finished(ranged_of(rows, [3000] * 3)).count == 0


@examples(30)
@given(seeds)
def test_a_snapshot_goes_on_without_its_cache(seed):
    rng = random.Random(seed)
    rows, caps, weights = falling_apart(rng, 14, 10**6, (1, 3))
    network = Network(ranged_of(rows, caps, weights), some_rows(rng, rows))
    expected, found = finished(network.ranged).count, Search(network, 0, AMPLE)
    for _ in range(30):
        if found.run(rng.randrange(400)):
            break
        saved, found = io.BytesIO(b"".join(found.snapshot())), Search(network, 0, AMPLE)
        found.restore(saved)
    assert found.run() and found.count == expected


def unfinished_plan(case, monkeypatch, wanted=12):
    monkeypatch.setattr(candidates.efforts, "allowance", lambda *_: 0)
    monkeypatch.setattr(trials, "_FIRST_SECONDS", 2e-4)
    monkeypatch.setattr("latdist.methods.search.branching.planner.can_lift", lambda *_: False)
    monkeypatch.setattr(candidates, "wanted_cubes", lambda _: wanted)
    plan = plan_of(case.problem(), method="branching")
    assert plan.main_part.variant == "caching" and plan.main_part.found is None
    return plan


def test_cubes_in_any_order_and_a_journal(monkeypatch, tmp_path):
    plan = unfinished_plan(models.monotone_functions(6), monkeypatch)
    assert plan.size == 12 and count_of(plan) == 7828354
    monkeypatch.setattr(journal.SaveClock, "is_due", lambda *_: True)
    monkeypatch.setattr("latdist.worker._LONG_SECONDS", 0)
    run, works = Search.run, []

    def short_run(self):
        works.append(-self.work)
        is_done = run(self, 5000)
        works[-1] += self.work
        return is_done

    monkeypatch.setattr(Search, "run", short_run)
    for attempt in range(1, 1000):  # no attempt is long enough to get there alone
        try:
            pacer = Pacer(lambda attempt=attempt: len(works) >= 10 * attempt)
            total = Worker(plan).partial_sum(Chunk(0, 12), pacer, lambda: tmp_path / "journals")
            break
        except Stopped:
            pass
    assert attempt > 3 and total.values[0] == (7828354,)


def test_a_lower_bound_says_so(monkeypatch):
    unfinished_plan(case := models.monotone_functions(7), monkeypatch)
    forecast = latdist.plan(case.problem(), method="branching")
    assert "at least" in str(forecast) and "lower bound" in str(forecast)
    assert forecast.least_seconds < forecast.seconds


@pytest.mark.parametrize(
    "fields",
    [
        {"splits": ((0, 1), LEAF)},
        {"splits": (LEAF, LEAF)},
        {"splits": ((0, 2), LEAF, LEAF)},
        {"splits": ((999, 1), LEAF, LEAF)},
        {"carried": (999,)},
        {"carried": (1, 1)},
        {"degree_weight": float("nan")},
    ],
)
def test_a_damaged_part_is_refused(fields, monkeypatch):
    assert plan_fault(altered(unfinished_plan(models.monotone_functions(6), monkeypatch), **fields))


def test_published_counts_by_the_planners_own_choice():
    karate = models.colourings("", nx.karate_club_graph(), 5).problem()
    assert plan_of(karate).method == "branching"
    assert latdist.count(karate, verify=True) == 616146403138560
    assert latdist.count(models.monotone_functions(6).problem()) == 7828354


@pytest.mark.real_planning
def test_rows_that_join_everything_are_carried():
    n, graph = 150, models.partial_k_tree(150, 4)
    prices = random.Random(0).choices(range(1, 6), k=n)
    size, budget = (
        ([(v, 1) for v in range(n)], "=", 30),
        ([(v, -a) for v, a in enumerate(prices)], ">=", -80),
    )
    plan = plan_of(models.independent_sets("", graph, size, budget).problem())
    part = plan.main_part
    assert len(part.carried) == 2 and next(joining_rows(part.ranged)) == part.carried
    over = ([(v, a) for v, a in enumerate(prices)], ">=", 81)
    rest, whole = (
        models.independent_sets("", graph, *more).problem() for more in ([size, over], [size])
    )
    assert count_of(plan) + latdist.count(rest) == latdist.count(whole)
    for point in latdist.sample(
        models.independent_sets("", graph, size, budget).problem(), 50, seed=0
    ):
        point = list(point.values())
        assert sum(point) == 30 and sum(map(mul, point, prices)) <= 80
        assert not any(point[u] and point[v] for u, v in graph.edges)


@pytest.mark.parametrize("memory", [20_000, AMPLE])
def test_listing_and_sampling_within_any_memory(memory, monkeypatch):
    monkeypatch.setattr("latdist.methods.search.branching.planner.can_lift", lambda *_: False)
    problem = models.monotone_functions(5).problem()
    points = [tuple(x.values()) for x in latdist.points(problem, method="branching", memory=memory)]
    assert len(points) == len(set(points)) == 7581
    sample = latdist.sample(problem, 4000, seed=1, method="branching", memory=memory)
    sample = [tuple(x.values()) for x in sample]
    assert set(sample) <= set(points)
    for v in range(problem.variables):
        assert abs(sum(x[v] for x in sample) / 4000 - sum(x[v] for x in points) / 7581) < 0.04
