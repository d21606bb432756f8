"""The machine's program for all rounds of halving, for a system with no upper bounds."""

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate
from math import prod
from operator import mul
from typing import NamedTuple

from latdist.methods.fourier.kernels import opcodes as op
from latdist.methods.fourier.machine.assembler import ONE, Code, Constants, Power
from latdist.methods.fourier.machine.table import DenseTable
from latdist.methods.fourier.machine.term_program import Program
from latdist.problems.systems.system import System
from latdist.support import pacing

_FACTOR = op.FIRST_FREE_CELL  # the cell of a column's weight
_FIRST_TABLE = _FACTOR + 1  # of two, which take turns as source and target of a copy
_TRACED_ROUNDS = 32


class RoundSizes(NamedTuple):
    """The sizes of a round in the steady state, which bound those of every round."""

    cells: int
    volumes: list[int]
    """How many cells each column's pass updates."""


def _lifetimes(system: System) -> Iterator[tuple[list[int], list[int]]]:
    """For each column, the rows that it opens and those that it closes."""
    for index, column in enumerate(system.columns):
        rows = [row for row, _ in column.entries]
        yield (
            [row for row in rows if system.rows[row][0][0] == index],
            [row for row in rows if system.rows[row][-1][0] == index],
        )


def _row_sums(system: System) -> list[int]:
    return [sum(a for _, a in row) for row in system.rows]


def steady_round(system: System) -> RoundSizes:
    sums = _row_sums(system)
    at_rest = [min(total, wanted // 2 + 1) for total, wanted in zip(sums, system.y)]
    room, used = list(at_rest), list(at_rest)
    cells, volumes = 0, []
    for column, (opens, closes) in zip(system.columns, _lifetimes(system)):
        for row in opens:
            room[row] = min(at_rest[row] + sums[row], system.y[row] + 1)
        cells = max(cells, prod(room))
        volumes.append(prod(used))
        for row, a in column.entries:
            used[row] = min(used[row] + a, room[row])
        for row in closes:
            room[row] = used[row] = at_rest[row]
    return RoundSizes(cells, volumes)


def total_volume(system: System, steady: RoundSizes) -> int:
    """About how many cells all rounds update. The table is far smaller in the first and last few
    rounds, so up to _TRACED_ROUNDS are simulated, and any others count as steady."""
    skipped = max(0, max(system.y).bit_length() - _TRACED_ROUNDS)
    y, highs = [wanted >> skipped for wanted in system.y], [0] * len(system.y)
    total, size, lifetimes = skipped * sum(steady.volumes), 1, list(_lifetimes(system))
    while any(y):
        for column, (_, closes) in zip(system.columns, lifetimes):
            total += size
            for row, a in column.entries:
                size //= highs[row] + 1
                highs[row] = min(highs[row] + a, y[row])
                if row in closes:
                    highs[row], y[row] = highs[row] // 2, y[row] // 2
                size *= highs[row] + 1
    return total


def cells_needed(steady: RoundSizes) -> int:
    return _FIRST_TABLE + 2 * steady.cells


def halving_program(system: System) -> Program:
    steady, sums, lifetimes = steady_round(system), _row_sums(system), list(_lifetimes(system))
    # A pass is slowest along the innermost axis, so that goes to the row with the least work.
    work = Counter(
        {row: sum(steady.volumes[c] for c, _ in entries) for row, entries in enumerate(system.rows)}
    )
    order = [row for row, _ in reversed(work.most_common())]

    constants = Constants()
    code, pair, suffix = Code(constants), Code(constants), Code(constants)
    code.constant(op.TERM, ONE)
    suffix.constant(op.TERM, ONE)
    suffix.emit(op.EXPORT, 0, op.TERM, 0, 1)

    y = list(system.y)
    table = DenseTable(_FIRST_TABLE, dict.fromkeys(order, 1), dict.fromkeys(order, (0, 0)))
    spare = _FIRST_TABLE + steady.cells
    code.constant(table.origin, ONE)
    for level in range(max(y).bit_length()):
        pacing.current().check()
        room = dict.fromkeys(order, 0)
        for (entries, _, weight), (opens, closes) in zip(system.columns, lifetimes):
            if opens:
                for row in opens:
                    room[row] = min(table.windows[row][1] + sums[row], y[row]) + 1
                lengths = (room[row] or table.windows[row][1] + 1 for row in order)
                table = table.copy_to(
                    code, spare, dict(zip(order, accumulate(lengths, mul, initial=1)))
                )
                spare = 2 * _FIRST_TABLE + steady.cells - spare

            into = {row: (a, min(table.windows[row][1] + a, y[row])) for row, a in entries}
            for row, (_, high) in into.items():
                table.extend(code, row, high)
            if weight != 1:
                code.constant(_FACTOR, Power(weight, 1 << level))
            table.add_shifted(code, entries, None if weight == 1 else _FACTOR, into, once=True)

            # Halving a closed row moves no cell: its axis now takes every second one.
            for row in closes:
                parity, y[row], room[row] = y[row] % 2, y[row] // 2, 0
                table.origin += parity * table.strides[row]
                table.strides[row] *= 2
                table.windows[row] = (0, (table.windows[row][1] - parity) // 2)
    code.box(op.COPY, op.PREFIX_FACTOR, table.origin)
    return Program(code, pair, suffix, constants, cells_needed(steady), 1)
