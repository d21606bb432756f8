"""Drive the triangulation's kernel, and take over the simplices that it cannot."""

import random
from collections import Counter
from collections.abc import Sequence
from functools import cache
from math import comb, factorial, prod

import numpy as np
from flint import fmpq, fmpz_mat
from gmpy2 import mpq

from latdist.errors import InputError
from latdist.geometry.dictionary import Dictionary, adjugate
from latdist.geometry.lattices import rows_of
from latdist.geometry.vectors import Rows
from latdist.jit.loader import Kernel, kernel
from latdist.merge import Tally
from latdist.methods.cones.fractions import PairwiseSum
from latdist.methods.cones.kernels import layout as cones
from latdist.methods.cones.memory import KernelSetting
from latdist.methods.cones.part import Cone
from latdist.methods.cones.triangulation.kernels import layout as at
from latdist.methods.cones.walker import Walker
from latdist.plans import PartSum

LEAF_INDEX = 96
"""The largest index at which splitting stops. Tests lower it."""
_MOST_SLOTS, _MOST_TABLE_WORDS = 1 << 12, 1 << 21


def as_inequalities(points: Rows) -> Rows:
    """g·y ≥ 0 for each generator."""
    return tuple((*(-a for a in point), 0) for point in points)


class SimplexWalker(Walker):
    """The last points must be independent. With `largest_listed` it sums a series, and splits any
    simplex of a larger index; without, a volume."""

    def __init__(self, points: Rows, largest_listed: int = 0) -> None:
        self._points, self._size = points, len(points[0])
        super().__init__(
            KernelSetting(as_inequalities(points), (0,) * self._size, (), 1, 0, cones.SIMPLICES)
        )
        size, self._is_series = self._size, bool(largest_listed)
        self._degrees = sorted({point[-1] for point in points})
        self._classes = list(
            map({q: k for k, q in enumerate(self._degrees)}.__getitem__, (p[-1] for p in points))
        )
        longest = sum(sorted(point[-1] for point in points)[-size:]) + 1 if largest_listed else 2
        width = size + 1 + longest
        slots = min(_MOST_SLOTS, _MOST_TABLE_WORDS // width + 1) if len(self._degrees) > 1 else 1
        self._lengths = {
            at.CLASSES: len(points),
            at.DEGREES: len(self._degrees),
            at.OWN: size,
            at.EXCLUDED: size,
            at.GENERATORS: 2 * size * size,
            at.COUNTERS: 5 * size,
            at.BY_LENGTH: 64,
            at.TABLE: slots * width,
            at.FRAMES: self._is_series
            * (cones.MOST_DEPTH + 1)
            * (cones.FRAME_HEAD + size * (size + 2)),
            at.POINTS: (LEAF_INDEX + 1) * size,
            at.SERIES: 5 * size,
        }
        ends = np.cumsum([at.FIELDS, *self._lengths.values()])
        self._simplex = np.zeros(ends[-1], np.int64)
        self._simplex[: at.FIELDS] = (
            self._is_series,
            largest_listed,
            slots,
            width,
            0,
            LEAF_INDEX,
            -1,
            *ends[:-1],
        )
        self._part(at.CLASSES)[:] = self._classes
        if largest_listed:
            self._part(at.DEGREES)[:] = self._degrees
        self._scratch = np.zeros(2 * size * (size + 1))
        self._sums: Counter[tuple[int, ...]] = Counter()
        self._long_indices: Counter[int] = Counter()

    def _load_kernel(self) -> Kernel:
        return kernel("methods.cones.triangulation.kernels.entry:simplices")

    def _part(self, field: int) -> np.ndarray:
        return self._simplex[self._simplex[field] :][: self._lengths[field]]

    @property
    def index_lengths(self) -> Counter[int]:
        """For a volume: how many of its simplices' indices have had each bit length."""
        return self._long_indices + Counter(dict(enumerate(self._part(at.BY_LENGTH).tolist())))

    def total(self) -> PartSum:
        """The volume; or for a series, the points under their generators' degrees and their own."""
        slots = self._part(at.TABLE).reshape(self._simplex[at.SLOTS], -1)
        for slot in np.flatnonzero(slots[:, self._size]).tolist():
            self._empty(slot)
        if self._is_series:
            return (Tally(self._sums),)
        return (PairwiseSum(mpq(indices, prod(own)) for own, indices in self._sums.items()).total,)

    def leave_all_to_python(self) -> None:
        """Have `add` called for every simplex."""
        self._simplex[at.IS_SERIES], self._simplex[at.LARGEST_LISTED] = 1, 0

    @property
    def index(self) -> int:
        return self._exact.index if self._exact else int(self._words[cones.INDEX])

    def _empty(self, number: int) -> None:
        slot = self._part(at.TABLE).reshape(self._simplex[at.SLOTS], -1)[number]
        key, tally = (
            tuple(map(self._degrees.__getitem__, slot[: self._size].tolist())),
            slot[self._size + 1 :],
        )
        if self._is_series:
            for degree in np.flatnonzero(tally).tolist():
                self._sums[*key, degree] += int(tally[degree])
        else:
            self._sums[key] += int(tally[0]) + (int(tally[1]) << 31)
        slot[:] = 0

    def _run(self, command: int) -> int:
        arrays = self._words, self._scratch, self._memory.tableau, self._out, self._alarm
        while (outcome := int(self._kernel(command, *arrays, self._simplex))) in _INTERRUPTIONS:
            if outcome == at.SLOT_TAKEN:
                self._empty(self._simplex[at.SLOT])
            self._alarm[0] = 0
            self._pacer.check()
        return outcome

    def _dictionary(self, steps: float = 1) -> Dictionary:
        if self._exact is None or not self._exact.is_open:
            return super()._dictionary(steps)
        self._pacer.check()
        self.steps_taken += steps
        return self._exact

    def add(self, cone: Cone) -> None:
        """The current simplex, which the kernel has left alone."""
        own = [self._points[k] for k in self.basis]
        if not self._is_series:
            self._sums[tuple(sorted(point[-1] for point in own))] += self.index
            self._long_indices[self.index.bit_length()] += 1
            return
        index, inverse = adjugate(own)
        units, root = rows_of(inverse), self._points[-self._size :]
        generic = [list(map(sum, zip(*root))), *root]
        excluded = [
            next(filter(None, (sum(map(int.__mul__, point, column)) for point in generic))) < 0
            for column in zip(*units)
        ]
        if index <= self._simplex[at.LARGEST_LISTED]:
            self._part(at.OWN)[:] = [self._classes[k] for k in self.basis]
            self._part(at.GENERATORS)[: self._size**2] = [a % index for row in units for a in row]
            self._part(at.EXCLUDED)[:], self._out[0] = excluded, index
            self._run(at.LIST)
        elif self._degrees == [1] and index < cones.CONE_LIMIT:
            for degree, points in enumerate(self._h_star(units, index, excluded)):
                self._sums[*[1] * self._size, degree] += points
        else:
            raise InputError("the plan is not valid: a simplex's index is past its bound")

    def _h_star(self, units: list[list[int]], index: int, excluded: Sequence[bool]) -> list[int]:
        """From its Ehrhart polynomial modulo the prime, which exceeds the index that they add up
        to. By Brion's theorem, a vertex v adds the constant term of exp(τ t λ·v) times its
        cone's."""
        d, generator = self._size - 1, random.Random(index)
        while True:  # until no generator of a leaf has weight 0, which is all but certain
            heights = [generator.randrange(at.PRIME) for _ in excluded]
            poles = [self._poles(units, index, excluded, heights, v) for v in range(d + 1)]
            if all(poles):
                break
        values = [
            sum(
                own[d - k] * pow(t * height, k, at.PRIME) * pow(factorial(k), -1, at.PRIME)
                for own, height in zip(poles, heights)
                for k in range(d + 1)
            )
            for t in range(d + 1)
        ]
        signed = [(-1) ** j * comb(d + 1, j) for j in range(d + 1)]
        return [sum(map(int.__mul__, signed, values[k::-1])) % at.PRIME for k in range(d + 1)]

    def _poles(
        self,
        units: list[list[int]],
        index: int,
        excluded: Sequence[bool],
        heights: list[int],
        vertex: int,
    ) -> list[int]:
        """The coefficients of τ^−d … τ^0 for a vertex's cone; none if a weight is 0. The points of
        degree 0 are spanned by all unit vectors but the last."""
        d, others = self._size - 1, [j for j in range(self._size) if j != vertex]
        basis = rows_of(fmpz_mat([[row[j] for j in others] for row in units[:d]]).lll())
        if max(abs(a) for row in basis for a in row) >= cones.CONE_LIMIT:
            basis = rows_of(fmpz_mat(basis).hnf())  # whose entries are at most the index
        frame = [index, 1, -1, 0, *(a for row in basis for a in (*row, 0)), *[0] * (d + 1)]
        frame += [(heights[j] - heights[vertex]) % at.PRIME for j in others]
        frame += [excluded[j] for j in others]
        self._part(at.FRAMES)[: len(frame)], self._simplex[at.DEPTH] = frame, 0
        (series := self._part(at.SERIES))[: 3 * (d + 1)] = *_constants(d), *[0] * (d + 1)
        return series[2 * (d + 1) :][: d + 1].tolist() if self._run(at.SPLIT) == cones.DONE else []


_INTERRUPTIONS = cones.PAUSED, at.SLOT_TAKEN


@cache
def _constants(d: int) -> list[int]:
    """The coefficients of x / (e^x − 1) and then of e^x, modulo the prime."""
    fractions = [fmpq.bernoulli(k) / factorial(k) for k in range(d + 1)]
    fractions += (fmpq(1, factorial(k)) for k in range(d + 1))
    return [int(each.p) * pow(int(each.q), -1, at.PRIME) % at.PRIME for each in fractions]
