from itertools import combinations_with_replacement, pairwise, product
from math import gcd

import pytest
from hypothesis import given
from hypothesis import strategies as st

from latdist import partition
from latdist.methods.fourier.machine.terms import point_batches
from latdist.partition import (
    Chunk,
    Grid,
    Profile,
    RowClass,
    Run,
    SortedPoints,
    UnitOrbits,
    even_chunk,
    rectangles,
)


def even_chunks(size, count):
    return sorted({even_chunk(size, count, index) for index in range(size)})


@st.composite
def runs(draw):
    modulus = draw(st.integers(1, 7))
    low = draw(st.integers(0, modulus - 1))
    high = draw(st.integers(low + 1, modulus))
    return Run(
        draw(st.integers(0, 4)), low, high, modulus, draw(st.none() | st.integers(0, modulus - 1))
    )


def listed(run):
    points = combinations_with_replacement(range(run.low, run.high), run.length)
    return [p for p in points if run.residue is None or sum(p) % run.modulus == run.residue]


@given(st.lists(runs(), min_size=1, max_size=2), st.integers(1, 9), st.data())
def test_indices_and_the_kernel_list_a_grid_in_lexicographic_order(parts, batch, data):
    grid = Grid(tuple(parts))
    expected = [sum(pieces, ()) for pieces in product(*map(listed, parts))]
    assert grid.size == len(expected)
    assert [grid.point_at(i) for i in range(min(grid.size, 300))] == expected[:300]
    if expected:
        start = data.draw(st.integers(0, grid.size - 1))
        batches = point_batches(grid, Chunk(start, grid.size), batch)
        assert [tuple(point) for points in batches for point in points.tolist()] == expected[start:]


def test_huge_index_ranges_cost_nothing_and_do_not_overflow():
    grid = Grid.box([10] * 30)
    chunks = [even_chunk(grid.size, 10**20, index) for index in (0, 10**10)]
    assert chunks == [(0, 10**10), (10**10, 2 * 10**10)]
    (points,) = point_batches(grid, Chunk(10**30 - 2, 10**30), 8)
    assert points.tolist() == [[9] * 29 + [8], [9] * 30]


@given(st.integers(1, 500), st.integers(1, 600))
def test_even_chunks_tile_the_range(size, count):
    chunks = list(even_chunks(size, count))
    assert (chunks[0].start, chunks[-1].stop, len(chunks)) == (0, size, min(size, count))
    assert all(a.stop == b.start for a, b in pairwise(chunks))
    assert {stop - start for start, stop in chunks} <= {
        size // len(chunks),
        size // len(chunks) + 1,
    }


@given(st.integers(0, 60), st.integers(0, 60), st.integers(1, 9))
def test_rectangles_cover_a_chunk_in_order(start, length, width):
    pieces = rectangles(Chunk(start, start + length), width)
    covered = [
        s * width + t
        for prefixes, suffixes in pieces
        for s in range(*prefixes)
        for t in range(*suffixes)
    ]
    assert covered == list(range(start, start + length))


@pytest.mark.parametrize("modulus", [2, 5, 6, 8, 12])
def test_unit_orbits_are_ordered_and_reach_every_point(modulus):
    orbits = UnitOrbits(3, modulus)
    points = [orbits.point_at(i) for i in range(orbits.size)]
    assert points == sorted(set(points))
    units = [g for g in range(modulus) if gcd(g, modulus) == 1]
    assert (
        len({tuple(g * j % modulus for j in point) for point in points for g in units})
        == modulus**3
    )


@pytest.mark.parametrize("shifted", [False, True])
@pytest.mark.parametrize("before", [(), (RowClass(1, 3),)])
@pytest.mark.parametrize("arc", [0, 1, 3, 6])
def test_patches_hold_each_sorted_point_once(before, shifted, arc, monkeypatch):
    monkeypatch.setattr(partition, "SUFFIX_BLOCK", 4)
    classes = (*before, RowClass(4, 7, shifted))
    space = SortedPoints(classes, len(before), arc)
    points = [space.point_at(i) for i in range(space.size)]
    tiled = [
        patch.prefixes.point_at(prefix) + patch.suffixes.point_at(suffix)
        for chunk in even_chunks(space.size, 7)
        for patch, prefixes, suffixes in space.tiles(chunk)
        for prefix, suffix in product(range(*prefixes), range(*suffixes))
    ]
    assert tiled == points
    found = sorted(point[: len(before)] + tuple(sorted(point[len(before) :])) for point in points)
    assert found == [
        sum(pieces, ()) for pieces in product(*(listed(each.run()) for each in classes))
    ]


def test_what_an_index_means_never_changes():
    """Job folders of format 1 rely on these."""
    cut = SortedPoints([RowClass(11, 46, True)], 0, 23)
    assert cut.point_at(1_600_000_123) == (24, 29, 29, 29, 34, 41, 5, 8, 8, 9, 14)
    assert cut.point_at(1_234_567) == (23, 28, 28, 28, 32, 35, 36, 36, 36, 43, 43)
    blocks = SortedPoints([RowClass(1, 5), RowClass(1, 50), RowClass(2, 40)], 1, 0)
    assert blocks.point_at(100_001) == (2, 24, 13, 20)


def test_a_profile_shares_work_by_segments_of_any_size():
    profile = Profile([10, 10**400, 5], [1.0, 2.0, 1.0])
    assert profile.share(Chunk(0, 5)) == 0.125 and profile.share(Chunk(5, 10**400 + 15)) == 0.875
    assert profile.stop(0, 0.125) == 5 and profile.stop(0, 0.5) == 10 + 10**400 // 2
    assert profile.stop(3, 0.0) == 4 and profile.stop(3, 1.0) == 10**400 + 15
