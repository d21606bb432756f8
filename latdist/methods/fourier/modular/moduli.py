"""A modulus for each summed row, and for each group the shift that leaves the fewest points."""

from collections.abc import Sequence
from itertools import count
from math import gcd, lcm, prod
from typing import NamedTuple

from latdist.methods.fourier.row_groups import Group
from latdist.partition import RowClass
from latdist.support.divisors import divisors

_MAX_SHIFTED_MODULUS = 512  # counting sorted points by their sum takes N² words
_SMOOTH_FACTORS = (2, 2, 2, 3, 3, 5, 7, 2, 11, 13, 2, 3, 5, 17, 19)
"""If the moduli's lcm is too large, each is raised to a divisor of a product of these."""


class SummedClass(NamedTuple):
    rows: tuple[int, ...]
    modulus: int
    shifted: bool = False

    @property
    def row_class(self) -> RowClass:
        return RowClass(len(self.rows), self.modulus, self.shifted)

    @property
    def points(self) -> int:
        return self.row_class.size


def point_count(classes: Sequence[SummedClass]) -> int:
    return prod(each.points for each in classes)


def summed_classes(
    groups: Sequence[tuple[Group, list[list[int]]]], y: Sequence[int], max_order: int
) -> list[SummedClass] | None:
    """Each group comes with its classes of interchangeable rows. None if the moduli's lcm cannot
    be kept within `max_order`."""
    dropped = [_drop_one(group, classes, y) for group, classes in groups]
    shifted = [_shift_one(group, classes, y) for group, classes in groups]
    best = [min(a, b or a, key=point_count) for a, b in zip(dropped, shifted)]
    chosen = [each for classes in best for each in classes]
    if lcm(*(each.modulus for each in chosen)) <= max_order:
        return chosen

    chosen = [each for classes in dropped for each in classes]
    largest = max((each.modulus for each in chosen), default=1)
    if largest > max_order:
        return None
    order = 1
    for factor in _SMOOTH_FACTORS:
        order *= factor if order * factor <= max_order else 1
    allowed = divisors(order) if order >= largest else [largest]
    return [c._replace(modulus=next(n for n in allowed if n >= c.modulus)) for c in chosen]


def with_modulus(classes: Sequence[SummedClass], modulus: int) -> list[SummedClass] | None:
    """The same classes under the user's modulus, if it is large enough."""
    if any(each.modulus > modulus for each in classes):
        return None
    return [each._replace(modulus=modulus) for each in classes]


def dropping_classes(
    groups: Sequence[tuple[Group, list[list[int]]]], y: Sequence[int]
) -> list[SummedClass]:
    return [each for group, classes in groups for each in _drop_one(group, classes, y)]


def _drop_one(group: Group, classes: list[list[int]], y: Sequence[int]) -> list[SummedClass]:
    """Leave out one row; row_groups.py gives the condition on the other moduli."""
    spare = min(classes, key=lambda rows: (group[rows[0]] * y[rows[0]], len(rows)))[0]
    result = []
    for rows in classes:
        if staying := tuple(row for row in rows if row != spare):
            row = staying[0]
            result.append(
                SummedClass(staying, max(y[row], group[spare] * y[spare] // group[row], 1) + 1)
            )
    return result


def _shift_one(
    group: Group, classes: list[list[int]], y: Sequence[int]
) -> list[SummedClass] | None:
    """Sum every row under one modulus, and fix the sum of the longest class's coordinates. Unlike
    leaving out a row, that preserves the class's whole symmetry."""
    longest = max(classes, key=len)
    least = max(1, *(y[row] for row in group)) + 1
    modulus = next(n for n in count(least) if gcd(n, len(longest)) == 1)
    if len(longest) == 1 or set(group.values()) != {1} or modulus > _MAX_SHIFTED_MODULUS:
        return None
    return [SummedClass(tuple(rows), modulus, rows is longest) for rows in classes]
