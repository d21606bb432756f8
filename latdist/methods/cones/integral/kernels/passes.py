"""The sum of `../quotients.py` modulo LANES primes at a time, each between 2^49 and 2^50.

A number comes as its sign and then its limbs of 32 bits, the highest first. A limb and 2^32 are
below every prime, so they are residues, and so is all that `multiply_add` makes of them.
"""

from latdist.jit.residues import multiply, multiply_add
from latdist.jit.vectors import Doubles, Vector, Words, advance, inlined, load, splat, store
from latdist.methods.cones.integral.kernels.layout import LANES, LIMB_BITS


@inlined
def _residue(number: Doubles, words: int, p: Vector, inverse: Vector) -> Vector:
    value, base = splat(0.0, p), splat(2.0**LIMB_BITS, p)
    for word in range(1, words):
        value = multiply_add(value, base, splat(number[word], p), p, inverse)
    return value * splat(number[0], p)


def passes(
    degrees: Words,
    link_ends: Words,
    links: Words,
    size: int,
    places: Words,
    coefficients: Doubles,
    terms: int,
    term_words: int,
    numbers: Doubles,
    words: int,
    forms: int,
    variables: int,
    small: Doubles,
    table: Doubles,
    primes: Doubles,
    totals: Doubles,
    blocks: int,
) -> float:
    """A monomial's links are (variable, the place of the monomial without it), both times LANES.
    `numbers` has the forms, and then the first and the last factor of each degree."""
    levels = degrees[size - 1] + 1
    first, last = forms * variables, forms * variables + levels
    for block in range(blocks):
        p = load(primes, block * LANES, LANES)
        inverse = load(primes, (blocks + block) * LANES, LANES)
        for k in range(last + levels):
            store(small, k * LANES, _residue(advance(numbers, k * words), words, p, inverse))
        for place in range(size):
            store(table, place * LANES, splat(1.0 * (place == 0), p))
        for form in range(forms):
            entries = advance(small, form * variables * LANES)
            for place in range(1, size):
                value = load(table, place * LANES, LANES)
                for link in range(link_ends[place - 1], link_ends[place], 2):
                    a, b = load(entries, links[link], LANES), load(table, links[link + 1], LANES)
                    value = multiply_add(a, b, value, p, inverse)
                store(table, place * LANES, value)
            for place in range(0 if form else size):
                factor = load(small, (first + degrees[place]) * LANES, LANES)
                value = multiply(load(table, place * LANES, LANES), factor, p, inverse)
                store(table, place * LANES, value)
        total = splat(0.0, p)
        for term in range(terms):
            factor = load(small, (last + degrees[places[term]]) * LANES, LANES)
            value = multiply(load(table, places[term] * LANES, LANES), factor, p, inverse)
            a = _residue(advance(coefficients, term * term_words), term_words, p, inverse)
            total = multiply_add(a, value, total, p, inverse)
        store(totals, block * LANES, total)
    return 0.0
