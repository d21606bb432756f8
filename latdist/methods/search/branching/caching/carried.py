"""Rows that are left out of the search and carried as exponents, so as not to join its components.

    count = Σ of the coefficients of  Σ_x ∏_l w_l^(x_l) · ∏_i q_i^(row i's sum)  that the rows allow

A row's sum is measured from its least value, or down from its greatest if that leaves less room.
It then only grows, so terms past the limit can be dropped at once. The rows' exponents are packed
into one word, each in a field with a guard bit on top.
"""

from collections.abc import Iterator, Sequence
from math import inf, prod
from typing import NamedTuple

from latdist.jit.words import LIMB_BITS
from latdist.methods.search.branching.caching.aims import COUNT, Aim
from latdist.methods.search.branching.caching.kernels.layout import MOST_NUMBER
from latdist.problems.systems.ranged import Ranged

_MOST_EXPONENT_BITS = 62
_MOST_FACTOR_WORDS = 1 << 20  # in the tables of all the variables' weights and exponents
_HELD_POLYNOMIALS = 8  # of the largest possible size, for which the memory must suffice
_MOST_ROWS = 3
_LEAST_LENGTH = 9  # a shorter row joins little
_GAP = 2  # a row that is so many times as long as the next stands out


def margins(ranged: Ranged, row: int) -> tuple[int, int]:
    """Its room y − least(a·x), and its spare greatest(a·x) − (y − slack)."""
    (system, slack), caps = ranged, ranged.system.caps
    terms = [a * caps[column] for column, a in system.rows[row]]
    least = sum([term for term in terms if term < 0])
    return system.y[row] - least, sum(terms) - least - system.y[row] + slack[row]


class _Field(NamedTuple):
    row: int
    sign: int
    shift: int
    least: int
    most: int

    @property
    def bits(self) -> int:
        """Without the guard."""
        return self.most.bit_length()


class Carried:
    def __init__(self, ranged: Ranged, rows: Sequence[int]) -> None:
        self._ranged, self.rows, self.bits = ranged, tuple(rows), 0
        self._fields: dict[int, _Field] = {}
        for row in rows:
            room, spare = margins(ranged, row)
            most = min(room, spare)
            field = _Field(
                row, 1 if room <= spare else -1, self.bits, most - ranged.slack[row], most
            )
            self._fields[row], self.bits = field, self.bits + field.bits + 1
        fields = self._fields.values()
        self.guards = sum(1 << each.shift + each.bits for each in fields)
        self.bias = sum((1 << each.bits) - 1 - max(each.most, 0) << each.shift for each in fields)
        self.most_terms = prod(max(each.most, 0) + 1 for each in fields)

    def __contains__(self, row: int) -> bool:
        return row in self._fields

    def exponent(self, column: int, value: int) -> int | None:
        """What the variable adds to the exponents at this value, or None if that is too much."""
        total, cap = 0, self._ranged.system.caps[column]
        for row, a in self._ranged.system.columns[column].entries:
            if field := self._fields.get(row):
                if (own := abs(a) * (value if a * field.sign > 0 else cap - value)) > field.most:
                    return None
                total += own << field.shift
        return total

    def is_too_high(self, exponent: int) -> bool:
        """For the sum of two exponents that are not."""
        return bool(exponent + self.bias & self.guards)

    def allows(self, exponent: int) -> bool:
        """Whether the points with this exponent meet the rows."""
        return all(
            each.least <= exponent >> each.shift & (1 << each.bits) - 1 <= each.most
            for each in self._fields.values()
        )

    def last_field(self, exponent: int) -> int:
        return exponent >> self._fields[self.rows[-1]].shift


def keeps_least(aim: Aim, rows: Sequence[int]) -> bool:
    """Whether every value may be cut to its lowest term, with these rows carried."""
    return aim.kind == "optimum" and len(rows) == 1


def can_search(
    ranged: Ranged, rows: Sequence[int] = (), memory: float = inf, aim: Aim = COUNT
) -> bool:
    """Whether the kernel's range arguments hold with these rows carried, and its tables fit."""
    system, carried = ranged.system, Carried(ranged, rows)
    joined = {column for row in rows for column, _ in system.rows[row]}
    words = bits = 0
    for number, (column, cap) in enumerate(zip(system.columns, system.caps)):
        power_bits = cap * (abs(column.weight) - 1).bit_length()
        if column.weight != 1 or number in joined:
            words += (cap + 1) * (4 + power_bits // LIMB_BITS)
        bits += power_bits + cap.bit_length()
    terms = 1 if keeps_least(aim, rows) else min(carried.most_terms, 1 << min(bits, 64))
    return (
        ranged.largest_number() < MOST_NUMBER
        and carried.bits <= _MOST_EXPONENT_BITS
        and words <= _MOST_FACTOR_WORDS
        and (not rows or 8 * _HELD_POLYNOMIALS * terms * (2 + bits // LIMB_BITS) <= memory)
    )


def rows_to_carry(ranged: Ranged, aim: Aim) -> list[tuple[int, ...]]:
    """The choices. A projection cannot carry rows, as it must know at once whether they hold."""
    last = (len(ranged.slack) - 1,) * aim.is_tallied
    joining = () if aim.kind == "projection" else joining_rows(ranged)
    return [(*rows, *last) for rows in (*joining, ())]


def joining_rows(ranged: Ranged) -> Iterator[tuple[int, ...]]:
    """Sets of rows that may be worth carrying, the likeliest first. A row that one variable can
    decide, such as a clause or a choice of one, soon drops out by itself."""
    system = ranged.system
    long = [
        row
        for row, entries in enumerate(system.rows)
        if len(entries) >= _LEAST_LENGTH
        and min(margins(ranged, row)) > min([abs(a) for _, a in entries])
        and max(margins(ranged, row)) - ranged.slack[row] > min([abs(a) for _, a in entries])
    ]
    long.sort(key=lambda row: -len(system.rows[row]))
    lengths = [*(len(system.rows[row]) for row in long), 0]
    for count in range(min(_MOST_ROWS, len(long), len(system.y) - 1), 0, -1):
        if lengths[count - 1] >= _GAP * lengths[count]:
            yield tuple(sorted(long[:count]))
