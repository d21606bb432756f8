"""The sum over j in {0,1}^k of ∏_b F_b(L_b(j)), each L_b a sum of terms ±w.

This generalises Glynn's formula for the permanent; machine/glynn_forms.py makes the L_b and F_b.
The last five coordinates are the lanes. The others walk a Gray code, so a step only flips the
terms that meet one row. F_b is the identity, or a table for each prime. Cost for 32 points: the
terms of one row, one multiplication a block, and one modular product a group and a prime.

Exactness: the caller groups the plain blocks so that ∏ Σ|w| ≤ 2^50 within each group. Every L_b
and every group's product is then an integer that a double holds and `multiply` accepts.
"""

from latdist.jit.residues import multiply, reduce
from latdist.jit.vectors import Doubles, Words, advance, fma, load, splat, store
from latdist.methods.fourier.kernels.opcodes import LANES

_HALF = LANES // 2


def gray_sum(
    bits: int,
    flip_starts: Words,
    flips: Words,
    term_blocks: Words,
    patterns: Doubles,
    signs: Doubles,
    blocks: Doubles,
    group_ends: Words,
    groups: int,
    products: Doubles,
    table_centres: Words,
    tables: int,
    table_values: Doubles,
    table_size: int,
    primes: Doubles,
    prime_count: int,
    totals: Doubles,
) -> float:
    """Add 2^bits steps of the Gray code to `totals`, which has a vector for each prime.

    `blocks` holds each L_b at the current point: the sum of its terms' `signs` times `patterns`.
    `flips` lists the terms that each bit negates. `primes` alternates p and 1/p.
    """
    for step in range(1, (1 << bits) + 1):
        block = 0
        for group in range(groups):
            product = load(blocks, block * LANES, LANES)
            for other in range(block + 1, group_ends[group]):
                product = product * load(blocks, other * LANES, LANES)
            store(products, group * LANES, product)
            block = group_ends[group]

        for prime in range(prime_count):
            p, inverse = primes[2 * prime], primes[2 * prime + 1]
            for table in range(tables):
                values = advance(table_values, prime * table_size + table_centres[table])
                for lane in range(LANES):
                    index = int(blocks[(block + table) * LANES + lane])
                    products[(groups + table) * LANES + lane] = values[index]
            left = reduce(load(products, 0, _HALF), p, inverse)
            right = reduce(load(products, _HALF, _HALF), p, inverse)
            for factor in range(1, groups + tables):
                left = multiply(left, load(products, factor * LANES, _HALF), p, inverse)
                right = multiply(right, load(products, factor * LANES + _HALF, _HALF), p, inverse)
            at = prime * LANES
            store(totals, at, reduce(load(totals, at, _HALF) + left, p, inverse))
            store(totals, at + _HALF, reduce(load(totals, at + _HALF, _HALF) + right, p, inverse))

        bit = 0
        while not (step >> bit) & 1:
            bit += 1
        if bit < bits:
            for flip in range(flip_starts[bit], flip_starts[bit + 1]):
                term = flips[flip]
                sign = -signs[term]
                signs[term] = sign
                pattern, at = load(patterns, term * LANES, LANES), term_blocks[term] * LANES
                store(blocks, at, fma(pattern, splat(2.0 * sign, pattern), load(blocks, at, LANES)))
    return 0.0
