"""The margins that the user names to be held: "2-way", or sets of factors."""

import logging
import re
from itertools import combinations
from math import comb, prod
from typing import Any

from latdist.errors import InputError
from latdist.problems import values
from latdist.problems.families import Margin
from latdist.problems.problem import check_size
from latdist.readers.tables.table import Table
from latdist.support.wording import shown

_ALL_OF_AN_ORDER = re.compile(r"(\d{1,4})-way", re.ASCII)
_TOLD = 10  # margins that the note lists

_log = logging.getLogger("latdist")


def held_margins(table: Table, hold: Any) -> list[Margin]:
    ways = len(table.shape)
    chosen: dict[tuple[int, ...], None] = {}
    for given in [hold] if isinstance(hold, str) else values.items(hold, "hold"):
        if isinstance(given, str) and (found := _ALL_OF_AN_ORDER.fullmatch(given)):
            if int(found[1]) > ways:
                raise InputError(f"a table of {ways} factors has no {given} margins")
            check_size(comb(ways, int(found[1])), 0)
            chosen |= dict.fromkeys(combinations(range(ways), int(found[1])))
        else:
            factors = [given] if isinstance(given, str) else values.items(given, "a held margin")
            chosen[tuple(sorted({_axis(table, factor) for factor in factors}))] = None
    if not chosen:
        raise InputError("hold must name at least one margin")
    check_size(0, len(chosen) * prod(table.shape) // ways)
    told = [" × ".join(_described(table, a) for a in axes) or "the total" for axes in chosen]
    _log.warning(f"holding {'; '.join(told[:_TOLD])}{'; …' * (len(told) > _TOLD)}")
    return list(map(table.margin, chosen))


def _axis(table: Table, factor: Any) -> int:
    if isinstance(factor, str) and factor and table.factors.count(factor) == 1:
        return table.factors.index(factor)
    if hasattr(factor, "__index__") and 0 <= factor < len(table.shape):
        return int(factor)
    names = ", ".join(_described(table, axis) for axis in range(len(table.shape)))
    what = shown(factor) if isinstance(factor, str) else "of that number"
    raise InputError(f"the table has no factor {what} to hold; it has {names}")


def _described(table: Table, axis: int) -> str:
    name = table.factors[axis] if table.factors else ""
    return shown(name) if name else f"factor {axis + 1} ({table.shape[axis]} levels)"
