"""Knuth's exact-cover files: a line of items, and then a line for each option.

Items after a bar are secondary, which means met at most once. A line that starts with a bar is a
comment.
"""

from collections.abc import Iterator
from typing import NamedTuple

from latdist.readers.graphs.graph import Graph
from latdist.readers.report import Report
from latdist.readers.shapes import Fit
from latdist.readers.text import Text, is_comment, suffixes_of
from latdist.support.wording import counted, shown

_BAR = "|"


class _Line(NamedTuple):
    number: int
    names: list[str]


def _lines(text: Text) -> Iterator[_Line]:
    """The line of items, and then the options. A line that starts with #, % or // is kept if its
    first word is an item, such as #1."""
    items: set[str] = set()
    for number, line in enumerate(text.content.split("\n"), 1):
        if not (names := line.split()) or names[0].startswith(_BAR):
            continue
        if not is_comment(line) or names[0] in items or (not items and _recurs(names[0], text)):
            items = items or set(names)
            yield _Line(number, names)


def _recurs(name: str, text: Text) -> bool:
    """Whether the first word of what looks like a comment comes again, as an item would."""
    return name[-1].isalnum() and text.content.split().count(name) > 1


def has_marks(text: Text) -> bool:
    """Whether its name, or a bar among the items and in no option, shows what it is."""
    if suffixes_of(text.name)[-1:] == [".dlx"]:
        return True
    lines = _lines(text) if _BAR in text.content else iter(())
    _, items = next(lines, (0, []))
    if not (items.count(_BAR) == 1 or "".join(items).count(_BAR) == 1) or len(items) < 2:
        return False
    are_barred = [_BAR in "".join(names) for _, names in lines]
    return bool(are_barred) and not any(are_barred)


def fit(text: Text) -> Fit:
    """With no marks, the line of items could be an edge that meets every vertex."""
    lines = _lines(text)
    _, names = next(lines, (0, []))
    items, longest = set(names), 0
    for _, option in lines:
        if not items.issuperset(option):
            return Fit.NONE
        longest = max(longest, len(option))
    if not 0 < longest < len(names) == len(items):
        return Fit.NONE
    has_comments = text.content.startswith(_BAR) or f"\n{_BAR}" in text.content
    return Fit.SETTLED if has_comments or len(items) > 2 * longest > 2 else Fit.POSSIBLE


def read(text: Text, report: Report) -> Graph:
    lines = _lines(text)
    first, names = next(lines, (1, []))
    cut = names.index(_BAR) if _BAR in names else len(names)
    primary, secondary = names[:cut], names[cut + 1 :]
    items = dict.fromkeys(primary, True) | dict.fromkeys(secondary, False)  # whether it is primary
    if barred := next((name for name in items if _BAR in name), None):
        raise report.error(
            first,
            f"{shown(barred)}: expected one bar, between spaces; multiplicities are not read",
        )
    if len(items) < len(primary) + len(secondary):
        raise report.error(first, "an item is listed twice")
    edges, numbers, idle = [], [], []
    for number, option in lines:
        if unknown := next((name for name in option if name not in items), None):
            cause = "has a colour, which is not read" if ":" in unknown else "is no item"
            raise report.error(number, f"{shown(unknown)} {cause} ({report.at(first)} lists them)")
        if len(set(option)) < len(option):
            raise report.error(number, "this option names an item twice")
        if any(map(items.__getitem__, option)):
            edges.append(option)
            numbers.append(number)
        else:
            idle.append(number)
    if idle:
        report.note(
            f"left out {counted(len(idle), 'option')} with no primary item, first on "
            f"{report.at(idle[0])}, as Knuth's programs do"
        )
    report.note(f"a dlx file, whose {report.at(first)} lists the items")
    return Graph(edges, list(items), lines=numbers, secondary=frozenset(secondary))
