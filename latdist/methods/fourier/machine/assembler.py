"""Writing instructions, and keeping track of the cells and constants that they use."""

from array import array
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from latdist.geometry.primes import centred, root_of_unity
from latdist.methods.fourier.kernels import opcodes as op

Axis = tuple[int, int, int]
"""(extent, target stride, source stride)"""


class Power(NamedTuple):
    """The constant sign · base^exponent."""

    base: int
    exponent: int = 1
    sign: int = 1

    @property
    def is_one(self) -> bool:
        return self.base == 1 and self.sign == 1

    def size(self) -> int:
        return 1

    def residues(self, prime: int) -> Iterator[int]:
        yield self.sign * pow(self.base, self.exponent, prime)


ONE = Power(1)


class Roots(NamedTuple):
    """The powers of a primitive root of unity."""

    order: int

    def size(self) -> int:
        return self.order

    def residues(self, prime: int) -> Iterator[int]:
        root, power = root_of_unity(self.order, prime), 1
        for _ in range(self.order):
            yield power
            power = power * root % prime


class Inverses(NamedTuple):
    """0, 1/1, 1/2, …, 1/last."""

    last: int

    def size(self) -> int:
        return self.last + 1

    def residues(self, prime: int) -> Iterator[int]:
        yield 0
        yield from (pow(value, -1, prime) for value in range(1, self.last + 1))


Constant = Power | Roots | Inverses


class Constants:
    """A program's constants, named once and evaluated for each prime."""

    def __init__(self) -> None:
        self._places: dict[tuple[type, Constant], int] = {}
        self._size = 0

    def place(self, constant: Constant) -> int:
        key = (type(constant), constant)
        if key not in self._places:
            self._places[key] = self._size
            self._size += constant.size()
        return self._places[key]

    def residues(self, prime: int) -> Iterator[int]:
        for _, constant in self._places:
            yield from (centred(value, prime) for value in constant.residues(prime))


class CellPool:
    def __init__(self, first: int = op.FIRST_FREE_CELL) -> None:
        self.count = first

    def take(self, count: int = 1) -> int:
        self.count += count
        return self.count - count


class Code:
    def __init__(self, constants: Constants) -> None:
        self.constants = constants
        self.words = array("q")
        self.has_dot = False

    def emit(
        self, opcode: int, target: int, source: int = 0, argument: int = 0, extra: int = 0
    ) -> None:
        self.words.extend((opcode, target, source, argument, extra))
        self.has_dot |= opcode == op.DOT

    def constant(self, target: int, value: Power) -> None:
        self.emit(op.CONSTANT, target, 0, self.constants.place(value))

    def box(
        self, opcode: int, target: int, source: int, axes: Iterable[Axis] = (), times: int = 0
    ) -> None:
        """A pass over a box whose axes are given innermost first. An empty box emits nothing."""
        merged: list[Axis] = []
        for extent, target_stride, source_stride in axes:
            if extent <= 0:
                return
            if extent == 1:
                continue
            if merged:
                length, to, of = merged[-1]
                if (target_stride, source_stride) == (length * to, length * of):
                    merged[-1] = (length * extent, to, of)
                    continue
            merged.append((extent, target_stride, source_stride))
        merged += [(1, 1, 1)] * (2 - len(merged))
        self.emit(opcode, target, source, times, len(merged))
        for axis in merged:
            self.words.extend(axis)
