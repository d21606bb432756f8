"""The points of a sum in lexicographic order: index ↔ point, and ranges of indices.

That is ranking and unranking. Nothing here lists points or has a fixed width, so 10^30 points cost
what ten do. Job folders store ranges of indices, so the orders defined here can never change.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import accumulate
from math import comb, prod
from typing import NamedTuple

from latdist.support.divisors import divisors

Point = tuple[int, ...]

SUFFIX_BLOCK = 1024  # suffixes; it is part of the order of SortedPoints


class Chunk(NamedTuple):
    """The indices start ≤ i < stop."""

    start: int
    stop: int


def even_chunk(size: int, count: int, index: int) -> Chunk:
    """The chunk that holds the index, when range(size) is cut into at most `count` chunks whose
    lengths differ by at most 1."""
    count = min(count, size)
    number = -(-(index + 1) * count // size)
    return Chunk(size * (number - 1) // count, size * number // count)


class Segments:
    """Index ranges of the given sizes, laid end to end."""

    def __init__(self, sizes: Sequence[int]) -> None:
        self.starts = [0, *accumulate(sizes)]
        self.size = self.starts[-1]

    def locate(self, index: int) -> tuple[int, int]:
        """The segment that holds an index, and the index within it."""
        segment = bisect_right(self.starts, index) - 1
        return segment, index - self.starts[segment]

    def overlap(self, chunk: Chunk) -> Iterator[tuple[int, Chunk]]:
        """Each segment that the chunk meets, with the indices met, counted within it."""
        start = chunk.start
        while start < chunk.stop:
            segment, offset = self.locate(start)
            length = min(chunk.stop, self.starts[segment + 1]) - start
            yield segment, Chunk(offset, offset + length)
            start += length


class Profile:
    """Work that is spread evenly within each of some segments of indices. For estimates only."""

    def __init__(self, sizes: Sequence[int], weights: Sequence[float]) -> None:
        self._segments, total = Segments(sizes), sum(weights)
        self._shares = [weight / total for weight in weights]

    def share(self, chunk: Chunk) -> float:
        """The chunk's share of all the work."""
        starts = self._segments.starts
        return sum(
            self._shares[k] * ((stop - start) / (starts[k + 1] - starts[k]))
            for k, (start, stop) in self._segments.overlap(chunk)
        )

    def stop(self, start: int, share: float) -> int:
        """The end of the shortest nonempty chunk from `start` that has this share of the work."""
        starts = self._segments.starts
        for k, (offset, size) in self._segments.overlap(Chunk(start, starts[-1])):
            if share < (left := self._shares[k] * ((size - offset) / size)):
                numerator, denominator = (share / self._shares[k]).as_integer_ratio()
                return starts[k] + min(size, offset + max(1, -(-size * numerator // denominator)))
            share -= left
        return starts[-1]


@dataclass(frozen=True)
class Run:
    """The points low ≤ j_1 ≤ … ≤ j_length < high; with a residue, those with Σ j ≡ it."""

    length: int
    low: int
    high: int
    modulus: int
    residue: int | None = None

    @cached_property
    def size(self) -> int:
        return self._count(self.length, self.low, self.residue or 0)

    def _count(self, length: int, low: int, residue: int) -> int:
        if self.residue is None:
            return comb(self.high - low + length - 1, length) if length else 1
        return _sums_of_sorted(self.high, self.modulus, length).count(low, residue)

    def point_at(self, index: int) -> Point:
        point: list[int] = []
        low, residue = self.low, self.residue or 0
        for length in range(self.length, 0, -1):
            # `left` points are at or after the wanted one. Its next coordinate is the greatest
            # lower limit that still admits so many.
            left = self._count(length, low, residue) - index
            high = self.high
            while high - low > 1:
                middle = (low + high) // 2
                if self._count(length, middle, residue) >= left:
                    low = middle
                else:
                    high = middle
            index = self._count(length, low, residue) - left
            point.append(low)
            residue -= low
        return tuple(point)


class _SumCounts:
    """How many sorted points in [low, high) have each sum mod N, for every low.

    The N counts are packed in one integer, so that adding a value to every point is a rotation.
    A count is at most comb(high + length, length), which fixes the width of a field.
    """

    def __init__(self, high: int, modulus: int, length: int) -> None:
        self.modulus = modulus
        self.width = comb(high + length, length).bit_length()
        whole = self.width * modulus
        self.packed = [1] * (high + 1)
        for _ in range(length):
            shorter, self.packed = self.packed, [0] * (high + 1)
            for low in reversed(range(high)):
                moved = shorter[low] << (self.width * low)
                rotated = (moved & ((1 << whole) - 1)) | (moved >> whole)
                self.packed[low] = self.packed[low + 1] + rotated

    def count(self, low: int, residue: int) -> int:
        field = self.packed[low] >> (self.width * (residue % self.modulus))
        return field & ((1 << self.width) - 1)


_sums_of_sorted = lru_cache(maxsize=128)(_SumCounts)


@dataclass(frozen=True)
class Grid:
    """The product of runs, in lexicographic order. Runs of length 1 make a plain box."""

    runs: tuple[Run, ...]

    @staticmethod
    def box(sides: Sequence[int]) -> "Grid":
        return Grid(tuple(Run(1, 0, side, side) for side in sides))

    @cached_property
    def size(self) -> int:
        return prod(run.size for run in self.runs)

    @cached_property
    def length(self) -> int:
        return sum(run.length for run in self.runs)

    def point_at(self, index: int) -> Point:
        pieces = []
        for run in reversed(self.runs):
            index, digit = divmod(index, run.size)
            pieces.append(run.point_at(digit))
        return tuple(value for piece in reversed(pieces) for value in piece)


class Patch(NamedTuple):
    """Every prefix (leading coordinates) followed by every suffix (the rest)."""

    prefixes: Grid
    suffixes: Grid


def rectangles(chunk: Chunk, suffixes: int) -> Iterator[tuple[Chunk, Chunk]]:
    """A chunk of a patch as at most three products (prefixes, suffixes)."""
    start = chunk.start
    while start < chunk.stop:
        prefix, suffix = divmod(start, suffixes)
        whole = (chunk.stop - start) // suffixes
        if suffix == 0 and whole:
            yield Chunk(prefix, prefix + whole), Chunk(0, suffixes)
            start += whole * suffixes
        else:
            length = min(suffixes - suffix, chunk.stop - start)
            yield Chunk(prefix, prefix + 1), Chunk(suffix, suffix + length)
            start += length


class RowClass(NamedTuple):
    """Interchangeable summed rows. If `shifted`, only the points with Σ j ≡ 0 are visited."""

    length: int
    modulus: int
    shifted: bool = False

    @property
    def size(self) -> int:
        # A shifted class has length coprime to N, so its sums are spread evenly over the residues.
        every = comb(self.modulus + self.length - 1, self.length)
        return every // self.modulus if self.shifted else every

    def run(self) -> Run:
        return Run(self.length, 0, self.modulus, self.modulus, 0 if self.shifted else None)


class SortedPoints:
    """The points that are sorted within each class of rows, patch after patch.

    Classes before `split` make the prefixes, the others the suffixes, in one patch. Its order is
    lexicographic for each SUFFIX_BLOCK suffixes in turn, so that a short chunk still has many
    prefixes.

    With `arc` > 0, class `split` is shared: its values below `arc` go to the prefix. There is
    then a patch for each number of such values and, in a shifted class, each residue of their sum.
    If that class is the first, the prefix takes whichever side of `arc` has more coordinates.
    """

    def __init__(self, classes: Sequence[RowClass], split: int, arc: int) -> None:
        runs = tuple(row_class.run() for row_class in classes)
        if not arc:
            self.patches = [Patch(Grid(runs[:split]), Grid(runs[split:]))]
        else:
            self.patches = [
                Patch(Grid((*runs[:split], prefix)), Grid((suffix, *runs[split + 1 :])))
                for prefix, suffix in _halves(classes[split], arc, longer_first=split == 0)
            ]
        self.segments = Segments(
            [prefixes.size * suffixes.size for prefixes, suffixes in self.patches]
        )
        self.size = self.segments.size

    def _block(self, index: int) -> tuple[Patch, Chunk, Chunk]:
        """The patch of an index, the suffixes of its block, and all the indices of that block."""
        number, offset = self.segments.locate(index)
        patch = self.patches[number]
        first = offset // (patch.prefixes.size * SUFFIX_BLOCK) * SUFFIX_BLOCK
        suffixes = Chunk(first, min(first + SUFFIX_BLOCK, patch.suffixes.size))
        start = self.segments.starts[number]
        return (
            patch,
            suffixes,
            Chunk(*(start + patch.prefixes.size * suffix for suffix in suffixes)),
        )

    def tiles(self, chunk: Chunk) -> Iterator[tuple[Patch, Chunk, Chunk]]:
        """The chunk as products (patch, prefixes, suffixes)."""
        start = chunk.start
        while start < chunk.stop:
            patch, (first, last), block = self._block(start)
            within = Chunk(start - block.start, min(chunk.stop, block.stop) - block.start)
            for prefixes, suffixes in rectangles(within, last - first):
                yield patch, prefixes, Chunk(first + suffixes.start, first + suffixes.stop)
            start = block.stop

    def point_at(self, index: int) -> Point:
        ((patch, prefixes, suffixes),) = self.tiles(Chunk(index, index + 1))
        return patch.prefixes.point_at(prefixes.start) + patch.suffixes.point_at(suffixes.start)

    def round_up(self, index: int, prefixes: int) -> int:
        """The first index from this one on that ends its block, or follows a multiple of `prefixes`
        whole prefixes within it."""
        if index >= self.size:
            return self.size
        _, (first, last), block = self._block(index)
        return min(index + (block.start - index) % (prefixes * (last - first)), block.stop)


def _halves(row_class: RowClass, arc: int, longer_first: bool) -> Iterator[tuple[Run, Run]]:
    length, modulus, shifted = row_class
    residues = [(r, -r % modulus) for r in range(modulus)] if shifted else [(None, None)]
    for below in range(length + 1):
        for left, right in residues:
            low = Run(below, 0, arc, modulus, left)
            high = Run(length - below, arc, modulus, modulus, right)
            yield (high, low) if longer_first and high.length > low.length else (low, high)


class UnitOrbits:
    """Representatives of {0..N−1}^k under the units mod N, in lexicographic order.

    They are 0 and the points whose first nonzero coordinate divides N; for a composite N, an orbit
    can have several. The first segment is the point 0. Each other is one of the `heads`, so many
    zeros and then that divisor, followed by every tail.
    """

    def __init__(self, length: int, modulus: int) -> None:
        self.length, self.modulus = length, modulus
        proper = divisors(modulus)[:-1]
        self.heads: list[tuple[int, int]] = [(length - 1, 0)]
        self.heads += [(zeros, d) for zeros in reversed(range(length)) for d in proper]
        self.segments = Segments([modulus ** (length - 1 - zeros) for zeros, _ in self.heads])
        self.size = self.segments.size

    def grid(self, segment: int) -> Grid:
        zeros, divisor = self.heads[segment]
        head = ([0] * zeros + [divisor])[: self.length]
        fixed = tuple(Run(1, value, value + 1, self.modulus) for value in head)
        return Grid(fixed + Grid.box([self.modulus] * (self.length - len(head))).runs)

    def point_at(self, index: int) -> Point:
        segment, offset = self.segments.locate(index)
        return self.grid(segment).point_at(offset)
