"""Σ term(j) over a range of {0,1}^k, modulo primes, on the Gray-code kernel.

A range of indices is not a stretch of the Gray code. But it is a union of at most 2k aligned
subcubes, and each of those can be walked in Gray-code order.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from latdist.geometry.primes import centred
from latdist.jit.loader import aligned_zeros, kernel
from latdist.methods.fourier.kernels.opcodes import LANES
from latdist.methods.fourier.machine.glynn_forms import glynn_program, table_of
from latdist.methods.fourier.machine.terms import Terms
from latdist.partition import Chunk, rectangles
from latdist.support import pacing

_LANE_BITS = LANES.bit_length() - 1
_MAX_CUBE_BITS = 20  # log2 of the steps in one call of the kernel
_CUBE_WORK = 1 << 26  # vector operations: about a second, after which the chunk can be stopped
_LANE_SIGNS = np.array(
    [[(-1.0) ** (mask & lane).bit_count() for lane in range(LANES)] for mask in range(LANES)]
)


class GlynnRunner:
    def __init__(self, terms: Terms) -> None:
        program = glynn_program(terms.blocks, terms.y)
        assert program is not None
        self._tabulated = [block for _, block in program.tabulated]
        forms = [form for group in program.groups for form in group]
        forms += [form for form, _ in program.tabulated]
        self._form_count = len(forms)

        # Terms that agree outside the lanes always flip together, so they become one vector.
        patterns: dict[tuple[int, int], np.ndarray] = {}
        for index, form in enumerate(forms):
            for mask, weight in form:
                key = (index, mask >> _LANE_BITS)
                patterns[key] = patterns.get(key, 0.0) + weight * _LANE_SIGNS[mask % LANES]
        self._masks = [mask for _, mask in patterns]
        self._term_forms = _words([index for index, _ in patterns])
        self._patterns = aligned_zeros(len(patterns) * LANES).reshape(-1, LANES)
        self._patterns[:] = list(patterns.values())

        flips = [
            [term for term, mask in enumerate(self._masks) if mask >> bit & 1]
            for bit in range(_MAX_CUBE_BITS)
        ]
        self._flip_starts = _words([0, *accumulate(map(len, flips))])
        self._flips = _words([term for terms_of_bit in flips for term in terms_of_bit])
        self._group_ends = _words(list(accumulate(map(len, program.groups))))
        sizes = [len(block.factors) for block in self._tabulated]
        starts = accumulate((2 * size + 1 for size in sizes), initial=0)
        self._table_centres = _words([start + size for start, size in zip(starts, sizes)])
        self._tables: dict[int, list[int]] = {}

    def _table(self, prime: int) -> list[int]:
        """The tabulated blocks' values, end to end, each by L = −m, …, m."""
        if prime not in self._tables:
            table: list[int] = []
            for block in self._tabulated:
                values = [0] * (2 * len(block.factors) + 1)
                values[::-2] = [centred(value, prime) for value in table_of(block, prime)]
                table += values
            self._tables[prime] = table
        return self._tables[prime]

    def residues(self, chunk: Chunk, primes: Sequence[int]) -> list[int]:
        tables = np.array([self._table(prime) for prime in primes], np.float64)
        prime_words = np.array([(prime, 1 / prime) for prime in primes], np.float64)
        groups, table_count = len(self._group_ends), len(self._tabulated)
        products = aligned_zeros((groups + table_count) * LANES)
        sums = [0] * len(primes)
        step_work = len(self._masks) + len(primes) * (groups + 3 * table_count)
        most_bits = min(_MAX_CUBE_BITS, (_CUBE_WORK // step_work).bit_length())
        for steps, lanes in rectangles(chunk, LANES):
            for corner, bits in _cubes(steps, most_bits):
                pacing.current().check()
                signs = np.array([(-1.0) ** (mask & corner).bit_count() for mask in self._masks])
                forms = aligned_zeros(self._form_count * LANES).reshape(-1, LANES)
                np.add.at(forms, self._term_forms, signs[:, None] * self._patterns)
                totals = aligned_zeros(len(primes) * LANES).reshape(-1, LANES)
                kernel("methods.fourier.kernels.gray_code:gray_sum")(
                    *(
                        bits,
                        self._flip_starts,
                        self._flips,
                        self._term_forms,
                        self._patterns,
                        signs,
                    ),
                    *(forms, self._group_ends, groups, products),
                    *(self._table_centres, table_count, tables, tables.shape[1]),
                    *(prime_words, len(primes), totals),
                )
                for index, by_lane in enumerate(totals[:, lanes.start : lanes.stop].tolist()):
                    sums[index] += sum(map(int, by_lane))
        return sums


def _cubes(chunk: Chunk, most_bits: int) -> Iterator[tuple[int, int]]:
    """The chunk as (start, bits): ranges of 2^bits indices that start at a multiple of 2^bits."""
    start = chunk.start
    while start < chunk.stop:
        bits = min((chunk.stop - start).bit_length() - 1, most_bits)
        while start % (1 << bits):
            bits -= 1
        yield start, bits
        start += 1 << bits


def _words(values: list[int]) -> np.ndarray:
    return np.array(values, np.int64)
