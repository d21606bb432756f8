"""Find and drop the totals of a table. docs/formats.md gives the rule."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from latdist.problems.problem import Number
from latdist.readers.report import Report
from latdist.readers.tables.table import Key, TableOptions
from latdist.support.wording import shown

_TOTAL = re.compile(
    r"\W*((grand|row|col(umn)?|marginal)[ _.]*)?"
    r"(totals?|totale?s?|totaux|totaal|totalt|sums?|summe|summa|somme|suma|soma|gesamt\w*|insgesamt|"
    r"razem|celkem|toplam|итого|всего|合計|合计|总计|計|σ|∑)(\W+(général|general|result))?\W*",
    re.IGNORECASE,
)
_PERHAPS_TOTAL = re.compile(r"all|overall|margins?|n|.*\b(total|sum)\b.*", re.IGNORECASE)

EntryGrid = list[list[Number | None]]
"""A table's numbers, by rows or by columns. None is an empty cell."""


class Totals(NamedTuple):
    rows: list[int]
    columns: list[int]


def is_total_label(label: str) -> bool:
    return _TOTAL.fullmatch(label) is not None


def may_be_total_label(label: str) -> bool:
    return is_total_label(label) or _PERHAPS_TOTAL.fullmatch(label) is not None


def _adds_up(lines: EntryGrid, index: int) -> bool:
    """Whether line `index` is the sum of the others. An empty cell in it agrees with any sum, as
    the corner is often left empty."""
    others = [line for place, line in enumerate(lines) if place != index]
    sums = (sum(cell or 0 for cell in cells) for cells in zip(*others))
    return bool(others) and all(
        total in (None, wanted) for total, wanted in zip(lines[index], sums)
    )


def _labelled(lines: EntryGrid, names: Sequence[str]) -> list[int]:
    """The lines that their labels mark as totals. A label that only may mean a total, such as All,
    counts on the first or last line, if that adds up."""
    if claimed := [index for index, name in enumerate(names) if is_total_label(name)]:
        return claimed
    # Of two lines N and Y (no and yes), N is no total even if they happen to be equal.
    ends = (len(lines) - 1, 0) if len(lines) > 2 or "All" in names else ()
    return [i for i in ends if may_be_total_label(names[i]) and _adds_up(lines, i)][:1]


def find_totals(
    cells: EntryGrid,
    labels: tuple[Sequence[str], Sequence[str]],
    options: TableOptions,
    report: Report,
) -> Totals:
    """`labels` are the rows' and the columns', "" where there is none."""
    option = options.totals
    if option == "none" or not cells or not cells[0]:
        return Totals([], [])
    columns: EntryGrid = [list(column) for column in zip(*cells)]
    sides = (("row", cells, labels[0]), ("column", columns, labels[1]))
    found: list[list[int]] = []
    for kind, lines, names in sides:
        asked = [len(lines) - 1] if option in (kind, "both") else []
        found.append(_labelled(lines, names) if option == "auto" else asked)
        for index in found[-1]:
            if not _adds_up(lines, index):
                raise report.error(
                    None,
                    f"the totals {kind} {shown(names[index] or index + 1)} is not the sum of "
                    f"the other {kind}s; correct it, or read it as data with --totals none",
                )
    if option != "auto":
        return Totals(*found)

    suspects = [
        not done and len(lines) > 2 and any(lines[-1]) and _adds_up(lines, len(lines) - 1)
        for done, (_, lines, _) in zip(found, sides)
    ]
    for side, (kind, lines, names) in enumerate(sides):
        # One sum can be chance, but hardly when the other side has its totals too.
        backed = suspects[1 - side] or (found[1 - side] and not names[-1])
        if suspects[side] and backed and options.holds_counts and options.is_file:
            found[side] = [len(lines) - 1]
        elif suspects[side]:
            option = "both" if suspects[1 - side] or found[1 - side] else kind
            report.other_reading(
                f"the last {kind} is the sum of the others; --totals {option} drops it"
            )
        elif not found[side] and names[-1].lower() in ("all", "overall"):
            report.other_reading(
                f"took the {kind} {shown(names[-1])} for data, as it is not the sum of the others"
            )
    for indices, (kind, _, names) in zip(found, sides):
        for index in indices:
            label = shown(names[index] or index + 1)
            report.note(f"{kind} {label} for totals, which --totals none keeps")
    return Totals(*found)


def without_total_levels(
    counts: dict[Key, int], options: TableOptions, report: Report
) -> dict[Key, int]:
    """Check and drop the cells that have a level such as Total. In such a cell, a blank level also
    stands for the sum over its factor."""
    if options.totals not in ("auto", "none"):
        raise report.error(None, f"--totals {options.totals} only applies to a wide table")
    levels = {level for key in counts for level in key} if options.totals == "auto" else set()
    named = set(filter(may_be_total_label, levels)) - {"n", "N"}
    totals = {key: count for key, count in counts.items() if named.intersection(key)}
    if not totals:
        return counts
    data = {key: count for key, count in counts.items() if key not in totals}
    sums: dict[tuple[int, ...], Counter[Key]] = {}
    for key, total in totals.items():
        held = tuple(axis for axis, level in enumerate(key) if level and level not in named)
        if held not in sums:
            sums[held] = Counter()
            for cell, count in data.items():
                sums[held][tuple(cell[axis] for axis in held)] += count
        if sums[held][tuple(key[axis] for axis in held)] == total:
            continue
        if not any(map(is_total_label, named)):
            return counts
        raise report.error(
            None,
            f"the total at {shown(', '.join(key))} is not the sum of the other cells; correct "
            "it, or read it as data with --totals none",
        )
    report.note(f"level {shown(min(named))} for totals, which --totals none keeps")
    return data
