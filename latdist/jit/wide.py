"""Exact arithmetic on words: 128-bit integers as a Numba type, and fraction-free elimination."""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from latdist.jit.residues import ROUNDER
from latdist.jit.vectors import Words, broadcast, define_binary, inlined

_BITS = ir.IntType(128)


class _WideType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="wide")


@register_model(_WideType)
class _WideModel(models.PrimitiveModel):
    def __init__(self, manager: Any, wide: _WideType) -> None:
        super().__init__(manager, wide, _BITS)


_WIDE = _WideType()
define_binary(_WideType, operator.add, "add")
define_binary(_WideType, operator.sub, "sub")


@intrinsic
def times(_: Any, a: Any, b: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.mul(*(builder.sext(word, _BITS) for word in args))

    return _WIDE(types.int64, types.int64), emit


@intrinsic
def shifted(_: Any, value: Any, bits: Any) -> Any:
    """value / 2^bits, rounded down, for 0 ≤ bits < 64."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ashr(args[0], builder.zext(builder.and_(args[1], args[1].type(63)), _BITS))

    return _WIDE(_WIDE, types.int64), emit


@intrinsic
def low(_: Any, value: Any) -> Any:
    """The word that is congruent to it mod 2^64."""
    return types.int64(_WIDE), lambda _, builder, __, args: builder.trunc(args[0], ir.IntType(64))


@intrinsic
def is_below(_: Any, a: Any, b: Any) -> Any:
    return types.boolean(_WIDE, _WIDE), lambda _, builder, __, args: builder.icmp_signed("<", *args)


@inlined
def divider(divisor: int) -> tuple[int, int]:
    """(s, i) for a positive divisor 2^s · odd, where i is the inverse of odd mod 2^64. If it
    divides n, the quotient is ≡ (n / 2^s) · i mod 2^64."""
    shift = 0
    while not divisor >> shift & 1:
        shift += 1
    odd = inverse = divisor >> shift  # right to 3 bits, which each of Newton's steps doubles
    for _ in range(5 if odd > 1 else 0):
        inverse = low(times(inverse, low(times(2, 1) - times(odd, inverse))))
    return shift, inverse


@inlined
def eliminate(
    target: Words,
    row: Words,
    a: int,
    pivot: Words,
    b: int,
    width: int,
    divisor: int,
    by: tuple[int, int],
    limit: int,
) -> bool:
    """Bareiss's step: target = (a·row − b·pivot) / divisor, a division that must be exact. `by` is
    divider(divisor). False if an entry's size reaches the limit, and then the target is spoilt.

    All arguments are below 2^62 in size, so a numerator is below 2^125. A quotient that is below
    the limit, at most 2^62, is known by its residue mod 2^64.
    """
    most, least, fits = times(divisor, limit), times(divisor, -limit), True
    for k in range(width):
        numerator = times(a, row[k]) - times(b, pivot[k])
        fits &= is_below(numerator, most) & is_below(least, numerator)
        target[k] = low(times(low(shifted(numerator, by[0])), by[1]))
    return fits


@intrinsic
def eliminate_small(_: Any, row: Any, a: Any, pivot: Any, b: Any, shift: Any, inverse: Any) -> Any:
    """`eliminate` in place, for eight entries whose numerators are below 2^62 in size. It returns
    the bitwise or of the new entries' absolute values, which bounds them all."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = ir.VectorType(ir.IntType(64), 8)
        places = [builder.bitcast(pointer, vector.as_pointer()) for pointer in args[0:3:2]]
        x, y = (builder.load(place, align=8) for place in places)
        a, b, shift, inverse = (broadcast(builder, args[k], vector) for k in (1, 3, 4, 5))
        numerator = builder.sub(builder.mul(a, x), builder.mul(b, y))
        builder.store(new := builder.mul(builder.ashr(numerator, shift), inverse), places[0], 8)
        sizes = builder.select(builder.icmp_signed("<", new, vector(0)), builder.neg(new), new)
        kind = ir.FunctionType(vector.element, [vector])
        union = cgutils.get_or_insert_function(builder.module, kind, "llvm.vector.reduce.or.v8i64")
        return builder.call(union, [sizes])

    return types.int64(row, types.int64, pivot, types.int64, types.int64, types.int64), emit


@inlined
def remainder(value: int, modulus: int) -> int:
    """value % modulus by Barrett's method in doubles. For |value| < 2^50 the quotient is off by at
    most 1/4 before it is rounded, so one correction is enough."""
    rest = value - int((value * (1 / modulus) + ROUNDER) - ROUNDER) * modulus
    return rest + modulus if rest < 0 else rest


@inlined
def small_residue(x: int, q: int, y: int, modulus: int) -> int:
    """A number ≡ x + q·y of size at most the modulus, for |x|, |y| ≤ modulus ≤ 2^50, |q| ≤ 2^50.

    Three roundings put the quotient off by at most 3·2^−53·(2^50 + 1) < 1/2.
    """
    quotient = round((float(x) + float(q) * float(y)) / float(modulus))
    return low(times(x, 1) + times(q, y) - times(quotient, modulus))
