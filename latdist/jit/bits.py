"""The processor's instructions on the bits of a word, and hashing."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from latdist.jit.vectors import inlined
from latdist.jit.wide import low, shifted, times

_ODD = 0x5851F42D4C957F2D  # the multiplier of Knuth's MMIX generator


@intrinsic
def ones(_: Any, word: Any) -> Any:
    """The population count."""
    return types.int64(types.int64), lambda _, builder, __, args: builder.ctpop(args[0])


@intrinsic
def lowest_one(_: Any, word: Any) -> Any:
    """The number of trailing zeros. The word must not be 0."""
    return types.int64(types.int64), lambda _, builder, __, args: builder.cttz(
        args[0], cgutils.true_bit
    )


@intrinsic
def word_length(_: Any, word: Any) -> Any:
    """As int.bit_length, for a nonnegative word."""
    return types.int64(types.int64), lambda _, builder, __, args: builder.sub(
        args[0].type(64), builder.ctlz(args[0], cgutils.false_bit)
    )


@intrinsic
def prefetch(_: Any, pointer: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        flag, address = ir.IntType(32), builder.bitcast(args[0], cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [address.type, flag, flag, flag])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, flag(0), flag(3), flag(1)])
        return context.get_dummy_value()

    return types.none(pointer), emit


@inlined
def scrambled(word: int) -> int:
    """A multiplicative hash, in [0, 2^62). It decides which index a branch of a search belongs to,
    and job folders store indices, so it can never change."""
    product = times(word ^ _ODD >> 7, _ODD)
    return (low(product) ^ low(shifted(product, 61))) & (1 << 62) - 1
