"""Find and drop the totals of a table. docs/formats.md gives the rule."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from latdist.errors import InputError
from latdist.words import shown

TOTALS = ("auto", "none", "row", "column", "both")

_TOTAL = re.compile(
    r"\W*((grand|row|col(umn)?|marginal)[ _.]*)?"
    r"(totals?|totale?s?|totaux|totaal|totalt|sums?|summe|summa|somme|suma|soma|gesamt\w*|insgesamt|"
    r"razem|celkem|toplam|итого|всего|合計|合计|总计|計|σ|∑)(\W+(général|general|result))?\W*",
    re.IGNORECASE,
)
_PERHAPS_TOTAL = re.compile(r"all|overall|margins?|n|.*\b(total|sum)\b.*", re.IGNORECASE)

Cells = list[list[int | None]]
"""None is an empty cell."""


class Totals(NamedTuple):
    rows: list[int]
    columns: list[int]


def is_total_label(label: str) -> bool:
    return _TOTAL.fullmatch(label) is not None


def may_be_total_label(label: str) -> bool:
    return is_total_label(label) or _PERHAPS_TOTAL.fullmatch(label) is not None


def _adds_up(lines: Sequence[Sequence[int | None]], index: int) -> bool:
    """An empty cell of the total agrees with anything, as corners are often left so."""
    others = [line for place, line in enumerate(lines) if place != index]
    sums = (sum(cell or 0 for cell in cells) for cells in zip(*others))
    return bool(others) and all(
        total in (None, wanted) for total, wanted in zip(lines[index], sums)
    )


def find_totals(
    cells: Cells,
    labels: tuple[Sequence[str], Sequence[str]],
    option: str,
    guess: bool,
    note: Callable[[str], None],
) -> Totals:
    """`labels` are the rows' and the columns', "" where there is none. With `guess`, totals are
    recognised by their sums alone. An InputError's message says which row or column is at fault."""
    if option == "none" or not cells or not cells[0]:
        return Totals([], [])
    columns: Cells = [list(column) for column in zip(*cells)]
    sides = (("row", cells, labels[0]), ("column", columns, labels[1]))
    found: list[list[int]] = []
    for kind, lines, names in sides:
        if option == "auto":
            claimed = [index for index, name in enumerate(names) if is_total_label(name)]
            ends = [
                i
                for i in (len(lines) - 1, 0)
                if may_be_total_label(names[i]) and _adds_up(lines, i)
            ]
            found.append(claimed or ends[:1])
        else:
            found.append([len(lines) - 1] if option in (kind, "both") else [])
        for index in found[-1]:
            if not _adds_up(lines, index):
                raise InputError(
                    f"the totals {kind} {shown(names[index] or index + 1)} is not the sum of "
                    f"the other {kind}s; "
                    "correct it, or read it as data with --totals none"
                )

    suspects = [
        not done
        and option == "auto"
        and len(lines) > 2
        and any(lines[-1])
        and _adds_up(lines, len(lines) - 1)
        for done, (_, lines, _) in zip(found, sides)
    ]
    for side, (kind, lines, names) in enumerate(sides):
        # One sum can be chance, but hardly when the other side has its totals too.
        backed = suspects[1 - side] or (found[1 - side] and not names[-1])
        if suspects[side] and guess and backed:
            found[side] = [len(lines) - 1]
        elif suspects[side]:
            note(
                f"the last {kind} is the sum of the others but was read as data; --totals "
                f"{kind} drops it"
            )
    for indices, (kind, _, names) in zip(found, sides):
        for index in indices:
            note(
                f"took {kind} {shown(names[index] or index + 1)} for totals; --totals none keeps it"
            )
    return Totals(*found)
