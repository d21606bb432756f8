"""Coefficients of a polynomial over ∏ (1 − w·z^a)."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from math import lcm

import numpy as np
from flint import fmpz_poly

from latdist.methods.fourier.halving.row.coins import Coin
from latdist.methods.fourier.halving.row.numerator import Binomial, dense_product
from latdist.support import pacing

Block = tuple[int, fmpz_poly]
"""z^offset times a polynomial."""


def in_blocks(terms: Mapping[int, int], gap: int) -> list[Block]:
    """Terms that lie within the gap of each other share a block."""
    runs: list[tuple[int, list[int]]] = []
    for exponent, coefficient in sorted(terms.items()):
        if runs and (skipped := exponent - runs[-1][0] - len(runs[-1][1])) < gap:
            runs[-1][1].extend([*[0] * skipped, coefficient])
        elif coefficient:
            runs.append((exponent, [coefficient]))
    return [(offset, fmpz_poly(own)) for offset, own in runs]


def by_halving(blocks: list[Block], coins: Iterable[Coin], y: int) -> int:
    """[z^y] of the blocks, in rising order, over the coins' denominator. Only a factor with an odd
    a needs its conjugate 1 + w·z^a to become even."""
    below = Counter((a, w) for a, _, w in coins if a <= y)
    while y:
        odd = [Binomial(a, -w, power) for (a, w), power in below.items() if a % 2]
        conjugate, runs = dense_product(odd, y), list[tuple[int, list[int]]]()
        for offset, block in blocks:
            pacing.current().check()
            first = (y - offset) % 2
            own = (block * conjugate).coeffs()[first : max(0, y - offset + 1) : 2]
            _add_run(runs, (offset + first) // 2, own)
        blocks, y = [(offset, fmpz_poly(own)) for offset, own in runs], y // 2
        before, below = below, Counter()
        for (a, w), power in before.items():
            if (halved := a if a % 2 else a // 2) <= y:
                below[halved, w * w if a % 2 else w] += power
    return sum(int(block[0]) for offset, block in blocks if not offset)


def _add_run(runs: list[tuple[int, list[int]]], offset: int, own: list[int]) -> None:
    if not own:
        return
    if not runs or offset > runs[-1][0] + len(runs[-1][1]):
        return runs.append((offset, own))
    last, start = runs[-1][1], offset - runs[-1][0]
    shared = min(len(own), len(last) - start)
    last[start : start + shared] = [a + b for a, b in zip(last[start:], own)]
    last += own[shared:]


class Denumerant:
    """[z^m] 1 / ∏ (1 − z^a): from a table, and past that by Newton's forward differences, as it is
    a polynomial of degree below n on each class modulo lcm(a)."""

    def __init__(self, entries: Sequence[int], most: int) -> None:
        self._period, self._count = lcm(*entries), len(entries)
        self._table = np.zeros(table_length(entries, most), object)
        self._table[0] = 1
        for a in entries:
            pacing.current().check()
            padded = np.concatenate(
                [self._table, np.zeros(-len(self._table) % min(a, len(self._table)), object)]
            )
            self._table = (
                padded.reshape(-1, min(a, len(self._table)))
                .cumsum(axis=0)
                .ravel()[: len(self._table)]
            )
        self._differences = cache(self._newton)

    def _newton(self, residue: int) -> list[int]:
        values, differences = self._table[residue :: self._period], []
        for _ in range(self._count):
            differences.append(values[0])
            values = np.diff(values)
        return differences

    def __call__(self, m: int) -> int:
        if m < len(self._table):
            return self._table[m]
        (steps, residue), total, binomial = divmod(m, self._period), 0, 1
        for k, difference in enumerate(self._differences(residue)):
            total, binomial = total + difference * binomial, binomial * (steps - k) // (k + 1)
        return total


def table_length(entries: Sequence[int], most: int) -> int:
    return min(most + 1, lcm(*entries) * len(entries))
