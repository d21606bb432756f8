"""Strict inequalities, all matchings, permanents of any shape, and held margins."""

import json
import random
from fractions import Fraction
from itertools import combinations, permutations, product
from math import prod

import numpy as np
import pytest
from processes import run, status
from thoroughness import seed_range

import latdist


def test_strict_inequalities_with_fractions_and_under_dilation():
    triangle = latdist.polytope([["1/2", "1/3"], [1, -1]], [2, 0], relations=["<", ">"])

    def expected(t):
        return sum(3 * a + 2 * b < 12 * t and a > b for a, b in product(range(4 * t + 1), repeat=2))

    assert latdist.count(triangle) == expected(1)
    assert latdist.ehrhart(triangle, values=range(6)) == {t: expected(t) for t in range(6)}
    assert latdist.volume(triangle) == Fraction(48, 5)
    assert latdist.volume([[1, 1], [1, 1]], [2, 2], relations=["=", "<"]) == 0
    with pytest.raises(latdist.InputError, match="strict"):
        latdist.ehrhart(triangle)


def test_all_matchings():
    edges = list(combinations(range(10), 2))
    assert latdist.count(latdist.matchings(edges, all=True)) == 9496  # A000085
    assert latdist.count(latdist.matchings(edges[:3], 2, simple=True, all=True)) == 7


@pytest.mark.parametrize("seed", seed_range(12))
def test_permanents_of_any_shape_and_with_fractions(seed):
    rng = random.Random(seed)
    height, width, scale = rng.randint(1, 4), rng.randint(4, 6), 1 + 5 * (seed % 2)
    matrix = [
        [Fraction(rng.randint(-3, 5), rng.randint(1, scale)) for _ in range(width)]
        for _ in range(height)
    ]
    expected = sum(
        prod(map(list.__getitem__, matrix, p)) for p in permutations(range(width), height)
    )
    for each in (matrix, list(zip(*matrix))):
        value = latdist.count(latdist.permanent(each))
        assert value == expected and type(value) is (Fraction if seed % 2 else int)


def test_a_fraction_is_printed_kept_and_read_with_a_note(write, tmp_path):
    path = write("0.5,1/4,2\n1,1/3,0\n")
    result = run("permanent", path, "--checkpoint", tmp_path / "job", "--json")
    assert json.loads(result.stdout)["count"] == status(tmp_path / "job")["count"] == "37/12"
    assert "0.5 as exact" in result.stderr and "not square" in result.stderr
    with pytest.raises(latdist.InputError, match="rounded"):
        latdist.permanent([[0.1]])
    with pytest.raises(latdist.InputError, match="no dilations or volume"):
        latdist.volume(latdist.permanent([["1/2"]]))


def test_held_margins(write):
    latin = np.array([[[(i + j) % 4 == k for k in range(4)] for j in range(4)] for i in range(4)])
    assert latdist.count(latdist.tables(latin, hold="2-way")) == 576  # A002860
    cube = np.arange(12).reshape(2, 3, 2) % 3
    assert latdist.tables(cube, hold="1-way") == latdist.tables(cube)
    flat = latdist.count(latdist.tables(cube.transpose(0, 2, 1).reshape(4, 3)))
    assert latdist.count(latdist.tables(cube, hold=[(2, 0), [1]])) == flat
    lines = [f"{'mf'[i]},{'abc'[j]},{'yn'[k]},{n}" for (i, j, k), n in np.ndenumerate(cube)]
    path = write("\n".join(["Sex,Group,Vote,Freq", *lines]))
    assert run("tables", path, "--hold", "Sex,3", "--hold", "Group").stdout == f"{flat}\n"
    for hold, message in (([["Age"]], "no factor 'Age'"), ("4-way", "no 4-way"), ([[3]], "number")):
        with pytest.raises(latdist.InputError, match=message):
            latdist.tables(path, hold=hold)
