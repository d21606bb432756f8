"""The interpreter that runs a program (see opcodes.py) at many points modulo one prime.

It returns Σ_prefixes Σ_suffixes PREFIX_FACTOR · TERM · suffix[0]. The prefix program runs once for
each batch of prefixes, one to a lane; the pair program then runs once for each suffix. Every cell
holds a residue in the sense of jit/residues.py at all times.
"""

from collections.abc import Callable

from latdist.jit.residues import DOT_WIDTH, dot, multiply, multiply_add
from latdist.jit.vectors import (
    Doubles,
    Words,
    advance,
    inlined,
    is_set,
    load,
    splat,
    stand_alone,
    store,
    subroutine,
)
from latdist.methods.fourier.kernels import opcodes as op
from latdist.methods.fourier.kernels.boxes import box_instructions


@subroutine
def _dot_cell(
    target: Doubles, cells: Doubles, numbers: Doubles, terms: int, p: float, inverse: float
) -> None:
    stand_alone()
    for lane in range(0, op.LANES, DOT_WIDTH):
        store(target, lane, dot(advance(cells, lane), op.LANES, numbers, terms, p, inverse))


def _interpreter(lanes: int) -> Callable[..., int]:
    execute_box = box_instructions(lanes)
    width = min(lanes, DOT_WIDTH)

    @inlined
    def times(target: Doubles, left: Doubles, right: Doubles, p: float, inverse: float) -> None:
        for lane in range(0, lanes, width):
            product = multiply(load(left, lane, width), load(right, lane, width), p, inverse)
            store(target, lane, product)

    @subroutine
    def interpret(
        code: Words,
        position: int,
        words: int,
        alarm: Words,
        cells: Doubles,
        counters: Words,
        points: Words,
        length: int,
        constants: Doubles,
        suffix: Doubles,
        suffix_size: int,
        p: float,
        inverse: float,
    ) -> int:
        """The position reached, which is short of the end if the alarm went off."""
        while position < words:
            here = advance(code, position)
            opcode, argument, extra = here[0], here[3], here[4]
            position += op.HEADER_WORDS
            if opcode <= op.ADD_TIMES:
                execute_box(here, cells, counters, p, inverse)
                position += extra * op.AXIS_WORDS
                if is_set(alarm):
                    break
                continue
            target, source = advance(cells, here[1] * lanes), advance(cells, here[2] * lanes)
            if opcode == op.DOT and lanes == op.LANES:
                _dot_cell(target, source, advance(suffix, argument), extra, p, inverse)
            elif opcode == op.POWER:
                square = advance(cells, op.SQUARE * lanes)
                while True:
                    if argument & 1:
                        times(target, target, source, p, inverse)
                    argument >>= 1
                    if argument == 0:
                        break
                    times(square, source, source, p, inverse)
                    source = square
            elif opcode == op.SCALE:
                for lane in range(0, lanes, width):
                    value = load(source, lane, width)
                    store(target, lane, multiply(value, splat(suffix[argument], value), p, inverse))
            elif opcode == op.MULTIPLY:
                times(target, source, advance(cells, argument * lanes), p, inverse)
            elif opcode == op.CONSTANT:
                for lane in range(0, lanes, width):
                    store(target, lane, splat(constants[argument], load(target, lane, width)))
            elif opcode == op.ROOT:
                modulus, exponent = extra >> op.MODULUS_SHIFT, extra & ((1 << op.MODULUS_SHIFT) - 1)
                for lane in range(lanes):
                    power = points[lane * length + argument] * exponent
                    target[lane] = constants[
                        here[2] + (power if exponent == 1 else power % modulus)
                    ]
            elif opcode == op.TIES:
                factor = advance(cells, op.SQUARE * lanes)
                for last in range(argument + 1, argument + extra):
                    for lane in range(lanes):
                        point, equal = advance(points, lane * length), 0
                        for earlier in range(argument, last + 1):
                            equal += point[earlier] == point[last]
                        factor[lane] = constants[here[2] + equal]
                    times(target, target, factor, p, inverse)
            else:
                for lane in range(lanes):
                    for i in range(extra):
                        suffix[lane * suffix_size + argument + i] = source[lane - i * lanes]
        return position

    return interpret


@inlined
def _pause(place: Words, first: int, index: int, position: int, result: int) -> float:
    place[0], place[1], place[2], place[3] = first, index, position, result
    return -1.0


def _machine(lanes: int) -> Callable[..., float]:
    interpret = _interpreter(lanes)
    width = min(lanes, DOT_WIDTH)

    def run(
        code: Words,
        prefix_words: int,
        pair_words: int,
        cells: Doubles,
        counters: Words,
        points: Words,
        count: int,
        length: int,
        constants: Doubles,
        suffixes: Doubles,
        suffix_count: int,
        suffix_size: int,
        p: float,
        alarm: Words,
        place: Words,
    ) -> float:
        """`code` is the prefix program, then the pair program. `points` is padded to whole batches.
        If `suffix_count` is 0, the points are suffixes and `code` writes their numbers to
        `suffixes`, for a later call to read.

        It starts at `place`: the batch, the suffix or −1 for the prefix program, the position in
        that program, and the sum so far. At the alarm it sets `place` and returns −1.
        """
        inverse, pair_code = 1.0 / p, advance(code, prefix_words)
        index, position, result = place[1], place[2], place[3]
        for first in range(place[0], count, lanes):
            batch = advance(points, first * length)
            exported = advance(suffixes, first * suffix_size if suffix_count == 0 else 0)
            state = (alarm, cells, counters, batch, length, constants)
            if index < 0:
                position = interpret(
                    code, position, prefix_words, *state, exported, suffix_size, p, inverse
                )
                if position < prefix_words:
                    return _pause(place, first, index, position, result)
                index, position = 0, 0
                for lane in range(lanes):
                    cells[op.TOTAL * lanes + lane] = 0.0
            while index < suffix_count:
                suffix = advance(suffixes, index * suffix_size)
                position = interpret(
                    pair_code, position, pair_words, *state, suffix, suffix_size, p, inverse
                )
                if position < pair_words:
                    return _pause(place, first, index, position, result)
                index, position = index + 1, 0
                for lane in range(0, lanes, width):
                    term = load(cells, op.TERM * lanes + lane, width)
                    total = load(cells, op.TOTAL * lanes + lane, width)
                    total = multiply_add(term, splat(suffix[0], term), total, p, inverse)
                    store(cells, op.TOTAL * lanes + lane, total)
            for lane in range(0, lanes, width):
                total = load(cells, op.TOTAL * lanes + lane, width)
                factor = load(cells, op.PREFIX_FACTOR * lanes + lane, width)
                store(cells, op.TOTAL * lanes + lane, multiply(total, factor, p, inverse))
            for lane in range(min(lanes, count - first)):
                result += int(cells[op.TOTAL * lanes + lane])  # at most 33 · 2^50 < 2^63
            result %= int(p)
            index = -1
        return float(result)

    return run


in_lanes = _machine(op.LANES)
one_by_one = _machine(1)
