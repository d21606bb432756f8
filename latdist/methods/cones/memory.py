"""The kernel's arrays, laid out and filled as `kernels/layout.py` says."""

import random
from collections.abc import Iterable, Sequence
from itertools import islice
from math import prod
from typing import NamedTuple

import numpy as np

from latdist.geometry.dictionary import Dictionary
from latdist.geometry.primes import centred, root_of_unity
from latdist.geometry.vectors import Rows
from latdist.jit.loader import aligned_zeros
from latdist.merge import chinese_remainder
from latdist.methods.cones.cone import ExactCone, todd
from latdist.methods.cones.kernels import layout as at

LIMIT = at.WORD_LIMIT
"""What counts as an overflow. Tests lower it."""
_HEADROOM_BITS = 12  # for other bases to have larger entries than the one that is loaded
_LEAST_LIMB_BITS = 4
_SERIES_CLASSES = 8  # the largest index that a series leaves unsplit, as a multiple of `leaf`
_MOST_LIMB_BITS = 50


def lanes_for(primes: int) -> int:
    return -(-primes // at.WIDTH) * at.WIDTH


class KernelSetting(NamedTuple):
    rows: Rows
    direction: tuple[int, ...]
    primes: tuple[int, ...]
    order: int
    leaf: int
    """The largest order of roots of unity; for a volume, the largest denominator."""
    goal: int = at.COUNT

    @property
    def lanes(self) -> int:
        return lanes_for(len(self.primes) or 1)

    @property
    def leaves(self) -> list[int]:
        """The exponents that get a table: the divisors of the order, up to `leaf`."""
        indices = range(1, 0 if self.goal == at.VOLUME else self.leaf + 1)
        return [index for index in indices if self.order % index == 0]

    @property
    def most_classes(self) -> int:
        """The largest index that is not split. A series has a higher one, since it would have to
        split the cone again for each residue of the dilation."""
        return {at.COUNT: self.leaf, at.WAVES: _SERIES_CLASSES * self.leaf}.get(self.goal, 0)

    def sizes(self) -> dict[int, int]:
        """The length of each region, in words or doubles."""
        d, count, lanes, leaves = len(self.direction), len(self.rows), self.lanes, self.leaves
        slots, depth = (1 + sum(leaves)) * (self.goal == at.WAVES), at.MOST_DEPTH if leaves else 1
        words = {
            at.BASIS: d,
            at.OUTSIDE: count - d,
            at.FALLING: count - d,
            at.PRODUCTS: lanes_for(d),
        }
        words |= dict.fromkeys((at.DIRECTION, at.SORTED), d)
        words |= dict.fromkeys((at.COLUMN, at.STOP, at.KEYS), count)
        words |= dict.fromkeys(
            (at.TABLE_AT, at.HAS_TABLE, at.FIRST_SLOT), len(leaves) and self.leaf + 1
        )
        words |= {at.FRAMES: depth * (at.FRAME_HEAD + (d + 1) ** 2), at.PERIODS: self.leaf + 1}
        words |= {
            at.CHARACTERS: self.most_classes * (d + 1),
            at.LENGTHS: slots * lanes // at.WIDTH,
        }
        rows = {
            at.PRIMES: 4,
            at.RECIPROCALS: d + 1,
            at.TODD: d + 1,
            at.RIGHT: count,
            at.FRACTIONS: 4,
        }
        rows |= {
            at.WEIGHTS: depth * (d + 2),
            at.SLOTS: slots * (d + 2),
            at.TABLES: sum(leaves) * (d + 2),
        }
        reals = {field: height * lanes for field, height in rows.items()}
        return words | reals | {at.SCRATCH: at.WIDTH * (d + 2) ** 2, at.TALLY: at.WIDTH}

    @property
    def bytes(self) -> int:
        tableau = (len(self.rows) + 1) * (len(self.direction) + at.WIDTH)
        return 8 * (sum(self.sizes().values()) + tableau)


class Memory:
    def __init__(self, setting: KernelSetting) -> None:
        rows, d, lanes = setting.rows, len(setting.direction), setting.lanes
        self._setting, self._rows, self._sizes = setting, rows, setting.sizes()
        self._primes = [*setting.primes, *[(setting.primes or (3,))[-1]] * lanes][:lanes]
        self.modulus = prod(setting.primes)
        ends = [at.FIELDS, 0]  # of `words` and of `reals`
        starts = {}
        for field, size in self._sizes.items():
            starts[field] = ends[field >= at.PRIMES]
            ends[field >= at.PRIMES] += size
        self.words, self.reals = np.zeros(ends[0], np.int64), aligned_zeros(ends[1])
        self.tableau = np.zeros(1, np.int64)
        fields = {at.DIMENSION: d, at.OTHERS: len(rows) - d, at.LANES: lanes, at.LIMIT: LIMIT}
        fields |= {at.LARGEST_TABLE: setting.leaf, at.ORDER: setting.order, at.GOAL: setting.goal}
        fields |= {at.MOST_CLASSES: setting.most_classes, at.DEPTH: -1, **starts}
        self.words[list(fields)] = list(fields.values())
        generator = random.Random(0)
        self.region(at.KEYS)[:] = [generator.getrandbits(63) for _ in rows]
        self.region(at.DIRECTION)[:] = setting.direction

        roots = [centred(root_of_unity(setting.order, p), p) for p in self._primes]
        halves = [(1 << at.SPLIT_BITS) % p for p in self._primes]
        self.region(at.PRIMES)[:] = [*self._primes, *(1 / p for p in self._primes), *roots, *halves]
        self._set_residues(at.RIGHT, (row[-1] for row in rows))
        self._set_residues(at.FRACTIONS, (0, 1, 0, 1))
        if leaves := setting.leaves:
            before = np.cumsum([0, *leaves[:-1]])
            self.region(at.TABLE_AT)[:] = -1
            self.region(at.TABLE_AT)[leaves] = starts[at.TABLES] + before * (d + 2) * lanes
            self.region(at.FIRST_SLOT)[leaves] = 1 + before
            steps = [(n, p) for n in range(1, d + 1) for p in self._primes]
            self.region(at.RECIPROCALS)[lanes:] = [pow(n, -1, p) for n, p in steps]
            self.region(at.TODD)[lanes:] = [todd(n, p) for n, p in steps]

    def region(self, field: int) -> np.ndarray:
        start = self.words[field]
        return (self.words if field < at.PRIMES else self.reals)[start : start + self._sizes[field]]

    def _set_residues(self, field: int, numbers: Iterable[int]) -> None:
        residues = [number % prime for number in numbers for prime in self._primes]
        self.region(field)[: len(residues)] = residues

    def total(self) -> list[int]:
        """Of all cones that the kernel has finished, for each prime."""
        tops, bottoms = self.region(at.FRACTIONS).reshape(4, -1)[2:].tolist()
        fractions = zip(tops, bottoms, self._setting.primes)
        return [int(top) * pow(int(bottom), -1, p) % p for top, bottom, p in fractions]

    def combined(self, residues: Iterable[int]) -> int:
        """The Chinese remainder of a residue for each prime. Lanes past the last are padding."""
        primes = self._setting.primes
        return chinese_remainder(list(islice(residues, len(primes))), primes) % self.modulus

    def take_slot(self, slot: int) -> list[int] | None:
        """Empty the slot and return its coefficients; None if its denominator is 0 mod a prime."""
        vectors, height = self._setting.lanes // at.WIDTH, len(self._setting.direction) + 2
        lengths = self.region(at.LENGTHS).reshape(-1, vectors)[slot]
        if not lengths[0]:
            return []
        cells = self.region(at.SLOTS).reshape(-1, vectors, height, at.WIDTH)[slot]
        rows = np.hstack(list(cells))[: lengths[0] + 1].astype(np.int64).tolist()
        lengths[:] = cells[:] = 0
        if not all(rows[0]):
            return None
        inverse = self.combined(pow(a, -1, p) for a, p in zip(rows[0], self._primes))
        return [self.combined(row) * inverse % self.modulus for row in rows[1:]]

    def load_basis(self, place: Dictionary) -> bool:
        """Fill the tableau; False if its entries do not fit. A long b is cut into limbs. Pivoting
        is linear in b, so each limb can be a column of its own."""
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
        self.region(at.COLUMN)[:], self.region(at.SORTED)[:] = -1, np.argsort(place.basis)
        self.region(at.COLUMN)[place.basis] = range(d)
        return True

    def load_cone(self, cone: ExactCone, move: Sequence[int] = ()) -> bool:
        """Put the cone in frame 0; False if it does not fit. For a series, `move` is the integer
        vector by whose multiples its apex moves."""
        limit = min(LIMIT, at.CONE_LIMIT)
        if cone.index >= limit:
            return False
        entries = [entry for row in cone.lattice for entry in row] if cone.index > 1 else [0]
        if max(map(abs, entries)) >= limit:
            return False
        frame = [cone.index, cone.cone.sign, -1, 0, *entries]
        self.region(at.FRAMES)[: len(frame)] = frame
        direction = self._setting.direction
        slope = cone.index * sum(map(int.__mul__, direction, move))
        self._set_residues(at.WEIGHTS, (*cone.weights(direction), slope))
        self.words[at.DEPTH] = 0
        return True
