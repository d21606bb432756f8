"""One level of the descent at a time."""

from collections.abc import Iterator
from math import gcd, lcm
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from latdist.geometry.lattices import integer_solutions
from latdist.geometry.many_rays import exactly, largest
from latdist.geometry.ranges import Range
from latdist.geometry.vectors import Rows
from latdist.jit.loader import kernel
from latdist.problems.points.chance import numbered
from latdist.support import pacing

_MOST_ROW_SIZE = 1 << 31
_LINES, _WORK_A_CALL = 1 << 15, 1 << 28
_FACE_BYTES = 400  # with its weight and the copies of merging, but without its mask
_NEXT, _WORK, _WORK_LIMIT = 8, 9, 10  # in the kernel's `sizes`


class Level(NamedTuple):
    """Faces of one dimension. The volume is Σ weight · volume(face), over a common denominator."""

    dimension: int
    faces: np.ndarray
    weights: np.ndarray

    def among(self, places: np.ndarray | slice) -> "Level":
        return Level(self.dimension, self.faces[places], self.weights[places])


class Faces:
    def __init__(self, points: Rows, rows: Rows) -> None:
        """A row is a form that is at least 0 on the points."""
        self._kernel = kernel("methods.cones.triangulation.descent.kernels.facets:facets")
        self._points, self._rows = np.array(points, object), np.array(rows, object)
        row_size = largest(abs(self._rows).sum(axis=1))
        bound = row_size * largest(self._points)
        self._points, self._rows = exactly(self._points, bound), exactly(self._rows, bound)
        is_on = np.vstack([self._rows @ self._points.T == 0, np.ones(len(points), bool)])
        self._of_row, self._on_rows = _packed(is_on), _packed(is_on[:-1].T)
        self._is_small = row_size < _MOST_ROW_SIZE
        self._words = self._rows.astype(np.int64) if self._is_small else np.zeros(1, np.int64)
        self._common = lcm(*(point[-1] for point in points))
        self._shares = np.array([self._common // point[-1] for point in points], object)
        self.work = self.exact_heights = self.lines = 0

    @property
    def top(self) -> Level:
        return Level(self._points.shape[1] - 1, self._on_rows[:1] * 0, np.ones(1, object))

    def most_faces(self, memory: int) -> int:
        """In one level, as each of those above it may be waiting."""
        each = _FACE_BYTES + 32 * self._on_rows.shape[1]
        return max(1, memory // (each * self._points.shape[1]))

    def volume(self, vertices: Level) -> mpq:
        shares = {mask.tobytes(): share for mask, share in zip(self._on_rows, self._shares)}
        total = sum(w * shares[face.tobytes()] for face, w in zip(vertices.faces, vertices.weights))
        return mpq(total, self._common ** self._points.shape[1])

    def below(self, level: Level, most: int) -> tuple[Level, Level]:
        """The facets of the first faces, until there are about `most`; and the faces left over."""
        found, size = [], 0
        for done, facets in self._facets(level):
            found.append(facets)
            if (size := size + len(facets.faces)) > 2 * most:
                found = [_merged(found)]
                if (size := len(found[0].faces)) > most:
                    return found[0], level.among(slice(done, None))
        return _merged(found), level.among(slice(0))

    def _facets(self, level: Level) -> Iterator[tuple[int, Level]]:
        (rows, size), words = self._rows.shape, self._on_rows.shape[1]
        out = np.empty((min(_LINES, rows * len(level.faces)) + rows, 4 + words), np.int64)
        scratch = np.empty(self._of_row.shape[1] + rows * (1 + words) + size * (size + 1), np.int64)
        shape = len(level.faces), rows, size, words, self._of_row.shape[1], len(out)
        sizes = np.array([*shape, level.dimension + 1, self._is_small, 0, 0, _WORK_A_CALL])
        arrays = np.ascontiguousarray(level.faces), self._on_rows, self._of_row, self._words
        while sizes[_NEXT] < len(level.faces):
            pacing.current().check()
            lines = out[: int(self._kernel(sizes, *arrays, scratch, out))]
            self.work, self.lines, sizes[_WORK] = (
                self.work + int(sizes[_WORK]),
                self.lines + len(lines),
                0,
            )
            faces, apexes, own, divisors = lines[:, :4].T
            if not divisors.all():
                divisors = np.array(
                    [
                        n or self._divisor(level.faces[f], row)
                        for f, _, row, n in lines[:, :4].tolist()
                    ],
                    object,
                )
            heights = (self._rows[own] * self._points[apexes]).sum(axis=1) // divisors
            weights = level.weights[faces] * heights.astype(object) * self._shares[apexes]
            yield int(sizes[_NEXT]), Level(level.dimension - 1, lines[:, 4:].copy(), weights)

    def _divisor(self, face: np.ndarray, row: int) -> int:
        """In integers of any size."""
        self.exact_heights += 1
        is_on = np.unpackbits(face.astype("<i8").view(np.uint8), bitorder="little")
        tight = [
            Range(tuple(enumerate(r)), 0, 0) for r in self._rows[np.flatnonzero(is_on)].tolist()
        ]
        _, basis = integer_solutions(tight, self._rows.shape[1])
        return gcd(*(sum(map(int.__mul__, vector, self._rows[row].tolist())) for vector in basis))


def facets_among(rows: Rows, points: Rows) -> Rows:
    """Without the rows whose points all lie on a row that has more."""
    forms, vectors = np.array(rows, object), np.array(points, object)
    bound = largest(abs(forms).sum(axis=1)) * largest(vectors)
    is_on = _packed(exactly(forms, bound) @ exactly(vectors, bound).T == 0)
    return tuple(
        row
        for row, own in zip(rows, is_on)
        if not (~(own & ~is_on).any(axis=1) & (own != is_on).any(axis=1)).any()
    )


def _packed(bits: np.ndarray) -> np.ndarray:
    padded = np.pad(bits, ((0, 0), (0, -bits.shape[1] % 64)))
    packed = np.packbits(np.ascontiguousarray(padded), axis=1, bitorder="little")
    return packed.view("<i8").astype(np.int64)


def _merged(levels: list[Level]) -> Level:
    faces, numbers = numbered(np.concatenate([level.faces for level in levels]))
    weights = np.zeros(len(faces), object)
    np.add.at(weights, numbers, np.concatenate([level.weights for level in levels]))
    return Level(levels[0].dimension, faces, weights)
