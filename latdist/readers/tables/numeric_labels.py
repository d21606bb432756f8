"""What makes numbers look like labels. None of it is proof on its own."""

import re
from itertools import pairwise

from latdist.readers.tables.totals import may_be_total_label

_OPEN_CLASS = re.compile(r"\d+ ?(\+|or more)|(>|>=|≥) ?\d+")
_SHORT_NUMBER = re.compile(r"-?\d{1,9}(\.\d{1,18})?(e[+-]\d\d)?", re.ASCII)
_YEARS = range(1900, 2101)
_SELDOM_BY_CHANCE = 4  # numbers; four in random order rise once in 4! = 24 times


def rising(cells: list[str]) -> list[float]:
    """The cells as numbers if they rise, a last "Total" or "3+" aside; otherwise nothing."""
    while cells and (may_be_total_label(cells[-1]) or _OPEN_CLASS.fullmatch(cells[-1])):
        cells = cells[:-1]
    if not all(map(_SHORT_NUMBER.fullmatch, cells)):
        return []
    numbers = list(map(float, cells))
    return numbers if all(a < b for a, b in pairwise(numbers)) else []


def are_years(cells: list[str]) -> bool:
    years = rising(cells)
    return len(years) > 1 and all(
        a in _YEARS and b in _YEARS and b - a <= 10 for a, b in pairwise(years)
    )


def look_like_labels(cells: list[str], neighbours: list[str], lines_left: int) -> bool:
    """Whether a first row or column looks like labels. `neighbours` is the next one, and
    `lines_left` is how many would remain without the first."""
    if all("." in cell for cell in cells) != all("." in cell for cell in neighbours):
        return len(set(cells)) == len(cells) > 1
    numbers = rising(cells)
    steps = {b - a for a, b in pairwise(numbers)}
    if len(numbers) > 2 and len(steps) == 1:
        return lines_left > 1 or (steps == {1} and numbers[0] <= 1)
    if len(numbers) < 2 or lines_left < 2:
        return False
    is_round = all(n % 5 == 0 for n in numbers) and any(c[-1:] not in "05" for c in neighbours)
    is_long = len(numbers) >= _SELDOM_BY_CHANCE and not rising(neighbours)
    return numbers in ([0, 1], [1, 2]) or is_round or is_long


def stands_apart(header: list[str]) -> bool | None:
    """Whether the first heading is of another kind than the rest, as `dose` is beside a, b, c.
    None if the headings are plain words, which do not tell."""

    def kind(label: str) -> str:
        if re.search(r"\d", label):
            return re.sub(r"\d+", "0", label)
        return ("a" if len(label) == 1 else "word") + ("!" if label[:1].isupper() else "")

    first, *others = map(kind, header)
    if len(set(others)) > 1:
        return None
    return first != others[0] or (None if first.startswith("word") else False)
