"""Vectors of doubles as a Numba type.

They become LLVM's own vector type, which every back end lowers to the instructions it has. No
fast-math flag is set, so each operation rounds exactly once, as IEEE 754 says.
"""

import operator
from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

Vector = Any
Doubles = Annotated[Any, "a pointer to float64"]
Words = Annotated[Any, "a pointer to int64"]

DOUBLES = types.CPointer(types.float64)
WORDS = types.CPointer(types.int64)

_HELPER = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def _helper(function: Callable[..., Any], is_inlined: bool) -> Any:
    helper = njit(function, forceinline=is_inlined, **_HELPER)
    # Drop literal types, or Numba would compile it afresh for each constant that it is called with.
    typed = helper.get_call_template
    helper.get_call_template = lambda args, kws: typed(tuple(map(types.unliteral, args)), kws)
    return helper


inlined = partial(_helper, is_inlined=True)
subroutine = partial(_helper, is_inlined=False)


class VectorType(types.Type):
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(name=f"vector{width}")


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: VectorType) -> None:
        super().__init__(manager, vector, ir.VectorType(ir.DoubleType(), vector.width))


def _address(builder: Any, pointer: Any, index: Any, vector: Any) -> Any:
    return builder.bitcast(builder.gep(pointer, [index]), vector.as_pointer())


@intrinsic(prefer_literal=True)
def load(_: Any, pointer: Any, index: Any, width: Any) -> Any:
    """pointer[index : index + width]; the width must be a constant."""
    if not isinstance(width, types.IntegerLiteral):
        return None

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = context.get_value_type(signature.return_type)
        return builder.load(_address(builder, args[0], args[1], vector), typ=vector, align=8)

    return VectorType(width.literal_value)(pointer, types.int64, width), emit


@intrinsic
def store(_: Any, pointer: Any, index: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(builder, args[0], args[1], args[2].type), align=8)
        return context.get_dummy_value()

    return types.none(pointer, types.int64, vector), emit


def broadcast(builder: Any, value: Any, vector: ir.VectorType) -> Any:
    lane = ir.IntType(32)
    first = builder.insert_element(vector(ir.Undefined), value, lane(0))
    return builder.shuffle_vector(first, first, ir.VectorType(lane, vector.count)(None))


@intrinsic
def splat(_: Any, value: Any, like: Any) -> Any:
    """The value in every lane of a vector as wide as `like`. A vector stays as it is."""
    if isinstance(value, VectorType):
        return like(value, like), lambda _, __, ___, args: args[0]

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return broadcast(builder, args[0], args[1].type)

    return like(types.float64, like), emit


@intrinsic
def fma(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b + c with one rounding, in software on a processor that lacks the instruction."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = args[0].type
        kind = ir.FunctionType(vector, [vector] * 3)
        name = f"llvm.fma.v{vector.count}f64"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)

    return a(a, b, c), emit


@intrinsic
def minimum(_: Any, a: Any, b: Any) -> Any:
    """Lane by lane. Neither may hold a NaN."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", *args), *args)

    return a(a, b), emit


@intrinsic
def least_lane(_: Any, vector: Any) -> Any:
    """The least value in a vector whose width is a power of 2."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value, lane = args[0], ir.IntType(32)
        while half := value.type.count // 2:
            picks = (ir.VectorType(lane, half)(list(range(k, k + half))) for k in (0, half))
            halves = [builder.shuffle_vector(value, value, pick) for pick in picks]
            value = builder.select(builder.fcmp_ordered("<", *halves), *halves)
        return builder.extract_element(value, lane(0))

    return types.float64(vector), emit


@intrinsic
def square_root(_: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.call(builder.module.declare_intrinsic("llvm.sqrt", [args[0].type]), args)

    return types.float64(types.float64), emit


@intrinsic
def advance(_: Any, pointer: Any, index: Any) -> Any:
    """The address of pointer[index]."""
    return pointer(pointer, types.int64), lambda _, builder, __, args: builder.gep(
        args[0], args[1:]
    )


@intrinsic
def is_set(_: Any, flag: Any) -> Any:
    """Whether a word that another thread writes is not 0. It is read afresh each time."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        word = builder.load_atomic(args[0], "monotonic", 8, typ=ir.IntType(64))
        return builder.icmp_signed("!=", word, word.type(0))

    return types.boolean(flag), emit


@intrinsic
def stand_alone(_: Any) -> Any:
    """Keep the calling function out of line, so that its loop has the registers to itself."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.function.attributes.add("noinline")
        return context.get_dummy_value()

    return types.none(), emit


def define_binary(kind: type, function: Callable[..., Any], instruction: str) -> None:
    @intrinsic
    def apply(_: Any, a: Any, b: Any) -> Any:
        return a(a, b), lambda _, builder, __, args: getattr(builder, instruction)(*args)

    @overload(function, jit_options={"forceinline": True})
    def select(a, b):  # type: ignore[no-untyped-def]  # Numba compares this with the lambda's
        return (lambda a, b: apply(a, b)) if isinstance(a, kind) and a == b else None


@intrinsic
def negative(_: Any, a: Any) -> Any:
    return a(a), lambda _, builder, __, args: builder.fneg(args[0])


define_binary(VectorType, operator.add, "fadd")
define_binary(VectorType, operator.sub, "fsub")
define_binary(VectorType, operator.mul, "fmul")
define_binary(VectorType, operator.truediv, "fdiv")
