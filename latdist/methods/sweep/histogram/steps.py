"""Steps on histograms, for members that differ only in what they still need (Miller and Harrison).

The *members* are a table's columns or a graph's vertices, and a *line* hands its sum out to them. A
table's lines are its rows, largest first. A graph's line is a vertex of greatest need, taken out of
the histogram.

A state holds each *height* c_l, the number of members that need at least l, and what the current
line has left to place. One step moves t of the h = c_l − c_(l+1) members at level l down to l − 1,
in C(h, t) ways, which only lowers c_l. With 0/1 entries the levels are taken upwards, so that no
member moves twice in a line; otherwise downwards. States of a 0/1 table that fail Gale and Ryser's
inequalities are never made.
"""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from latdist.methods.sweep.histogram.margins import Margins

_MOST_LEVELS = 200
_MOST_STEPS = 200_000
_MOST_VERTICES = 1 << 14  # so that their heights fit 16 bits
_MOST_BINOMIAL_BITS = 1 << 29


class TableLine(NamedTuple):
    amount: int
    """Its sum; 0 for a graph's, where each state has its own."""
    most: int
    """The most that it places."""
    levels: int
    """No member needs more than this."""
    spare: tuple[int, ...]
    """For each level, the most that its c and those above may add up to afterwards."""


class LevelStep(NamedTuple):
    line: TableLine
    level: int
    """l − 1. The value −1 stands for taking out a graph's next vertex."""
    is_first: bool = False
    is_last: bool = False


class Histogram(NamedTuple):
    """Sums, largest first and none of them 0. A graph has members and no lines."""

    lines: tuple[int, ...]
    members: tuple[int, ...]
    is_binary: bool

    @property
    def heights(self) -> list[int]:
        return [sum(need > level for need in self.members) for level in range(self.members[0])]

    @property
    def most_placed(self) -> int:
        return (self.lines or self.members)[0]

    @property
    def most_moved(self) -> int:
        return min(self.most_placed, len(self.members))

    @property
    def most_steps(self) -> int:
        return self.members[0] * len(self.lines or self.members)

    @property
    def is_within_limits(self) -> bool:
        count, levels, moved = len(self.members), self.members[0], self.most_moved
        return (
            levels <= _MOST_LEVELS
            and (bool(self.lines) or count <= _MOST_VERTICES)
            and self.most_steps <= _MOST_STEPS
            and count * moved * min(count, moved * count.bit_length()) <= _MOST_BINOMIAL_BITS
        )

    def all_lines(self) -> list[TableLine]:
        return list(self._rows() if self.lines else self._vertices())

    def steps(self) -> Iterator[LevelStep]:
        for line in self.all_lines():
            if not self.lines:
                yield LevelStep(line, -1)
            for turn in range(line.levels):
                level = turn if self.is_binary else line.levels - 1 - turn
                yield LevelStep(line, level, not turn, turn + 1 == line.levels)

    def _rows(self) -> Iterator[TableLine]:
        lines, total = self.lines, sum(self.lines)
        for number, amount in enumerate(lines):
            levels = min(self.members[0], len(lines) - number if self.is_binary else total)
            total -= amount
            # In a 0/1 table, the k largest of the later lines must fit the lowest k levels.
            later = lines[number + 1 : number + levels] if self.is_binary else ()
            later += (0,) * (levels - 1 - len(later))
            spare = tuple(total - taken for taken in accumulate(later, initial=0))
            yield TableLine(amount, amount, levels, spare)

    def _vertices(self) -> Iterator[TableLine]:
        total = sum(self.members)
        for degree, following in zip(self.members, (*self.members[1:], 1)):
            yield TableLine(0, degree, following, (total,) * following)


def histograms_of(margins: Margins) -> list[Histogram]:
    """A graph's one, or a table's two, as far as they are within the limits."""
    first, second = (tuple(filter(None, map(margins.y.__getitem__, rows))) for rows in margins[:2])
    pairs = [(first, second), (second, first)] if margins.crossing else [((), first)]
    if margins.crossing and sum(first) != sum(second):
        return []
    ways = (Histogram(*pair, margins.is_binary) for pair in dict.fromkeys(pairs))
    return [histogram for histogram in ways if histogram.is_within_limits]
