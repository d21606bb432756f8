"""An observed table, and the options for reading one."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import prod
from typing import Any, NamedTuple

from latdist.problems.families import Margin
from latdist.problems.problem import Number, check_size
from latdist.problems.values import Matrix
from latdist.readers.numerals import THOUSANDS
from latdist.readers.shapes import check_choice
from latdist.support.wording import counted

CHOICES = {
    "format": ("auto", "wide", "long", "cases", "ftable"),
    "labels": ("auto", "none", "rows", "columns", "both"),
    "totals": ("auto", "none", "row", "column", "both"),
    "empty": ("error", "zero"),
    "thousands": THOUSANDS,
}

Key = tuple[str, ...]
"""A cell's level of each factor."""


@dataclass(frozen=True)
class TableOptions:
    format: str = "auto"
    labels: str = "auto"
    totals: str = "auto"
    empty: str = "error"
    thousands: str = "auto"
    sheet: str | None = None
    holds_counts: bool = True
    """False for a permanent's matrix, which may have negative entries and fractions."""
    is_file: bool = True
    """Only in a file may an unlabelled line be taken for totals because it adds up."""

    def __post_init__(self) -> None:
        for name, allowed in CHOICES.items():
            check_choice(name, getattr(self, name), allowed)

    @property
    def has_header(self) -> bool | None:
        return None if self.labels == "auto" else self.labels in ("columns", "both")

    @property
    def has_row_labels(self) -> bool | None:
        return None if self.labels == "auto" else self.labels in ("rows", "both")


class Table(NamedTuple):
    shape: tuple[int, ...]
    cells: dict[tuple[int, ...], Any]
    """Counts, or a matrix's numbers. Those that are left out are 0."""
    factors: tuple[str, ...] = ()
    """Their names, where the file gives them."""

    @staticmethod
    def of_rows(rows: Sequence[Iterable[tuple[int, Number]]], width: int) -> "Table":
        cells: dict[tuple[int, ...], Number] = {
            (r, c): a for r, row in enumerate(rows) for c, a in row if a
        }
        return Table((len(rows), width), cells)

    @staticmethod
    def of_levels(counts: dict[Key, int], factors: int) -> "Table":
        """Levels are numbered in order of appearance."""
        levels: list[dict[str, int]] = [{} for _ in range(factors)]
        cells = {
            tuple(known.setdefault(level, len(known)) for known, level in zip(levels, key)): count
            for key, count in counts.items()
        }
        return Table(tuple(map(len, levels)), cells)

    def margin(self, axes: tuple[int, ...]) -> Margin:
        check_size(size := prod(self.shape[axis] for axis in axes), 0)
        sums = [0] * size
        for cell, count in self.cells.items():
            place = 0
            for axis in axes:
                place = place * self.shape[axis] + cell[axis]
            sums[place] += count
        return Margin(axes, sums)

    def matrix(self) -> Matrix:
        result = Matrix([[] for _ in range(self.shape[0])], self.shape[1])
        for (row, column), entry in sorted(self.cells.items()):
            result.rows[row].append((column, entry))
        return result

    def described(self, holds_counts: bool) -> str:
        sides = " × ".join(map(str, self.shape))
        if not holds_counts:
            return f"a {sides} matrix"
        return f"a {sides} table of {counted(sum(self.cells.values()), 'observation')}"
