"""A polynomial in the machine's memory, and the passes that multiply it by a column's factor.

Only a window of exponents on each axis holds coefficients. Cells outside it hold anything.
"""

from dataclasses import dataclass, field

from latdist.geometry.vectors import Entries
from latdist.methods.fourier.kernels import opcodes as op
from latdist.methods.fourier.machine.assembler import Code

Span = tuple[int, int]
"""low ≤ exponent ≤ high"""


@dataclass
class DenseTable:
    origin: int
    """The cell of exponent 0 on every axis."""
    strides: dict[int, int] = field(default_factory=dict)
    windows: dict[int, Span] = field(default_factory=dict)

    def _corner(self, windows: dict[int, Span], end: int = 0) -> int:
        return self.origin + sum(self.strides[row] * window[end] for row, window in windows.items())

    def _axes(self, windows: dict[int, Span], step: int = 1) -> list[tuple[int, int, int]]:
        axes = sorted((self.strides[row], high - low + 1) for row, (low, high) in windows.items())
        return [(extent, step * stride, step * stride) for stride, extent in axes]

    def extend(self, code: Code, row: int, high: int) -> None:
        """Widen a window upwards with zeros."""
        low, old_high = self.windows[row]
        if high > old_high:
            fresh = {**self.windows, row: (old_high + 1, high)}
            code.box(op.ZERO, self._corner(fresh), self._corner(fresh), self._axes(fresh))
            self.windows[row] = (low, high)

    def add_shifted(
        self, code: Code, shift: Entries, times: int | None, into: dict[int, Span], once: bool
    ) -> None:
        """T[v] += times · T[v − shift] where v lies in `into` on the shifted axes.

        Going upwards, each cell sees new values, which divides by 1 − times·z^shift. With `once`
        the pass goes downwards and sees old ones, which multiplies by 1 + times·z^shift.
        """
        windows = {**self.windows, **into}
        disjoint = any(a > into[row][1] - into[row][0] for row, a in shift)
        downwards = once and not disjoint
        target = self._corner(windows, end=int(downwards))
        source = target - sum(self.strides[row] * a for row, a in shift)
        opcode = op.ADD if times is None else op.ADD_TIMES
        code.box(opcode, target, source, self._axes(windows, -1 if downwards else 1), times or 0)

    def copy_to(
        self, code: Code, origin: int, strides: dict[int, int] | None = None
    ) -> "DenseTable":
        copy = DenseTable(origin, dict(strides or self.strides), dict(self.windows))
        rows = sorted(self.windows, key=copy.strides.__getitem__)
        axes = [
            (self.windows[row][1] - self.windows[row][0] + 1, copy.strides[row], self.strides[row])
            for row in rows
        ]
        code.box(op.COPY, copy._corner(self.windows), self._corner(self.windows), axes)
        return copy

    def take_coefficient(self, code: Code, row: int, exponent: int) -> None:
        """Keep one exponent of an axis, and move it to 0 so that another row can use the axis."""
        del self.windows[row]
        offset = self.strides.pop(row) * exponent
        if offset:
            corner = self._corner(self.windows)
            code.box(op.COPY, corner, corner + offset, self._axes(self.windows))
