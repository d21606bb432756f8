"""The group-ring method, held to the paper's algorithm vector by vector."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from oracles import dense, expand, plan_of, sum_of, systems
from thoroughness import examples

import latdist
from latdist import merge
from latdist.methods.fourier.ring import candidates as ring
from latdist.methods.fourier.ring import reference
from latdist.methods.fourier.stable_sets import stable_sets
from latdist.partition import Chunk
from latdist.problems.systems.system import Column, System
from latdist.worker import Worker


def system_of(A, y, upper=None, weights=None):
    columns = (
        Column(
            tuple((r, a) for r, a in enumerate(column) if a),
            upper and upper[c],
            weights[c] if weights else 1,
        )
        for c, column in enumerate(zip(*A))
    )
    return System(tuple(columns), tuple(y))


def fractions(vector):
    return [Fraction(int(a.numerator), int(a.denominator)) for a in vector]


def compiled_plan(problem, stable_set, modulus):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ring, "_REFERENCE_ADVANTAGE", 0)
        return plan_of(problem, method="ring", stable_set=stable_set, modulus=modulus)


@pytest.mark.parametrize(
    ("A", "y", "modulus", "vector", "count"),
    [
        ([[1, 1, 3], [1, 1, 1]], [5, 3], 6, "4 1 1 1 1 1", 3),
        ([[1, 2], [2, 1]], [7, 5], 8, "13/8 3/8 5/8 3/8 5/8 3/8 5/8 3/8", 1),
    ],
)
def test_the_papers_examples(A, y, modulus, vector, count):
    expected = list(map(Fraction, vector.split()))
    assert reference.group_ring_sum(system_of(A, y), (), modulus) == expected
    assert merge.divisor_reduction(expected) == count
    assert (
        fractions(sum_of(compiled_plan(latdist.polytope(A, y), (), modulus)).values[0]) == expected
    )


@examples(80)
@given(systems(max_rows=3, max_columns=5, max_value=1), st.integers(0, 3), st.integers(0, 99))
def test_every_engine_gives_the_references_whole_vector(system, extra, seed):
    A, y, upper, weights = system
    stable = random.Random(seed).choice(list(stable_sets(system_of(*system))))
    modulus = max((b for row, b in enumerate(y) if row not in stable), default=0) + 1 + extra
    assume(modulus ** (len(y) - len(stable)) <= 400)
    expected = reference.group_ring_sum(system_of(*system), stable, modulus)
    assert merge.divisor_reduction(expected) == expand(*system)

    problem = latdist.polytope(A, y, upper=upper, weights=weights)
    plan = compiled_plan(problem, stable, modulus)
    (part,) = plan.parts
    plans = [plan_of(problem, method="ring", stable_set=stable, modulus=modulus)]
    for engine, suffix in (("table", 0), ("lanes", 0), ("lanes", min(1, part.coordinates))):
        plans.append(replace(plan, parts=(replace(part, engine=engine, suffix=suffix),)))
    for each in plans:
        assert fractions(sum_of(each, seed).values[0]) == expected


@pytest.mark.parametrize(("size", "stable"), [(2, ()), (2, (0,)), (3, ())])
def test_the_gray_code_and_its_tallies_give_the_references_vector(size, stable):
    edges = random.Random(size).sample(list(combinations(range(9 if size == 3 else 8), size)), 18)
    problem = latdist.matchings(edges)
    plan = compiled_plan(problem, stable, 2)
    plan = replace(plan, parts=(replace(plan.parts[0], engine="signs", suffix=0),))
    expected = reference.group_ring_sum(system_of(*dense(problem)), stable, 2)
    assert fractions(sum_of(plan, pieces=7).values[0]) == expected


def test_a_chunks_sum_is_the_same_on_every_engine():
    problem = latdist.tables(rows=[2, 3, 1], cols=[2, 2, 1, 1])
    plain = plan_of(problem, method="ring", stable_set=(0, 1, 2), modulus=4)
    assert plain.parts[0].engine == "reference"
    compiled = compiled_plan(problem, (0, 1, 2), 4)
    for chunk in (Chunk(0, 1), Chunk(3, 17), Chunk(20, plain.size)):
        assert Worker(plain).partial_sum(chunk).values == Worker(compiled).partial_sum(chunk).values


def test_shifts_units_and_a_whole_part_cut_the_points():
    cube = latdist.tables(margins=[[4, 5, 6], [6, 3, 6], [5, 5, 5]])
    (part,) = plan_of(cube, method="ring").parts
    assert (part.kept, part.coordinates, part.modulus) == (3, 4, 7)
    assert part.size == 1 + (7**4 - 1) // 6


@pytest.mark.parametrize("vector", [[3, 0, 0, 0, 1, 0], [Fraction(1, 2), 0], [4, 1, 1, 2, 1]])
def test_the_divisor_reduction_refuses_a_sum_of_the_wrong_form(vector):
    with pytest.raises(latdist.RunError, match="lost, doubled or damaged"):
        merge.divisor_reduction(vector)


@pytest.mark.parametrize("method", ["ring", "modular"])
def test_lost_doubled_and_damaged_sums_give_no_answer(method):
    plan = plan_of(latdist.tables(rows=[9, 8, 7, 6, 5], cols=[7, 3, 11, 10, 4]), method=method)
    first, second = (Worker(plan).partial_sum(c) for c in (Chunk(0, 1), Chunk(1, plan.size)))
    damaged = replace(
        first,
        values={0: (first.values[0][0] * 3 + 1 + 2 * plan.parts[0].bound, *first.values[0][1:])},
    )
    for sums in ([second], [first, first, second], [damaged, second]):
        with pytest.raises(merge.DamagedSum):
            merge.counts(plan, merge.add(sums))
