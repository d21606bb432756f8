import random
import subprocess
import sys
import tracemalloc
from dataclasses import replace
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from oracles import altered, count_of, dense, plan_of, shuffled
from processes import wait_for
from thoroughness import seed_range

import latdist
from latdist.methods.sweep.costs import SweepCost
from latdist.methods.sweep.sparse import candidates as sparse_candidates
from latdist.methods.sweep.sparse.planner import Sweep
from latdist.planner.hopeless import is_hopeless
from latdist.problems.systems.ranged import without_slacks
from latdist.problems.systems.region import Region
from latdist.problems.systems.standard_form import standard_forms
from latdist.service import estimate
from latdist.service.pace import Pace


@pytest.mark.parametrize("seed", seed_range(3))
def test_structure_is_found_from_the_matrix_alone(seed):
    for problem in (
        latdist.tables(rows=[20] * 9, cols=[20] * 9),
        latdist.tables(margins=[[8, 10, 7, 9], [9, 6, 11, 8], [7, 9, 10, 8]]),
        latdist.matchings(
            [
                ((i, j), (i + a, j + 1 - a))
                for i in range(20)
                for j in range(20)
                for a in (0, 1)
                if i + a < 20 > j + 1 - a
            ]
        ),
    ):
        A, y, *_ = shuffled(*dense(problem), None, None, seed)
        assert plan_of(latdist.polytope(A, y)).seconds < 1.5 * plan_of(problem).seconds


def test_a_table_written_without_its_dependent_row_costs_the_same():
    problem = latdist.tables(rows=[20] * 9, cols=[20] * 9)
    A, y = dense(problem)
    assert plan_of(latdist.polytope(A[:-1], y[:-1])).size == plan_of(problem).size


def test_presolve_alone_settles_fixed_repeated_and_contradictory_rows():
    for A, y, expected in (
        ([[1, 1, 0], [2, 2, 0], [0, 1, 0], [0, 0, 6]], [5, 10, 2, 12], 1),
        ([[2, 4, 6]], [10**50 + 1], 0),
        ([[1, 1, 0, 0], [0, 0, 1, 1], [1, 1, 1, 1]], [10**9, 10**9, 2 * 10**9 + 1], 0),
    ):
        plan = plan_of(latdist.polytope(A, y))
        assert (plan.parts, count_of(plan)) == ((), expected)


def test_equal_components_are_counted_once():
    squares = [(4 * k + i, 4 * k + (i + 1) % 4) for k in range(500) for i in range(4)]
    plan = plan_of(latdist.matchings(squares))
    assert (len(plan.parts), count_of(plan)) == (1, 2**500)


def test_auto_follows_the_shape_of_the_problem():
    assert plan_of(latdist.tables(rows=[10**6] * 4, cols=[10**6] * 4)).method == "cones"
    assert plan_of(latdist.polytope([range(1, 300)], [10**15])).method == "halving"
    assert plan_of(latdist.tables(rows=[12] * 12, cols=[12] * 12)).method == "modular"
    assert (
        plan_of(latdist.polytope([[2**64, 2**64 + 1, 2**65 + 3]], [2**68 + 9])).method == "sparse"
    )


@pytest.mark.parametrize("method", ["auto", "sparse"])
def test_peak_memory_honours_the_limit(method):
    rng = random.Random(1)
    A, y = [[rng.randint(0, 4) for _ in range(22)] for _ in range(4)], [70, 68, 71, 66]
    if method == "sparse":
        A, y = [row[:12] for row in A], [46, 44, 45, 47]
    script = f"""
import tracemalloc, latdist
latdist.count({A}, [20] * 4, method="modular")
latdist.count({A}, [20] * 4, method="sparse")
latdist.count([[1, 2, 3]], [99], method="cones")
latdist.count([[1, 2, 3]], [99], method="branching")
tracemalloc.start()
print(latdist.count({A}, {y}, method={method!r}, memory="8MB", workers=0))
print(tracemalloc.get_traced_memory()[1])
"""
    count, peak = map(int, subprocess.check_output([sys.executable, "-c", script]).split())
    assert peak <= 8_000_000 + 1_000_000  # the megabyte is for the plan and the program
    assert count == latdist.count(A, y, method="modular", workers=0) > 0


def test_a_long_thin_graph_is_never_held_densely():
    rungs = 4000
    edges = [(2 * i, 2 * i + 1) for i in range(rungs)] + [(i, i + 2) for i in range(2 * rungs - 2)]
    random.Random(0).shuffle(edges)
    a, b = 1, 1
    for _ in range(rungs):
        a, b = b, a + b
    plan = plan_of(latdist.matchings(edges))
    assert plan.fixed_memory < 10**6
    assert count_of(plan, pieces=1) == a


def test_fractional_bounds_and_rows_are_rounded_inwards():
    assert (
        latdist.count([["1/2", "1/3"]], ["5/2"], relations="<=", lower=Fraction(1, 2), upper="3.5")
        == 9
    )


@pytest.mark.parametrize(
    "problem",
    [
        latdist.polytope([[1]], [86_000_000], weights=[3]),
        latdist.polytope([], [], upper=[10**9999] * 5000),
        latdist.polytope([], [], lower=[10**7] * 100, upper=10**7, weights=3),
        latdist.polytope(np.kron(np.eye(50, dtype=int), [1, 1]), [10**7] * 50, weights=3),
    ],
)
def test_an_answer_past_the_limit_is_refused_before_it_is_computed(problem):
    with pytest.raises(latdist.InputError, match="40 million digits"):
        latdist.count(problem)


def test_a_vast_dense_permanent_is_refused_at_a_glance_unless_it_has_structure(monkeypatch):
    entries = np.random.default_rng(0).integers(0, 2, (380, 380))
    halves = np.kron(np.eye(2, dtype=int), entries[:190, :190] + 1)
    for matrix in (entries * 0 + 1, halves, entries[:200, :200] + 1):
        assert not is_hopeless(latdist.permanent(matrix))
    monkeypatch.delattr("latdist.planner.routes.Region")
    for problem in (
        latdist.permanent(entries),
        latdist.matchings(np.triu(entries + 1, 1), format="adjacency", weights="use"),
    ):
        with pytest.raises(latdist.InputError, match="out of reach"):
            latdist.count(problem)


def test_a_sweep_that_outgrows_its_memory_costs_more():
    matrix = np.random.default_rng(0).integers(1, 9, (18, 18))
    roomy, tight = (
        plan_of(latdist.permanent(matrix), method="sparse", memory=m) for m in (10**9, 10**4)
    )
    assert tight.seconds > 30 * roomy.seconds
    assert plan_of(latdist.permanent(matrix), memory=10**5).method != "sparse"


@pytest.mark.parametrize(
    ("lag", "is_alarmed"),
    [((3, 60, 900), False), ((30, 5, 900), False), ((30, 60, 900), True), ((30, 60, 0), True)],
)
def test_a_job_far_behind_says_so_even_if_little_seems_left(lag, is_alarmed, caplog):
    plan = plan_of(latdist.tables(rows=[6] * 5, cols=[6] * 5), method="modular")
    pace = Pace(None, None, SimpleNamespace(threads=lambda _: 1), False, lambda: False)
    pace.watch(plan, SimpleNamespace(lag=lag))
    assert ("times as long" in caplog.text) == is_alarmed


@pytest.mark.parametrize("method", ["auto", "ring"])
def test_a_young_job_far_behind_its_estimate_says_so_and_changes_plan(
    method, monkeypatch, caplog, tmp_path
):
    problem = latdist.tables(rows=[12] * 12, cols=[12] * 12)
    slow = plan_of(problem, method="ring")
    wishful = replace(altered(slow, unit_seconds=1e-4 / slow.size), requested=method)
    monkeypatch.setattr("latdist.service.job.plan_for", lambda *_: wishful)
    monkeypatch.setattr("latdist.service.pace.LEAST_SECONDS", 0.2)
    job = latdist.submit(problem, workers=0, checkpoint=tmp_path)
    wait_for(lambda: "times as long as estimated" in caplog.text)
    if method == "ring":  # which the user asked for
        job.cancel()
        assert "changing to" not in caplog.text
        return
    assert job.result(60) == count_of(plan_of(problem)) and "changing to" in caplog.text
    assert latdist.count(problem, checkpoint=tmp_path) == job.result()


def test_a_long_cycle_is_planned_in_linear_memory():
    def peak(length):
        problem = latdist.matchings([(v, (v + 1) % length) for v in range(length)])
        form = next(standard_forms(Region.of(problem)))
        sweep = Sweep(
            without_slacks(form), SweepCost(100.0), True, backward=1, backward_seconds=1.0
        )
        tracemalloc.start()
        try:
            assert sparse_candidates._depth(sweep, None) == 5
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(20_000) < 5 * peak(5_000)


def test_a_dry_run_gives_up_a_sample_that_takes_far_longer_than_modelled(monkeypatch):
    plan = plan_of(latdist.tables(rows=[60] * 13, cols=[60] * 13), method="modular")
    wishful = altered(plan, unit_seconds=0.01 / plan.size)
    monkeypatch.setattr(estimate, "_LONGEST_SAMPLE", 0.2)
    seconds, is_sampled = estimate.estimate(wishful)
    assert seconds > 0.4 and not is_sampled
