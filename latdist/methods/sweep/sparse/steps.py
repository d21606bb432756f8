"""A step for each variable. A state is what the open rows still need, r = y − (the terms so far).

A row is *open*, or on the frontier, from its first variable to its last. After each step its need
lies in a window, which the caps of its earlier and later variables give, and its field holds the
need less the window's low end. An equation's need must also be a multiple of the gcd of its later
entries.
"""

from functools import cached_property
from math import gcd, log2
from typing import NamedTuple

from latdist.methods.sweep.fields import Field, Fields
from latdist.methods.sweep.sparse.kernels.layout import MOST_STRIDE
from latdist.problems.systems.ranged import Ranged

_MOST_NUMBER = 1 << 60  # offsets and tops are differences of two such
LEAST_RUN = 16
"""The values for each state from which running sums pay."""
_MOST_POWER_BITS = 1 << 26  # in the table of one weight's powers


class Touch(NamedTuple):
    """What a step does to one row. The value x takes its field from v to v + offset − a·x, which
    must lie in [0, top]. Results above the ceiling are stored as the ceiling."""

    field: Field
    a: int
    offset: int
    top: int
    ceiling: int


class Congruence(NamedTuple):
    """Keeps a need divisible by the later entries' gcd. For the field's value v, the quotient
    q = (v + residue) / common must be whole, and x ≡ q·inverse modulo the stride."""

    residue: int = 0
    common: int = 1
    stride: int = 1
    inverse: int = 0


class Step(NamedTuple):
    """Each state moves once for every value from 0 to `cap` that it allows."""

    cap: int
    touches: tuple[Touch, ...]
    weight: int = 1
    congruence: Congruence = Congruence()
    """On the first touch."""

    @property
    def is_blind(self) -> bool:
        """Whether all values lead to one state, so that only their number matters."""
        return self.weight == 1 and not any(touch.ceiling for touch in self.touches)

    @property
    def suits_running_sums(self) -> bool:
        """Whether it has many values, all of weight 1, and small enough numbers."""
        if self.cap < LEAST_RUN or self.weight != 1 or self.congruence.stride > 1 or self.is_blind:
            return False
        largest = max(abs(touch.offset) + touch.field.mask for touch in self.touches) + self.cap
        return max(abs(touch.a) for touch in self.touches) * largest < _MOST_NUMBER


class Window(NamedTuple):
    """A row's needs after one of its variables: from low to low + top."""

    low: int
    top: int
    ceiling: int
    """Needs from low + ceiling up allow the same completions, so they are one state."""
    divisor: int
    """The gcd of the later entries; 0 if there are none."""
    bits: float
    """log2 of a bound on the number of needs that can occur."""


class OpenRow(NamedTuple):
    field: Field
    window: Window


def _windows(ranged: Ranged, row: int, stop: int) -> list[Window]:
    """The row's windows after each of its columns before `stop`, last first."""
    entries, caps = ranged.system.rows[row], ranged.system.caps
    low, slack = ranged.system.y[row], ranged.slack[row]
    least = most = divisor = 0
    later = []
    for column, a in reversed(entries):
        later.append((least, most, divisor))
        least, most = (
            (least + a * caps[column], most) if a < 0 else (least, most + a * caps[column])
        )
        divisor = gcd(divisor, a)
    is_one_sided = 0 < slack >= low - least  # the row can never fall short
    windows, high, bits = [], low, 0.0
    for column, a in entries:
        if column >= stop:
            break
        least, most, divisor = later.pop()
        low = max(least, low - a * caps[column] if a > 0 else low)
        high = min(most + slack, high if a > 0 else high - a * caps[column])
        top = high - low
        if is_one_sided or not later:  # such needs can no longer fail
            high = max(low, min(high, most))
        bits = min(bits + log2(caps[column] + 1), log2(max(1, high - low + 1)))
        windows.append(Window(low, top, max(0, high - low), divisor, bits))
    return windows[::-1]


class Steps:
    def __init__(self, ranged: Ranged, stop: int | None = None) -> None:
        """The steps of the columns before `stop`."""
        self._ranged, self._stop = ranged, len(ranged.system.columns[:stop])
        self._fields = Fields()
        self._coming: dict[int, list[Window]] = {}
        self.open: dict[int, OpenRow] = {}
        """The rows that are open after the last step."""
        self.is_signed = any(column.weight < 0 for column in ranged.system.columns[:stop])
        self._fields.take(self.is_signed)  # where the kernel keeps a count's sign
        self._bits = 0.0
        self.state_bits: list[float] = []
        """log2 of a bound on the states after each step. For cost estimates only."""
        self.steps = list(map(self._step, range(self._stop)))
        self.words = self._fields.words

    @property
    def suit_kernel(self) -> bool:
        from latdist.jit.loader import can_run_kernels

        return self.fit_words and can_run_kernels()

    @cached_property
    def fit_words(self) -> bool:
        """Whether the range argument of `kernels/moves.py` holds, and the weights' powers fit."""
        return self._ranged.largest_number() < _MOST_NUMBER and all(
            congruence.stride < MOST_STRIDE
            and (weight == 1 or cap * cap * weight.bit_length() <= _MOST_POWER_BITS)
            for cap, _, weight, congruence in self.steps
        )

    def _step(self, column: int) -> Step:
        (system, slack), open_ = self._ranged, self.open
        (entries, _, weight), cap = system.columns[column], system.caps[column]
        touches: list[Touch] = []
        congruence, closed = Congruence(), []
        for row, a in entries:
            field, old = open_.get(row) or self._opened(row)
            new = self._coming[row].pop()
            touches.append(Touch(field, a, old.low - new.low, new.top, new.ceiling))
            if (
                not slack[row]
                and (stride := new.divisor // gcd(a, new.divisor)) > congruence.stride
            ):
                common = new.divisor // stride
                inverse = pow(a // common, -1, stride)
                congruence = Congruence(old.low % new.divisor, common, stride, inverse)
                touches.insert(0, touches.pop())
            self._bits += new.bits - old.bits
            open_[row] = OpenRow(field, new)
            if not new.divisor:
                closed.append(row)
        for row in closed:
            self._fields.give_back(open_.pop(row).field)
        before = self.state_bits[-1] if self.state_bits else 0.0
        self.state_bits.append(max(0.0, min(self._bits, before + log2(cap + 1))))
        return Step(cap, tuple(touches), weight, congruence)

    def _opened(self, row: int) -> OpenRow:
        self._coming[row] = _windows(self._ranged, row, self._stop)
        field = self._fields.take(max(window.ceiling for window in self._coming[row]))
        return OpenRow(field, Window(self._ranged.system.y[row], 0, 0, 0, 0.0))
