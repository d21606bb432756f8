"""Polytopes given by their vertices, and Sage's polyhedra."""

import random
from fractions import Fraction
from itertools import product
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import brute_force, random_polytope
from processes import run
from thoroughness import examples

import latdist
from latdist.geometry.vertices import vertices
from latdist.problems import hulls
from latdist.problems.systems.region import ranges_of

TRIANGLE = "3 3\n1 0 0\n2 8 0\n1 0 9/2\n"  # (0, 0), (4, 0), (0, 9/2)


@examples(80)
@given(st.integers(0, 10**6))
def test_a_hull_has_the_count_and_the_volume_of_its_inequalities(seed):
    rng = random.Random(seed)
    A, y, relations, lower, upper = polytope = random_polytope(rng)
    problem = latdist.polytope(A, y, relations=relations, lower=lower, upper=upper)
    corners = vertices(ranges_of(problem), lower, upper, 10**9)
    points = [[Fraction(a, corner[-1]) for a in corner[:-1]] for corner in corners]
    if not points:
        assert brute_force(*polytope) == 0
        return
    points += [[(a + b) / 2 for a, b in zip(*rng.choices(points, k=2))] for _ in range(3)]
    hull = latdist.hull(rng.sample(points, len(points)))
    assert latdist.count(hull) == brute_force(*polytope)
    assert seed % 5 or latdist.volume(hull) == latdist.volume(problem)


def test_many_facets_and_many_vertices():
    cross = [[sign * 2 * (i == j) for j in range(7)] for i in range(7) for sign in (-1, 1)]
    assert latdist.count(latdist.hull(cross)) == 113  # Delannoy's D(7, 2)
    assert latdist.volume(latdist.hull(product((0, 1), repeat=6))) == 720


@pytest.mark.parametrize(
    ("name", "content", "options"),
    [
        ("a.vrep", TRIANGLE, []),
        ("a.vrep.latte", TRIANGLE.replace("\n", "\r\n"), []),
        ("a.latte", TRIANGLE, ["--vrep"]),
        ("a", "V-representation\nbegin\n3 3 rational\n1 0 0\n1 4 0\n1 0 9/2\nend\n", []),
        ("a", "begin\n3 3 real\n1 0 0\n1 4 0\n1 0 4.5\nend\nhull\n", []),
        ("a", "begin\n3 3 real\n1 0 0\n1 4 0\n1 0 4.5\nend\n", ["--vrep"]),
    ],
)
def test_files_of_vertices(name, content, options, write):
    assert run("count", write(content, name), *options).stdout == "15\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("2 2\n1 0\n0 1\n", "unbounded"),
        ("V-representation\nlinearity 1 2\nbegin\n2 2 integer\n1 0\n0 1\nend\n", "unbounded"),
        ("2 2\n1 0\n-1 1\n", "row 2 starts with a negative"),
        ("2 2\n1 0\n1 1\nlinearity 1 1\n", "ends after its rows"),
        ("H-representation\nbegin\n2 2 integer\n1 1\n1 -1\nend\n", "says H-representation"),
        ('{"A": [[1]], "y": [1]}', "is for LattE's and cdd's"),
        ("0 5000\n", "at most 300 coordinates"),
    ],
)
def test_what_is_no_list_of_vertices(content, message, write):
    with pytest.raises(latdist.InputError, match=message):
        latdist.count(latdist.read(write(content), vrep=True))


def test_no_vertex_one_vertex_and_bad_ones(write, monkeypatch):
    assert latdist.count(latdist.read(write("0 3\n"), vrep=True)) == 0
    assert latdist.ehrhart(latdist.hull([["1/2", 3]])).series_denominator == (1, 0, -1)
    monkeypatch.setattr(hulls, "MAX_HULL_WORK", 10)
    for points, message in (
        ([], "at least one"),
        ([[0.1]], "rounded"),
        ([[0, 1], [1, 0]], "facets"),
    ):
        with pytest.raises(latdist.InputError, match=message):
            latdist.count(latdist.hull(points), method="sparse")


def polyhedron(rows, is_exact=True):
    """A stand-in for Sage's Polyhedron, with just the methods that latdist calls."""
    sides = [
        SimpleNamespace(A=lambda a=a: a, b=lambda b=b: b, is_equation=lambda e=e: e)
        for a, b, e in rows
    ]
    return SimpleNamespace(
        Hrepresentation=lambda: sides,
        ambient_dim=lambda: 2,
        base_ring=lambda: SimpleNamespace(is_exact=lambda: is_exact),
    )


def test_a_sage_polyhedron_is_taken_as_it_is():
    rows = [([1, 0], 3, False), ([-1, 0], Fraction(7, 2), False), ([1, -2], 1, True)]
    assert latdist.count(polyhedron(rows)) == 4
    assert latdist.volume(polyhedron(rows)) == Fraction(13, 4)
    for bad, message in (
        (polyhedron(rows, is_exact=False), "floating-point"),
        (polyhedron([(["sqrt5", 0], 3, False)]), "must be rational"),
    ):
        with pytest.raises(latdist.InputError, match=message):
            latdist.count(bad)
