"""The standard form every method counts: Σ ∏ w_l^(x_l) over integer x with A x = y, 0 ≤ x ≤ u."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from latdist.geometry.vectors import Entries, transpose


class Column(NamedTuple):
    entries: Entries
    upper: int | None = None
    weight: int = 1


@dataclass(frozen=True)
class System:
    columns: tuple[Column, ...]
    y: tuple[int, ...]

    @cached_property
    def rows(self) -> tuple[Entries, ...]:
        return transpose((column.entries for column in self.columns), len(self.y))

    @cached_property
    def nonzeros(self) -> int:
        return sum(len(column.entries) for column in self.columns)

    @cached_property
    def is_nonnegative(self) -> bool:
        return all(a > 0 for column in self.columns for _, a in column.entries)

    @cached_property
    def caps(self) -> tuple[int, ...]:
        """The most each variable can be. A system with negative entries must bound them all."""
        if self.is_nonnegative:
            return tuple(cap(column, self.y) for column in self.columns)
        caps = tuple(column.upper for column in self.columns if column.upper is not None)
        assert len(caps) == len(self.columns)
        return caps

    def with_rows(self, rows: Sequence[int]) -> "System":
        """The same variables under these rows only, in this order."""
        entries = transpose((self.rows[row] for row in rows), len(self.columns))
        return self._with_entries(entries, tuple(self.y[row] for row in rows))

    def with_columns(self, columns: Iterable[int]) -> "System":
        return System(tuple(self.columns[column] for column in columns), self.y)

    def replace_rows(self, rows: Iterable[Entries], y: Iterable[int]) -> "System":
        return self._with_entries(transpose(rows, len(self.columns)), tuple(y))

    def _with_entries(self, entries: Iterable[Entries], y: tuple[int, ...]) -> "System":
        pairs = zip(entries, self.columns)
        return System(tuple(Column(new, old.upper, old.weight) for new, old in pairs), y)

    def components(self, linking_rows: int | None = None) -> list[tuple[list[int], list[int]]]:
        """The (rows, columns) of each piece connected through the first `linking_rows` rows."""
        count = len(self.y) if linking_rows is None else linking_rows
        seen = [False] * count
        pieces = []
        for first in range(count):
            if seen[first]:
                continue
            seen[first] = True
            rows, columns = [first], set()
            for row in rows:
                for column, _ in self.rows[row]:
                    if column not in columns:
                        columns.add(column)
                        for other, _ in self.columns[column].entries:
                            if other < count and not seen[other]:
                                seen[other] = True
                                rows.append(other)
            pieces.append((sorted(rows), sorted(columns)))
        return pieces

    def piece(self, rows: Sequence[int], columns: Iterable[int]) -> "System":
        """These rows, which must be increasing, and these columns."""
        place = {row: index for index, row in enumerate(rows)}
        return System(
            tuple(
                Column(tuple((place[row], a) for row, a in entries if row in place), upper, weight)
                for entries, upper, weight in map(self.columns.__getitem__, columns)
            ),
            tuple(self.y[row] for row in rows),
        )


def cap(column: Column, y: Sequence[int]) -> int:
    """The most a nonnegative column's variable can be."""
    limits = [y[row] // a for row, a in column.entries]
    return min(limits if column.upper is None else [*limits, column.upper])


def geometric_sum(weight: int, upper: int) -> int:
    """1 + w + … + w^upper: what a variable that meets no row contributes."""
    return upper + 1 if weight == 1 else (weight ** (upper + 1) - 1) // (weight - 1)
