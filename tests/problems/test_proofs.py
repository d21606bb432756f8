"""Bounds and dependencies."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from oracles import expand, systems
from test_ring import system_of
from thoroughness import examples

from latdist.methods.fourier import bounds
from latdist.methods.fourier.machine.blocks import blocks_of
from latdist.methods.fourier.term_bound import term_bound
from latdist.problems.systems.dependencies import relations


@examples(100)
@given(systems(), st.lists(st.floats(-30, 30), min_size=4, max_size=4))
def test_every_bound_holds_whatever_point_is_proposed(system, logs):
    A, y, upper, weights = system
    absolute, built = expand(A, y, upper, weights and list(map(abs, weights))), system_of(*system)
    assert bounds.box_bound(built) >= absolute
    assert term_bound(blocks_of(built, len(y))) >= absolute
    for point in (logs[: len(y)], bounds._saddle_point(built)):
        assert bounds._evaluate_upwards(built, point, 10**10_000) >= absolute


def test_upward_rounding_holds_where_the_bound_is_tight():
    # With one solution and a tiny z for every other term, the bound exceeds it by under 2^-128.
    weight = 3**200
    assert (
        bounds._evaluate_upwards(system_of([[1]], [1], None, [weight]), [50.0], 2 * weight)
        >= weight
    )


@given(systems(max_rows=6, max_columns=4))
def test_relations_are_a_basis_of_the_left_kernel(system):

    A = np.array(system[0])
    found = [
        [relation.get(row, 0) for row in range(len(A))]
        for relation in relations(system_of(*system))
    ]
    assert len(found) == len(A) - np.linalg.matrix_rank(A)
    assert not found or (
        not (np.array(found) @ A).any() and np.linalg.matrix_rank(found) == len(found)
    )
