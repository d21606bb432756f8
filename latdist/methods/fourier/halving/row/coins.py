"""Recognise a single row, in a system or in a polytope."""

from collections.abc import Iterable
from fractions import Fraction
from math import factorial, lcm, prod
from typing import NamedTuple

from latdist.problems.problem import Number, Problem
from latdist.problems.systems.system import System


class Coin(NamedTuple):
    """A variable of the row."""

    a: int
    upper: int | None = None
    weight: int = 1


class OneRow(NamedTuple):
    coins: tuple[Coin, ...]
    y: int
    factor: Fraction = Fraction(1)
    """Of a volume."""


def _positive(coins: Iterable[Coin], y: int) -> OneRow:
    """Measure each variable with a negative entry down from its bound."""
    coins = list(coins)
    y -= sum(a * (upper or 0) for a, upper, _ in coins if a < 0)
    return OneRow(tuple(coin._replace(a=abs(coin.a)) for coin in coins), y)


def of_system(system: System) -> OneRow | None:
    """The system is nonnegative. Rows x + x' = c may stand beside the one row and its multiples, as
    the columns of a table with two rows do."""
    columns = system.columns
    if len(system.y) == 1:
        return OneRow(tuple(Coin(c.entries[0][1], c.upper, c.weight) for c in columns), system.y[0])
    mirrors: dict[int, tuple[int, int]] = {}  # x' → (x, c)
    paired: set[int] = set()
    others = []
    for row, y in zip(system.rows, system.y):
        own = [v for v, a in row if a == 1 == columns[v].weight and v not in paired]
        if len(own) == len(row) == 2:
            mirrors[own[1]] = own[0], y
            paired.update(own)
        else:
            others.append((row, y))
    least = [0] * len(columns)
    most = [column.upper for column in columns]
    for mirror, (v, total) in mirrors.items():
        least[v], most[v] = total - system.caps[mirror], system.caps[v]
    forms: list[tuple[dict[int, int], int]] = []
    for row, y in others:
        form: dict[int, int] = {}
        for column, a in row:
            v, total = mirrors.get(column, (column, 0))
            form[v], y = form.get(v, 0) + (a if v == column else -a), y - a * total
        forms.append((form, y))
    kept = [v for v in range(len(columns)) if v not in mirrors]
    if not forms or not all(form.get(v) for form, _ in forms for v in kept):
        return None
    first, y = forms[0]
    for form, own_y in forms[1:]:
        p, q = first[kept[0]], form[kept[0]]
        if own_y * p != y * q or any(form[v] * p != first[v] * q for v in kept):
            return None
    coins = [
        Coin(first[v], None if (end := most[v]) is None else end - least[v], columns[v].weight)
        for v in kept
    ]
    if any((coin.upper or 0) < 0 for coin in coins):
        return None
    return _positive(coins, y - sum(first[v] * least[v] for v in kept))


def of_polytope(problem: Problem, step: int) -> OneRow | None:
    """For step·P, if P is a box cut by one row, and is as large as the row lets it be. A row with
    two ends gets a slack variable. Fractions are scaled away, which the factor makes up for."""
    lower: list[Number | None] = list(problem.lower)
    upper: list[Number | None] = list(problem.upper)
    long = []
    for entries, y, is_equation in problem.constraints:
        if len(entries) > 1:
            long.append((entries, y, is_equation))
        for v, a in entries if len(entries) == 1 else ():
            for ends, pick in (
                ((upper, min), (lower, max))
                if is_equation
                else [(lower, max) if a < 0 else (upper, min)]
            ):
                ends[v] = Fraction(y, a) if (old := ends[v]) is None else pick(old, Fraction(y, a))
    if not 0 < len(long) <= 2:
        return None
    entries, y, is_equation = long[0]
    slack: list[tuple[int, Number | None]] = [] if is_equation else [(1, None)]
    if len(long) == 2:
        if is_equation or long[1][2] or long[1][0] != tuple((v, -a) for v, a in entries):
            return None
        slack = [(1, y + long[1][1])]

    room, free, row = Fraction(y), [], dict(entries)
    widths: list[tuple[int, Number | None]] = []
    for v, (low, high) in enumerate(zip(lower, upper)):
        if (a := row.get(v, 0)) and (start := low if a > 0 else high) is not None:
            room -= a * start
            widths.append((abs(a), None if low is None or high is None else high - low))
        elif a or low is None or high is None:
            return None
        elif low < high:
            free.append(step * (high - low))
    widths = [(a, None if u is None or a * u >= room else u) for a, u in widths + slack if u != 0]
    terms = [a * u for a, u in widths if u is not None]
    if len(widths) < 2 or room <= 0 or (len(terms) == len(widths) and room >= sum(terms)):
        return None
    scale = lcm(*(Fraction(step * n).denominator for n in (room, *(u or 0 for _, u in widths))))
    d = len(widths) - 1
    coins = tuple(Coin(a, None if u is None else int(scale * step * u)) for a, u in widths)
    factor = Fraction(prod(free) * factorial(d + len(free)), factorial(d) * scale**d)
    return OneRow(coins, int(scale * step * room), factor)


def is_a_simplex(problem: Problem, row: OneRow) -> bool:
    """Whether the dilations of `of_polytope`'s row have the points of the problem's own."""
    are_whole = all(y % e[0][1] == 0 for e, y, _ in problem.constraints if len(e) == 1)
    return are_whole and row.factor == 1 and all(coin.upper is None for coin in row.coins)
