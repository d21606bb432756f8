"""--verify must notice a wrong kernel, or say that it could not."""

import json
import random
from dataclasses import replace

import pytest
from hypothesis import given
from oracles import count_of, dense, expand, grid, independent_sets, plan_of, queens, systems
from processes import run
from thoroughness import examples

import latdist
from latdist.merge import Tally
from latdist.methods import METHODS
from latdist.planner import recounts
from latdist.planner.method import Method

TABLE = latdist.tables(rows=[9, 8, 7], cols=[10, 8, 6])
TABLES = expand(*dense(TABLE))
ITEMS = random.Random(0).choices(range(10**9), k=30)
KNAPSACK = latdist.polytope([ITEMS], [sum(ITEMS) // 3], relations="<=", upper=1)
SYMMETRIC = {
    "graph": (latdist.graphs([3] * 10), "histogram"),
    "square table": (latdist.tables(rows=[3] * 6, cols=[3] * 6), "histogram"),
    "knapsack": (KNAPSACK, "sparse"),
    "grid": (independent_sets(grid(9, 9), 81), "sparse"),
    "cover": (queens(8), "branching"),
}


def plant_error(monkeypatch, method):
    """Every sum of that method comes out 1 too large."""
    summer = Method.summer

    def spoilt(self, part):
        honest = summer(self, part)
        if self.name != method:
            return honest
        if method == "triangulation":  # one more point of degree 0 would be noticed at once
            extra = Tally({(*[1] * (part.dimension + 1), 1): 1})
            return lambda chunk: (honest(chunk)[0] + extra,)
        # Of the N coefficients of a ring's sum, the first is the constant.
        places = 1 if method == "ring" else part.vector_length
        return lambda chunk: tuple(a + (k < places) for k, a in enumerate(honest(chunk)))

    monkeypatch.setattr(Method, "summer", spoilt)


def leave_only(monkeypatch, method):
    for name, each in METHODS.items():
        answers = {"count": each.answers.get("group_ring_sum"), **each.answers}
        monkeypatch.setitem(METHODS, name, replace(each, answers=answers if name == method else {}))


@pytest.mark.parametrize("method", METHODS)
def test_another_method_notices_a_planted_error(method, monkeypatch):
    first, second = plan_of(TABLE, method=method, verify=True).parts
    assert first.method == method != second.method
    plant_error(monkeypatch, method)
    assert latdist.count(TABLE, method=method, chunks=1) != TABLES
    with pytest.raises(latdist.RunError, match="verification failed"):
        latdist.count(TABLE, method=method, chunks=1, verify=True)


@pytest.mark.parametrize("method", sorted(METHODS.keys() - {"histogram"}))
def test_with_no_other_method_bisection_notices_it(method, monkeypatch):
    leave_only(monkeypatch, method)
    plan = plan_of(TABLE, method=method, verify=True)
    assert plan.is_verified and {part.method for part in plan.parts} == {method}
    assert count_of(plan) == TABLES
    plant_error(monkeypatch, method)
    with pytest.raises(latdist.RunError, match="verification failed"):
        count_of(plan, pieces=1)


@pytest.mark.parametrize("name", SYMMETRIC)
def test_symmetric_problems_are_really_recounted(name, monkeypatch):
    problem, method = SYMMETRIC[name]
    plan = plan_of(problem, method=method, verify=True)
    assert plan.is_verified and count_of(plan) > 0
    plant_error(monkeypatch, method)
    with pytest.raises(latdist.RunError, match="verification failed"):
        count_of(plan, pieces=1)


@examples(40)
@given(systems())
def test_the_two_sides_of_a_bisection_add_up(system):
    A, y, upper, weights = system
    with pytest.MonkeyPatch.context() as patch:
        leave_only(patch, "sparse")
        plan = plan_of(latdist.polytope(A, y, upper=upper, weights=weights), verify=True)
    assert plan.is_verified == bool(plan.sums) == bool(plan.parts)
    assert count_of(plan) == expand(*system)


def test_other_primes_serve_where_bisection_would_lose_the_symmetry(monkeypatch):
    monkeypatch.setattr(recounts, "_USUAL_SECONDS", 0)
    leave_only(monkeypatch, "modular")
    plan = plan_of(latdist.tables(rows=[20] * 12, cols=[20] * 12), verify=True)
    first, second = plan.parts
    assert plan.is_verified and set(first.primes).isdisjoint(second.primes)


@pytest.mark.parametrize(
    "job", [["graphs", "--degrees", ",".join(["3"] * 90)], ["tables", "--rows", "2", "--cols", "2"]]
)
def test_it_says_when_it_could_not_verify_and_resumes_all_the_same(job, tmp_path):
    for _ in range(2):
        result = run(*job, "--verify", "--json", "--checkpoint", tmp_path / "job")
        assert result.returncode == 0 and json.loads(result.stdout)["verified"] is False
        assert "could not verify" in result.stderr and "agrees" not in result.stderr


def test_an_old_plan_that_repeats_its_count_is_not_verified():
    plan = plan_of(latdist.graphs([3] * 10), method="histogram")
    again = plan.counts[0]._replace(powers=((1, 1),))
    assert not replace(plan, parts=plan.parts * 2, recounts=(again,)).is_verified
