"""A term at N = 2 in the form that kernels/gray_code.py evaluates: a product of F_b(L_b(j)).

At the root of unity −1 a column's weight becomes ±w, and the column is "odd" if the sign is −. A
kept row with y = 1 gives the sum L = Σ ±w itself; for a permanent, that is Glynn's formula. A row
whose m columns differ only in their signs gives a number that depends on L = Σ ±1 alone. With k
odd ones it is [z^y] (Σ_(h ≤ u) (w z)^h)^(m − k) (Σ_(h ≤ u) (−w z)^h)^k, which is tabulated. For a
uniform hypergraph that is the paper's last corollary.
"""

from collections.abc import Sequence
from math import comb
from typing import NamedTuple

from latdist.geometry.primes import PRIME_BITS
from latdist.geometry.vectors import Entries
from latdist.methods.fourier.machine.blocks import Block

EXACT_LIMIT = 1 << PRIME_BITS
_MAX_TABLE_WORK = 2_000_000  # products in Python, for one block and one prime
_MAX_REPEATS = 4096  # equal rows with y = 1, each of which becomes a factor of its own

SignedSum = list[tuple[int, int]]
"""Σ w · (−1)^popcount(point & mask), as pairs (mask, w). The last coordinate is bit 0."""


class Tabulated(NamedTuple):
    form: SignedSum
    block: Block


class GlynnProgram(NamedTuple):
    groups: list[list[SignedSum]]
    """Plain factors, in groups whose product is at most EXACT_LIMIT."""
    tabulated: list[Tabulated]


def glynn_program(blocks: Sequence[Block], y: Sequence[int]) -> GlynnProgram | None:
    """None if some block has neither form. `y` belongs to the summed coordinates."""

    def mask(exponents: Entries) -> int:
        return sum(1 << (len(y) - 1 - i) for i, exponent in exponents if exponent % 2)

    # The first factor is the sign (−1)^(j·y).
    groups, tabulated = [[[(mask(tuple(enumerate(y))), 1)]]], []
    product = 1
    for block in blocks:
        if not block.is_line:
            return None
        if block.readouts[0][0] == block.y[0] == 1 and block.readouts[0][1] <= _MAX_REPEATS:
            steps = [step.factor for step in block.steps if step.cap]
            form = [(mask(exponents), column.weight) for column, exponents in steps]
            size = max(1, sum(abs(weight) for _, weight in form))
            if size > EXACT_LIMIT:
                return None
            for _ in range(block.readouts[0][1]):
                if product * size > EXACT_LIMIT:
                    groups.append([])
                    product = 1
                groups[-1].append(form)
                product *= size
        elif _can_tabulate(block):
            tabulated.append(Tabulated([(mask(f.exponents), 1) for f in block.factors], block))
        else:
            return None
    return GlynnProgram(groups, tabulated)


def _can_tabulate(block: Block) -> bool:
    alike = len({factor.column for factor in block.factors}) == 1
    return alike and len(block.factors) * (block.y[0] + 1) * len(block.readouts) <= _MAX_TABLE_WORK


def table_of(block: Block, prime: int) -> list[int]:
    """The block's value mod the prime when 0, 1, …, all of its columns are odd."""
    step = block.steps[0]
    (((_, a),), _, weight), count, cap = step.factor.column, len(block.factors), step.cap
    degree = block.y[0] // a

    def ways(columns: int, total: int) -> int:
        """The coefficient of z^total in (1 + z + … + z^cap)^columns."""
        if not columns:
            return int(total == 0)
        return sum(
            (-1) ** i * comb(columns, i) * comb(total - i * (cap + 1) + columns - 1, columns - 1)
            for i in range(min(columns, total // (cap + 1)) + 1)
        )

    rows = [
        [ways(columns, total) % prime for total in range(degree + 1)]
        for columns in range(count + 1)
    ]
    values = []
    for odd in range(count + 1):
        value = 1
        for exponent, power in block.readouts:
            total, remainder = divmod(exponent, a)
            terms = (
                (-1) ** i * rows[odd][i] * rows[count - odd][total - i] for i in range(total + 1)
            )
            coefficient = 0 if remainder else sum(terms) * pow(weight, total, prime)
            value = value * pow(coefficient, power, prime) % prime
        values.append(value)
    return values
