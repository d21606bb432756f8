"""Running sums, the user's own order, and differences of nested rows."""

import json
import random
from itertools import accumulate
from math import factorial, prod

import problems
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import count_of, plan_of, sweep_of
from thoroughness import examples

import latdist
from latdist.methods.sweep.sparse import running_sums, stepper, steps
from latdist.problems.systems import differences
from latdist.problems.systems.presolve import presolve
from latdist.problems.systems.region import Region
from latdist.problems.systems.standard_form import standard_forms


@examples(150)
@given(st.integers(0, 10**6))
def test_running_sums_agree_with_the_plain_sweep(seed):
    rng = random.Random(seed)
    caps = rng.choices([1, 4, 9], k=rng.randint(2, 7))
    A = [[rng.choice([0, 0, 1, 1, -1, 2, -3]) for _ in caps] for _ in range(rng.randint(1, 3))]
    A = [row for row in A if any(row)] + [
        [int(not any(column)) or rng.randint(0, 1) or (k == 0) for k, column in enumerate(zip(*A))]
    ]
    y = [sum(a * rng.randint(0, cap) for a, cap in zip(row, caps)) for row in A]
    system = (
        A,
        y,
        rng.choices([0, 3, 8, 99], k=len(A)),
        caps,
        rng.choices([1, 1, 1, -1, 2**61 - 1], k=len(caps)),
    )
    with pytest.MonkeyPatch.context() as patch:
        for module in (steps, running_sums):
            patch.setattr(module, "LEAST_RUN", 1)
        assert count_of(sweep_of(*system)) == count_of(sweep_of(*system, is_compiled=False))


def test_a_zigzag_takes_running_sums(monkeypatch):
    taken = []

    def watched(*arguments):
        taken.append(layer := running_sums.by_running_sums(*arguments))
        return layer

    monkeypatch.setattr(stepper, "by_running_sums", watched)
    ways = [1] * 3001
    for _ in range(29):
        ways = list(accumulate(ways))[::-1]
    plan = plan_of(problems.zigzag(30, 3000).problem())
    assert plan.method == "sparse" and count_of(plan) == sum(ways)
    assert sum(map(bool, taken)) > 20


def test_running_sums_at_the_edge_of_their_range():
    for size in (2**26, 2**27, 2**28, 2**50):
        A, y, caps = [[1, 0, size, 1], [1, 1, 1, 0]], [40 * size, 60], [50, 50, 50, 50]
        plans = (sweep_of(A, y, [2**58, 99], caps, is_compiled=each) for each in (True, False))
        assert len(set(map(count_of, plans))) == 1


def asm_count(n):
    return prod(factorial(3 * k + 1) for k in range(n)) // prod(factorial(n + k) for k in range(n))


@pytest.mark.real_planning
def test_nested_sums_in_any_order():
    fields = json.loads(problems.alternating_sign_matrices(11).content)
    order = random.Random(0).sample(range(121), 121)
    fields["A"] = [[row[v] for v in order] for row in fields["A"]]
    plan = plan_of(latdist.polytope(**fields))
    assert plan.seconds < 1 and count_of(plan) == asm_count(11)


@pytest.mark.real_planning
def test_the_users_own_order_is_priced(monkeypatch):
    monkeypatch.setattr(differences, "_may_be_nested", lambda _: False)
    plan = plan_of(problems.alternating_sign_matrices(11).problem(), method="sparse")
    assert plan.seconds < 1 and count_of(plan) == asm_count(11)


@examples(60)
@given(st.integers(0, 10**6))
def test_differences_keep_the_count(seed):
    rng = random.Random(seed)
    base, weights = rng.choices([1, 1, -1, 2, 3], k=9), rng.choices([1, 1, -2], k=9)
    scales = rng.choices([1, 1, 2, -3], k=7)
    A = [[s * a * (v < k) for v, a in enumerate(base)] for k, s in enumerate(scales, 3)]
    A[-1][0] += rng.randint(0, 1)
    y = [sum(row) + rng.randint(0, 2) for row in A]
    problem = latdist.polytope(A, y, relations="<=", upper=2, weights=weights)
    expected = latdist.count(problem, method="sparse", workers=0)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(differences, "_may_be_nested", lambda _: True)
        patch.setattr(differences, "_MOST_KEPT", 1)
        form = differences.differences(presolve(next(standard_forms(Region.of(problem)))))
    rows = [[dict(row).get(v, 0) for v in range(len(form.caps))] for row in form.system.rows]
    kept = [column.weight for column in form.system.columns]
    if rows:
        plan = sweep_of(rows, form.system.y, [0] * len(rows), form.caps, kept)
        assert form.factor * count_of(plan) == expected


def test_running_sums_are_costed_by_their_values_where_those_merge_afterwards():
    problem = latdist.polytope(
        [[8, 3, 8, 8]], [3 * 10**9], relations="<=", upper=[25 * 10**7, 1, 1, 34 * 10**7]
    )
    assert plan_of(problem, method="sparse").seconds > 1
