"""The kernel's arrays, laid out and filled as `kernels/cones/layout.py` says."""

import random
from collections.abc import Iterable, Sequence
from itertools import accumulate

import numpy as np

from latdist.geometry.dictionary import Dictionary
from latdist.kernels.cones import layout as at
from latdist.kernels.loader import aligned_zeros
from latdist.methods.cones.cone import ExactCone, todd
from latdist.methods.cones.part import Rows
from latdist.primes import centred, root_of_unity

LIMIT = at.WORD_LIMIT
"""What counts as an overflow. Tests lower it."""
_HEADROOM_BITS = 12  # for other bases to have larger entries than the one that is loaded
_LEAST_LIMB_BITS = 4
_MOST_LIMB_BITS = 50


def lanes_for(primes: int) -> int:
    return -(-primes // at.WIDTH) * at.WIDTH


def region_sizes(
    d: int, count: int, lanes: int, leaf: int
) -> tuple[dict[int, int], dict[int, int]]:
    """Of `words` and of `reals`, for `count` inequalities and leaves up to this index."""
    words = {at.BASIS: d, at.OUTSIDE: count - d, at.DIRECTION: d}
    words |= dict.fromkeys((at.COLUMN, at.STOP, at.KEYS), count)
    words |= {at.FRAMES: at.MOST_DEPTH * (at.FRAME_HEAD + (d + 1) ** 2)}
    words |= {at.CHARACTERS: leaf * (d + 1), at.TABLE_AT: leaf + 1, at.HAS_TABLE: leaf + 1}
    rows = {at.PRIMES: 4, at.RECIPROCALS: d + 1, at.TODD: d + 1, at.RIGHT: count}
    rows |= {at.WEIGHTS: at.MOST_DEPTH * (d + 1), at.FRACTIONS: 4}
    reals = {field: height * lanes for field, height in rows.items()}
    return words, reals | {at.SCRATCH: at.WIDTH * (d + 2) ** 2, at.TALLY: at.WIDTH}


def table_sizes(d: int, lanes: int, order: int, leaf: int) -> dict[int, int]:
    return {index: index * (d + 2) * lanes for index in range(1, leaf + 1) if order % index == 0}


def bytes_needed(d: int, count: int, primes: int, order: int, leaf: int) -> int:
    lanes = lanes_for(primes)
    sizes = (*region_sizes(d, count, lanes, leaf), table_sizes(d, lanes, order, leaf))
    return 8 * (sum(sum(each.values()) for each in sizes) + (count + 1) * (d + at.WIDTH))


class Memory:
    def __init__(
        self, rows: Rows, direction: Sequence[int], primes: Sequence[int], order: int, leaf: int
    ) -> None:
        self._rows, self._direction, self._count = rows, direction, len(primes)
        d, lanes = len(direction), lanes_for(len(primes))
        self._primes = [*primes, *[primes[-1]] * (lanes - len(primes))]
        word_sizes, real_sizes = region_sizes(d, len(rows), lanes, leaf)
        tables = table_sizes(d, lanes, order, leaf)
        self._sizes = word_sizes | real_sizes
        self.words = words = np.zeros(at.FIELDS + sum(word_sizes.values()), np.int64)
        self.reals = aligned_zeros(sum(real_sizes.values()) + sum(tables.values()))
        self.tableau = np.zeros(1, np.int64)
        words[list(word_sizes)] = list(accumulate(word_sizes.values(), initial=at.FIELDS))[:-1]
        starts = list(accumulate([*real_sizes.values(), *tables.values()], initial=0))
        words[list(real_sizes)] = starts[: len(real_sizes)]
        self.region(at.TABLE_AT)[:] = -1
        self.region(at.TABLE_AT)[list(tables)] = starts[len(real_sizes) : -1]
        fields = (at.DIMENSION, at.OTHERS, at.LANES, at.LIMIT, at.LARGEST_LEAF, at.ORDER, at.DEPTH)
        words[list(fields)] = d, len(rows) - d, lanes, LIMIT, leaf, order, -1
        generator = random.Random(0)
        self.region(at.KEYS)[:] = [generator.getrandbits(63) for _ in rows]

        roots = [centred(root_of_unity(order, p), p) for p in self._primes]
        halves = [(1 << at.SPLIT_BITS) % p for p in self._primes]
        self.region(at.PRIMES)[:] = [*self._primes, *(1 / p for p in self._primes), *roots, *halves]
        steps = [(n, p) for n in range(1, d + 1) for p in self._primes]
        self.region(at.RECIPROCALS)[lanes:] = [pow(n, -1, p) for n, p in steps]
        self.region(at.TODD)[lanes:] = [todd(n, p) for n, p in steps]
        self.region(at.DIRECTION)[:] = direction
        self._set_residues(at.RIGHT, (row[-1] for row in rows))
        self._set_residues(at.FRACTIONS, (0, 1, 0, 1))

    def region(self, field: int) -> np.ndarray:
        start = self.words[field]
        return (self.words if field < at.PRIMES else self.reals)[start : start + self._sizes[field]]

    def _set_residues(self, field: int, numbers: Iterable[int]) -> None:
        residues = [number % prime for number in numbers for prime in self._primes]
        self.region(field)[: len(residues)] = residues

    def total(self) -> list[int]:
        """Of all cones that the kernel has finished, for each prime."""
        tops, bottoms = self.region(at.FRACTIONS).reshape(4, -1)[2:, : self._count].tolist()
        fractions = zip(tops, bottoms, self._primes)
        return [int(top) * pow(int(bottom), -1, p) % p for top, bottom, p in fractions]

    def load_basis(self, place: Dictionary) -> bool:
        """False if its entries do not fit. A long right-hand side is cut into limbs, each of which
        is a right-hand side of its own and so can be pivoted."""
        d, rows = place.dimension, [*place.slacks, *place.coordinates]
        right = [row[-1] for row in self._rows]
        largest = max(place.index, *(max(map(abs, row[:d])) for row in rows))
        if largest >= LIMIT:
            return False
        room = LIMIT.bit_length() - 1 - _HEADROOM_BITS
        bits = min(max(room - largest.bit_length(), _LEAST_LIMB_BITS), _MOST_LIMB_BITS)
        if max(abs(row[d]) for row in rows).bit_length() > room:
            rows = [row[:d] for row in rows]
            for shift in range(0, max(map(abs, right)).bit_length() + 1, bits):
                limbs = [(abs(b) >> shift) % (1 << bits) * (1 if b > 0 else -1) for b in right]
                inside = [limbs[k] for k in place.basis]
                own = [*(place.index * limbs[k] for k in place.outside), *[0] * d]
                for row, start in zip(rows, own):
                    row.append(start + sum(map(int.__mul__, row, inside)))
        width = len(rows[0])
        of_root = [row[d:] for k, row in zip(place.outside, rows) if k >= len(place.outside)]
        rows.append([*place.objective[:d], *map(sum, zip([0] * (width - d), *of_root))])
        if (size := max(place.index, *(max(map(abs, row)) for row in rows))) >= LIMIT:
            return False
        self.tableau = np.zeros((len(rows), lanes_for(width)), np.int64)
        self.tableau[:, :width] = rows
        fields = [at.LIMBS, at.LIMB_BITS, at.STRIDE, at.INDEX, at.SIZE]
        self.words[fields] = width - d, bits, lanes_for(width), place.index, size
        self.region(at.BASIS)[:], self.region(at.OUTSIDE)[:] = place.basis, place.outside
        self.region(at.COLUMN)[:] = -1
        self.region(at.COLUMN)[place.basis] = range(d)
        return True

    def load_cone(self, cone: ExactCone) -> bool:
        """False if it does not fit."""
        limit = min(LIMIT, at.CONE_LIMIT)
        if cone.index >= limit:
            return False
        entries = [entry for row in cone.lattice for entry in row] if cone.index > 1 else [0]
        if max(map(abs, entries)) >= limit:
            return False
        frame = [cone.index, cone.cone.sign, -1, *entries]
        self.region(at.FRAMES)[: len(frame)] = frame
        self._set_residues(at.WEIGHTS, cone.weights(self._direction))
        self.words[at.DEPTH] = 0
        return True
