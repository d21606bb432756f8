"""The program that computes one term of the sum. Its j is −j in ring/reference.py:

    term(j) = ω^(−j·y_J) · [z^(y_K)] ∏_l Σ_(h ≤ u_l) (w_l · ω^(j·A_Jl) · z^(A_Kl))^h

K are the kept rows, J the summed ones, and ω_i has order N_i. A column is one pass over the table,
T[v] += c·T[v − a], and a bound adds one that multiplies by 1 − (c·z^a)^(u+1).

A point is a prefix of coordinates followed by a suffix. The passes that only the prefix decides are
made once for all its suffixes. The term is also divided by m! for each value that occurs m times
within a run of coordinates, so that sorted points can stand for all their permutations.
"""

from collections.abc import Sequence
from typing import NamedTuple

from latdist.geometry.vectors import Entries
from latdist.methods.fourier.kernels import opcodes as op
from latdist.methods.fourier.machine.assembler import (
    ONE,
    CellPool,
    Code,
    Constants,
    Inverses,
    Power,
    Roots,
)
from latdist.methods.fourier.machine.blocks import Block, Pass, sharing
from latdist.methods.fourier.machine.table import DenseTable
from latdist.support import pacing

_LINE = 0  # the one row of a line


class Program(NamedTuple):
    """Code for each prefix, for each pair of a prefix and a suffix, and for each suffix. The last
    exports `suffix_size` numbers, which the pair's code reads."""

    prefix: Code
    pair: Code
    suffix: Code
    constants: Constants
    cells: int
    suffix_size: int


class _Side:
    """The code that runs on the coordinates from `first` on: the prefixes' or the suffixes'."""

    def __init__(self, constants: Constants, moduli: Sequence[int], first: int, free: int) -> None:
        self.code, self.cells = Code(constants), CellPool(free)
        self._moduli, self._first = moduli, first
        self._known: dict[tuple[Power, Entries], int] = {}

    def monomial(self, weight: Power, exponents: Entries) -> int:
        """The cell that holds weight · ∏ ω_i^(j_i·exponent)."""
        reduced = tuple((i, e % self._moduli[i]) for i, e in exponents if e % self._moduli[i])
        if (weight, reduced) not in self._known:
            self._known[weight, reduced] = self._compute(weight, reduced)
        return self._known[weight, reduced]

    def _compute(self, weight: Power, exponents: Entries) -> int:
        cell = self.cells.take()
        if not exponents:
            self.code.constant(cell, weight)
        elif len(exponents) == 1 and weight.is_one:
            ((i, exponent),) = exponents
            roots = self.code.constants.place(Roots(self._moduli[i]))
            packed = self._moduli[i] << op.MODULUS_SHIFT | exponent
            self.code.emit(op.ROOT, cell, roots, i - self._first, packed)
        else:
            first, *others = [self.monomial(ONE, (entry,)) for entry in exponents]
            for other in others if weight.is_one else [*others, self.monomial(weight, ())]:
                self.code.emit(op.MULTIPLY, cell, first, other)
                first = cell
        return cell

    def point_factor(self, cell: int, runs: Sequence[int], y: Sequence[int]) -> None:
        """Set a cell to this side's part of ω^(−j·y) / ∏ m!."""
        phase = tuple((i, -y[i]) for i in range(self._first, self._first + sum(runs)))
        self.code.box(op.COPY, cell, self.monomial(ONE, phase))
        start = 0
        for length in runs:
            if length > 1:
                self.code.emit(
                    op.TIES, cell, self.code.constants.place(Inverses(length)), start, length
                )
            start += length


class _Writer:
    def __init__(self, blocks: Sequence[Block], moduli: Sequence[int], prefix_length: int) -> None:
        self.constants = Constants()
        self.prefix_length = prefix_length
        # One table at the start of memory serves whichever block is being computed.
        self.scratch = op.FIRST_FREE_CELL
        free = self.scratch + max((block.cells for block in blocks), default=0)
        self.prefix = _Side(self.constants, moduli, 0, free)
        self.suffix = _Side(self.constants, moduli, prefix_length, free)
        self.pair = Code(self.constants)
        self.suffix_size = 0
        self._pair_monomials: dict[tuple[Power, Entries], int] = {}
        self._term_is_set = False

    def export(self, cell: int, count: int = 1) -> int:
        """Make `count` cells, from this one downwards, numbers of the suffix."""
        self.suffix.code.emit(op.EXPORT, 0, cell, self.suffix_size, count)
        self.suffix_size += count
        return self.suffix_size - count

    def monomial(self, code: Code, weight: Power, exponents: Entries) -> int | None:
        """The cell that `code` can multiply by, or None for 1."""
        if weight.is_one and not exponents:
            return None
        if code is self.suffix.code:
            return self.suffix.monomial(weight, exponents)
        early = tuple(entry for entry in exponents if entry[0] < self.prefix_length)
        if len(early) == len(exponents):
            return self.prefix.monomial(weight, exponents)
        if (weight, exponents) not in self._pair_monomials:
            number = self.export(self.suffix.monomial(ONE, exponents[len(early) :]))
            cell = self._pair_monomials[weight, exponents] = self.prefix.cells.take()
            code.emit(op.SCALE, cell, self.prefix.monomial(weight, early), number)
        return self._pair_monomials[weight, exponents]

    def passes(self, code: Code, table: DenseTable, block: Block, steps: Sequence[Pass]) -> None:
        """Multiply the table by the factors of these columns."""
        strides = block.strides()
        for step in steps:
            pacing.current().check()
            (entries, _, weight), exponents = step.factor
            for row, _ in entries:
                table.strides[row] = strides[row]
                table.windows.setdefault(row, (0, 0))
            before = {row: table.windows[row] for row, _ in entries}
            after = {row: window for (row, _), window in zip(entries, step.windows)}
            for row, (_, high) in after.items():
                table.extend(code, row, high)

            if step.cap == 1:
                into = {
                    row: (max(before[row][0] + a, after[row][0]), after[row][1])
                    for row, a in entries
                }
                times = self.monomial(code, Power(weight), exponents)
                table.add_shifted(code, entries, times, into, once=True)
            elif step.cap > 1:
                into = {row: (before[row][0] + a, after[row][1]) for row, a in entries}
                times = self.monomial(code, Power(weight), exponents)
                table.add_shifted(code, entries, times, into, once=False)
                if step.enforce:
                    over = step.cap + 1
                    shift = tuple((row, a * over) for row, a in entries)
                    into = {
                        row: (max(before[row][0] + a, after[row][0]), after[row][1])
                        for row, a in shift
                    }
                    powers = tuple((i, e * over) for i, e in exponents)
                    times = self.monomial(code, Power(weight, over, -1), powers)
                    table.add_shifted(code, shift, times, into, once=True)

            table.windows.update(after)
            for row in step.closes:
                table.take_coefficient(code, row, block.y[row])

    def new_table(self, code: Code, origin: int, block: Block, count: int) -> DenseTable:
        """A new table, after a block's first `count` steps."""
        table = (
            DenseTable(origin, {_LINE: 1}, {_LINE: (0, 0)}) if block.is_line else DenseTable(origin)
        )
        code.constant(origin, ONE)
        self.passes(code, table, block, block.steps[:count])
        return table

    def multiply_term(self, cell: int, power: int) -> None:
        if not self._term_is_set:
            self._term_is_set = True
            self.pair.box(op.COPY, op.TERM, cell)
            power -= 1
        if power:
            self.pair.emit(op.POWER, op.TERM, cell, power)

    def block(self, block: Block) -> None:
        shared, dot = sharing(block, self.prefix_length)
        if shared == len(block.steps):
            self.new_table(self.prefix.code, self.scratch, block, shared)
            for exponent, power in block.readouts:
                self.prefix.code.emit(op.POWER, op.PREFIX_FACTOR, self.scratch + exponent, power)
            return
        if dot or shared:
            prefix = self.new_table(
                self.prefix.code, self.prefix.cells.take(block.cells), block, shared
            )
            if dot:
                self._dot_product(block, shared, prefix)
                return
            table = prefix.copy_to(self.pair, self.scratch)
            self.passes(self.pair, table, block, block.steps[shared:])
        else:
            self.new_table(self.pair, self.scratch, block, len(block.steps))
        for exponent, power in block.readouts:
            self.multiply_term(self.scratch + exponent, power)

    def _dot_product(self, block: Block, shared: int, prefix: DenseTable) -> None:
        """Read [z^r] L(z)·R(z) as a dot product, where the prefix decides L and the suffix R."""
        turned = block.reordered([*block.factors[shared:], *block.factors[:shared]])
        suffix = self.new_table(self.suffix.code, self.scratch, turned, len(block.steps) - shared)
        (left_low, left_high), (low, high) = prefix.windows[_LINE], suffix.windows[_LINE]
        numbers = self.export(suffix.origin + high, high - low + 1)
        whole, piece = self.scratch, self.prefix.cells.take()
        for exponent, power in block.readouts:
            first, stop = max(left_low, exponent - high), min(left_high, exponent - low) + 1
            for start in range(first, stop, op.DOT_TERMS):
                target = whole if start == first else piece
                at, terms = numbers + high - exponent + start, min(op.DOT_TERMS, stop - start)
                self.pair.emit(op.DOT, target, prefix.origin + start, at, terms)
                if target == piece:
                    self.pair.box(op.ADD, whole, piece)
            self.multiply_term(whole, power)


def term_program(
    blocks: Sequence[Block],
    y: Sequence[int],
    moduli: Sequence[int],
    prefix_runs: Sequence[int],
    suffix_runs: Sequence[int],
) -> Program:
    """`y` and `moduli` belong to the summed coordinates, which fall into runs of these lengths.
    No block may vanish."""
    writer = _Writer(blocks, moduli, sum(prefix_runs))
    writer.prefix.point_factor(op.PREFIX_FACTOR, prefix_runs, y)
    writer.prefix.code.constant(op.TERM, ONE)
    writer.suffix.point_factor(op.TERM, suffix_runs, y)
    writer.export(op.TERM)
    for block in blocks:
        writer.block(block)
    cells = max(writer.prefix.cells.count, writer.suffix.cells.count)
    return Program(
        writer.prefix.code,
        writer.pair,
        writer.suffix.code,
        writer.constants,
        cells,
        writer.suffix_size,
    )
