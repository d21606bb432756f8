"""Adding many fractions."""

from collections.abc import Iterable

from gmpy2 import mpq


class PairwiseSum:
    """Which seldom adds long fractions."""

    def __init__(self, terms: Iterable[mpq] = ()) -> None:
        self._sums: dict[int, mpq] = {}
        """For each k, a sum of 2^k terms."""
        for term in terms:
            self.add(term)

    def add(self, term: mpq) -> None:
        level = 0
        while level in self._sums:
            term, level = term + self._sums.pop(level), level + 1
        self._sums[level] = term

    @property
    def total(self) -> mpq:
        return sum((self._sums[level] for level in sorted(self._sums)), mpq())
