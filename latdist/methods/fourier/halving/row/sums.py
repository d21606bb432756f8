"""A chunk of the terms of inclusion and exclusion."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from math import prod
from typing import TypeVar

from latdist.methods.fourier.halving.row.coefficients import Denumerant, by_halving, in_blocks
from latdist.methods.fourier.halving.row.numerator import dense_product, is_dense, sparse_product
from latdist.methods.fourier.halving.row.part import RowPart
from latdist.partition import Chunk, Grid
from latdist.plans import PartSum
from latdist.support import pacing

T = TypeVar("T")

_CHECKED_TERMS = 1 << 12


class Sum:
    def __init__(self, part: RowPart) -> None:
        self._part, self._rest = part, part.binomials[part.depth :]

    @cached_property
    def _denumerant(self) -> Denumerant:
        part = self._part
        return Denumerant([coin.a for coin in part.coins], part.y * part.vector_length)

    @cached_property
    def _terms(self) -> dict[int, int]:
        if not is_dense(self._rest, self._part.y):
            return sparse_product(self._rest, self._part.y)
        return dict(enumerate(map(int, dense_product(self._rest, self._part.y).coeffs())))

    def __call__(self, chunk: Chunk) -> PartSum:
        part = self._part
        if part.goal == "series":
            return tuple(
                self._denumerant(t * part.y) for t in self._checked(range(part.vector_length))
            )
        leading = [list(each.terms(part.y)) for each in part.binomials[: part.depth]]
        grid, total = Grid.box(list(map(len, leading))), 0
        for index in range(*chunk):
            pacing.current().check()
            chosen = [terms[k] for terms, k in zip(leading, grid.point_at(index))]
            if (y := part.y - sum(exponent for exponent, _ in chosen)) >= 0:
                total += prod(coefficient for _, coefficient in chosen) * self._at(y)
        return (total,)

    def _at(self, y: int) -> int:
        part = self._part
        if part.goal == "count" and not part.is_tabulated:
            if is_dense(self._rest, part.y) and not part.depth:
                return by_halving([(0, dense_product(self._rest, y))], part.coins, y)
            gap = sum(coin.a for coin in part.coins)
            return by_halving(
                in_blocks({e: a for e, a in self._terms.items() if e <= y}, gap), part.coins, y
            )
        d, terms = len(part.coins) - 1, self._checked(self._terms.items())
        if part.goal == "volume":
            return sum(a * (y - e) ** d for e, a in terms if e < y)
        return sum(a * self._denumerant(y - e) for e, a in terms if e <= y and a)

    @staticmethod
    def _checked(items: Iterable[T]) -> Iterator[T]:
        for number, item in enumerate(items):
            if not number % _CHECKED_TERMS:
                pacing.current().check()
            yield item
