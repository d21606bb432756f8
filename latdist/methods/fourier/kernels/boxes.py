"""The box instructions of the machine: one pass over part of a table.

With many lanes a cell is itself a vector. With one lane, vectors run along the innermost axis.
A line is a box's cells along that axis, and its `gap` is the target's cell minus the source's.
"""

from collections.abc import Callable
from typing import Any

from latdist.jit.residues import multiply_add, reduce
from latdist.jit.vectors import (
    Doubles,
    Vector,
    Words,
    advance,
    inlined,
    load,
    splat,
    stand_alone,
    store,
    subroutine,
)
from latdist.methods.fourier.kernels.opcodes import (
    ADD,
    ADD_TIMES,
    AXIS_WORDS,
    COPY,
    HEADER_WORDS,
    LANES,
    ZERO,
)

_HALF = LANES // 2  # half a cell at a time keeps a product's temporaries in AVX2's registers
_WIDE = 16  # doubles in a vector along a line; what is left goes _NARROW, then one, at a time
_NARROW = 4


def _combiner(opcode: int) -> Callable[..., Any]:
    @inlined
    def combine(target: Vector, source: Vector, times: Vector, p: float, inverse: float) -> Vector:
        if opcode == ZERO:
            return splat(0.0, target)
        if opcode == COPY:
            return source
        if opcode == ADD:
            return reduce(target + source, p, inverse)
        return multiply_add(source, times, target, p, inverse)

    return combine


def _line_of_lanes(opcode: int) -> Callable[..., None]:
    combine = _combiner(opcode)

    @inlined
    def line(
        target: Doubles,
        source: Doubles,
        gap: int,
        axis: Words,
        times: Doubles,
        p: float,
        inv: float,
    ) -> None:
        length, target_step, source_step = axis[0], axis[1] * LANES, axis[2] * LANES
        for i in range(length):
            for lane in range(0, LANES, _HALF):
                at = i * target_step + lane
                old, new = load(target, at, _HALF), load(source, i * source_step + lane, _HALF)
                store(target, at, combine(old, new, load(times, lane, _HALF), p, inv))

    return line


def _line_of_scalars(opcode: int) -> Callable[..., None]:
    combine = _combiner(opcode)

    def stretch(width: int) -> Callable[..., int]:
        @inlined
        def run(
            target: Doubles, source: Doubles, done: int, axis: Words, c: float, p: float, inv: float
        ) -> int:
            length, target_step, source_step = axis[0], axis[1], axis[2]
            lead = width - 1 if target_step < 0 else 0
            while done + width <= length:
                at = done * target_step - lead
                old, new = load(target, at, width), load(source, done * source_step - lead, width)
                store(target, at, combine(old, new, splat(c, old), p, inv))
                done += width
            return done

        return run

    wide, narrow, single = stretch(_WIDE), stretch(_NARROW), stretch(1)

    @inlined
    def line(
        target: Doubles,
        source: Doubles,
        gap: int,
        axis: Words,
        times: Doubles,
        p: float,
        inv: float,
    ) -> None:
        done, step, c = 0, axis[1], times[0]
        if step == axis[2] and step * step == 1:
            # A vector must not read a cell that an earlier lane of its own is about to write.
            lag = gap * step
            if lag <= 0 or lag >= _WIDE:
                done = wide(target, source, done, axis, c, p, inv)
            if lag <= 0 or lag >= _NARROW:
                done = narrow(target, source, done, axis, c, p, inv)
        single(target, source, done, axis, c, p, inv)

    return line


def _box(opcode: int, lanes: int) -> Callable[..., None]:
    line = (_line_of_scalars if lanes == 1 else _line_of_lanes)(opcode)

    @subroutine
    def box(code: Words, cells: Doubles, counters: Words, p: float, inverse: float) -> None:
        stand_alone()
        target, source, times, axes = code[1], code[2], advance(cells, code[3] * lanes), code[4]
        inner = advance(code, HEADER_WORDS)
        while True:
            for i in range(inner[3]):
                to, of = target + i * inner[4], source + i * inner[5]
                first, second = advance(cells, to * lanes), advance(cells, of * lanes)
                line(first, second, to - of, inner, times, p, inverse)
            # The outer axes turn like an odometer, which ends with every counter at 0 again.
            index = 2
            while index < axes:
                axis = advance(inner, index * AXIS_WORDS)
                counters[index] += 1
                target, source = target + axis[1], source + axis[2]
                if counters[index] < axis[0]:
                    break
                counters[index] = 0
                target, source = target - axis[0] * axis[1], source - axis[0] * axis[2]
                index += 1
            if index == axes:
                return

    return box


def box_instructions(lanes: int) -> Callable[..., None]:
    zero, copy, add, add_times = (_box(opcode, lanes) for opcode in (ZERO, COPY, ADD, ADD_TIMES))

    @inlined
    def execute(code: Words, cells: Doubles, counters: Words, p: float, inverse: float) -> None:
        if code[0] == ADD_TIMES:
            add_times(code, cells, counters, p, inverse)
        elif code[0] == ADD:
            add(code, cells, counters, p, inverse)
        elif code[0] == COPY:
            copy(code, cells, counters, p, inverse)
        else:
            zero(code, cells, counters, p, inverse)

    return execute
