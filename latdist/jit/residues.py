"""Exact arithmetic in vectors of doubles, modulo a prime p < 2^50 or one for each lane.

A residue is any integer r of its class with |r| ≤ p. Doubles hold integers up to 2^53 exactly.
The method is Barrett's reduction in floating point, with `inverse` = 1/p; a fused multiply-add
(fma) recovers the rounding error of a product.

Rounding. For |h/p| < 2^51, fma(h, 1/p, 1.5·2^52) − 1.5·2^52 is an integer q, and as 1/p has a
relative error of at most 2^−53, |h − q·p| ≤ p/2 + |h|·2^−53.
"""

from latdist.jit.vectors import Doubles, Vector, fma, inlined, load, negative, splat

ROUNDER = 1.5 * 2.0**52
_DOT_ANCHOR = 1.5 * 2.0**99
DOT_WIDTH = 16


@inlined
def reduce(h: Vector, p: float, inverse: float) -> Vector:
    """h − q·p for an integer h with |h/p| < 2^51: an integer below 2^53, so the fma is exact."""
    q = fma(h, splat(inverse, h), splat(ROUNDER, h)) - splat(ROUNDER, h)
    return fma(q, negative(splat(p, h)), h)


@inlined
def multiply(a: Vector, b: Vector, p: float, inverse: float) -> Vector:
    """a·b for |a| ≤ p and |b| ≤ 2^50.

    h is a·b rounded, and the fma gives the error exactly. The error and the slack in `reduce` are
    each at most |h|·2^−53 ≤ p/8, so the result is at most 3p/4. For p < 2^47 and |b| ≤ p, 17p/32.
    """
    h = a * b
    return reduce(h, p, inverse) + fma(a, b, negative(h))


@inlined
def multiply_add(a: Vector, b: Vector, c: Vector, p: float, inverse: float) -> Vector:
    """a·b + c for residues, with the bounds of `multiply` (plus a part in 2^50).

    a·b − h is the rounding error less c, an integer below 2^51, so that fma is exact too.
    """
    h = fma(a, b, c)
    return reduce(h, p, inverse) + (fma(a, b, negative(h)) + c)


@inlined
def dot(
    vectors: Doubles, stride: int, scalars: Doubles, terms: int, p: float, inverse: float
) -> Vector:
    """Σ vectors[i·stride] · scalars[i] for p < 2^47, at most 48 terms and factors ≤ 0.54 p.

    The true sum stays below 48 · 0.292 · 2^94 < 0.88 · 2^98, so `high` stays in [2^99, 2^100),
    where doubles are 2^47 apart and differences are exact. Each step loses at most 2^46, which
    the second fma recovers exactly, so |low| ≤ 48 · 2^46 < 2^52.

    `reduce` needs |high − anchor| / p < 2^51. The true sum over p is below 0.88 · 2^51, so that
    could only fail if |low| ≥ 0.12 · 2^51 · p, hence p < 17; but then no product moves `high`.
    """
    first = load(vectors, 0, DOT_WIDTH)
    high, low = splat(_DOT_ANCHOR, first), splat(0.0, first)
    for i in range(terms):
        a, b = load(vectors, i * stride, DOT_WIDTH), splat(scalars[i], first)
        moved = fma(a, b, high)
        low = low + fma(a, b, high - moved)
        high = moved
    return reduce(reduce(high - splat(_DOT_ANCHOR, first), p, inverse) + low, p, inverse)
