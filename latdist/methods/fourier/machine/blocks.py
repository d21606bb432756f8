"""The table's independent blocks, and which exponents it must hold after each pass.

A block is a connected set of kept rows with their columns, and a term is a product over the blocks.
Equal blocks are computed once. Lines, which are blocks with a single row, even share one table
between different right-hand sides.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from math import log2, prod
from operator import mul
from typing import NamedTuple

from latdist.geometry.vectors import Entries
from latdist.methods.fourier.machine.table import Span
from latdist.problems.systems.system import Column, System, cap

DOT_TERM = 0.6
"""What a dot product's term costs, in cells of a pass."""

_MAX_LOG_VOLUME = 300.0  # keeps estimates finite


class Factor(NamedTuple):
    """A column, split into its entries in the block's rows and in the summed coordinates."""

    column: Column
    exponents: Entries


class Pass(NamedTuple):
    factor: Factor
    cap: int
    """The most the variable can be, by its bound and the kept rows."""
    enforce: bool
    """Whether the kept rows would allow more than the bound does."""
    windows: tuple[Span, ...]
    """After the pass, for each row it meets: the exponents reached that can still reach y."""
    closes: tuple[int, ...]
    """The rows whose last column this is. A line's row is never closed."""
    volume: float
    """About how many cells it updates."""


@dataclass(frozen=True)
class Block:
    factors: tuple[Factor, ...]
    y: tuple[int, ...]
    """With one row, the largest of the right-hand sides."""
    readouts: tuple[tuple[int, int], ...]
    """(exponent, power): the block gives ∏ T[exponent]^power. With many rows, the exponent is 0."""

    @property
    def is_line(self) -> bool:
        return len(self.y) == 1

    @cached_property
    def steps(self) -> list[Pass]:
        return list(self._steps())

    def _steps(self) -> Iterator[Pass]:
        y = self.y
        lowest = (min(self.readouts)[0],) if self.is_line else y
        caps = [cap(factor.column, y) for factor in self.factors]
        ahead, last = [0] * len(y), {}
        for index, (factor, most) in enumerate(zip(self.factors, caps)):
            for row, a in factor.column.entries:
                ahead[row] += a * most
                last[row] = index
        windows = [(0, 0)] * len(y)
        log_size = 0.0
        for index, (factor, most) in enumerate(zip(self.factors, caps)):
            entries = factor.column.entries
            log_volume, enforce = log_size, True
            for row, a in entries:
                low, high = windows[row]
                ahead[row] -= a * most
                new_low = max(low, lowest[row] - ahead[row])
                new_high = min(y[row], high + a * most)
                windows[row] = (new_low, new_high)
                old_width = log2(max(1, high - low + 1))
                log_volume += log2(max(1, new_high - low - a + 1)) - old_width
                log_size += log2(max(1, new_high - new_low + 1)) - old_width
                enforce &= low + a * (most + 1) <= new_high
            closes = () if self.is_line else tuple(r for r, _ in entries if last[r] == index)
            volume = 2.0 ** min(log_volume, _MAX_LOG_VOLUME) * (1 + (enforce and most > 1))
            touched = tuple(windows[row] for row, _ in entries)
            yield Pass(factor, most, enforce, touched, closes, volume)

    @cached_property
    def vanishes(self) -> bool:
        """Whether some right-hand side is out of the columns' reach, which makes every term 0."""
        reach = [0] * len(self.y)
        for step in self.steps:
            for row, a in step.factor.column.entries:
                reach[row] += a * step.cap
        return any(most < wanted or wanted < 0 for most, wanted in zip(reach, self.y))

    @cached_property
    def _slots(self) -> tuple[dict[int, int], list[int]]:
        """Each row's axis and each axis's length. A closed row's axis goes to a later one."""
        slot_of: dict[int, int] = {}
        lengths: list[int] = []
        free: list[int] = []
        for step in self.steps:
            for row, _ in step.factor.column.entries:
                if row in slot_of:
                    continue
                need = self.y[row] + 1
                if free:
                    slot = min(free, key=lambda s: (lengths[s] < need, abs(lengths[s] - need)))
                    free.remove(slot)
                else:
                    slot = len(lengths)
                    lengths.append(0)
                slot_of[row], lengths[slot] = slot, max(lengths[slot], need)
            free += [slot_of[row] for row in step.closes]
        return slot_of, lengths

    @property
    def cells(self) -> int:
        return prod(self._slots[1])

    @property
    def longest_axis(self) -> int:
        return max(self.y) + 1

    def strides(self) -> dict[int, int]:
        """Each row's stride, with the longest axis innermost, where vectors run."""
        slot_of, lengths = self._slots
        order = sorted(range(len(lengths)), key=lambda slot: -lengths[slot])
        stride = dict(zip(order, accumulate((lengths[slot] for slot in order), mul, initial=1)))
        return {row: stride[slot] for row, slot in slot_of.items()}

    def reordered(self, factors: list[Factor]) -> "Block":
        same = tuple(factors) == self.factors
        return self if same else Block(tuple(factors), self.y, self.readouts)


def blocks_of(system: System, kept: int) -> list[Block]:
    """The blocks of a system whose first `kept` rows are kept. Every column must meet one."""
    found: dict[tuple[tuple[Factor, ...], tuple[int, ...]], Counter[int]] = {}
    for rows, columns in system.components(kept):
        y = tuple(system.y[row] for row in rows)
        if not columns and y == (0,):
            continue
        place = {row: index for index, row in enumerate(rows)}
        factors = [
            Factor(
                Column(tuple((place[row], a) for row, a in entries if row < kept), upper, weight),
                tuple((row - kept, a) for row, a in entries if row >= kept),
            )
            for entries, upper, weight in map(system.columns.__getitem__, columns)
        ]
        if len(rows) == 1 and y[0] >= 0:
            factors.sort(key=_line_order)
            found.setdefault((tuple(factors), ()), Counter())[y[0]] += 1
        else:
            found.setdefault((tuple(factors), y), Counter())[0] += 1
    return [
        Block(factors, y or (max(readouts),), tuple(sorted(readouts.items())))
        for (factors, y), readouts in found.items()
    ]


def _line_order(factor: Factor) -> tuple[object, ...]:
    """A canonical order in which the columns that a longer prefix decides come later."""
    entries, upper, weight = factor.column
    return factor.exponents[::-1], entries, upper is None, upper or 0, weight


class Sharing(NamedTuple):
    """How a block's work divides between a prefix and the suffixes that follow it."""

    shared: int
    """The number of leading steps that depend on the prefix alone."""
    dot: bool
    """Whether the others depend on the suffix alone and get a table of their own, so that a term
    is a dot product of the two tables."""


def sharing(block: Block, prefix_length: int) -> Sharing:
    factors = block.factors
    on_suffix = (bool(f.exponents) and f.exponents[-1][0] >= prefix_length for f in factors)
    shared = next((index for index, late in enumerate(on_suffix) if late), len(factors))
    rest = factors[shared:]
    if not (block.is_line and rest and all(f.exponents[0][0] >= prefix_length for f in rest)):
        return Sharing(shared, False)
    passes = sum(step.volume for step in block.steps[shared:])
    return Sharing(shared, DOT_TERM * dot_terms(block) < passes)


def dot_terms(block: Block) -> int:
    return sum(exponent + 1 for exponent, _ in block.readouts)
