"""Exact simplifications of a system: count(system) = factor · count(what is left).

Dependent rows stay, once checked for consistency: they are what reveals shifts and symmetry, and
each method drops those it has no use for.
"""

from collections.abc import Iterable
from math import gcd
from typing import NamedTuple

from latdist.geometry.propagation import propagate
from latdist.geometry.ranges import Bounds, Empty, Range
from latdist.geometry.vectors import Entries
from latdist.problems.systems.dependencies import is_consistent, relations
from latdist.problems.systems.factors import product
from latdist.problems.systems.system import Column, System

_ROUNDS = 4


class Form(NamedTuple):
    """A system and a factor. It stands for factor · (the system's count)."""

    factor: int
    system: System
    caps: tuple[int, ...]
    """Proven limits on the variables, which need no enforcing."""


NOTHING = System((), ())
NO_SOLUTION = Form(0, NOTHING, ())


def presolve(form: Form) -> Form:
    try:
        for _ in range(_ROUNDS):
            tightened = _tighten(form)
            form = tightened._replace(system=_reduce_rows(tightened.system))
            if form.system.y == tightened.system.y:
                break
        _check_totals(form.system)
    except Empty:
        return NO_SOLUTION
    return form if form.factor else NO_SOLUTION


def components(form: Form) -> list[Form]:
    """Independent pieces of a presolved system, each with factor 1."""
    pieces = form.system.components()
    if len(pieces) == 1:
        return [form._replace(factor=1)]
    return [
        Form(1, form.system.piece(rows, columns), tuple(form.caps[c] for c in columns))
        for rows, columns in pieces
    ]


def bisected(form: Form) -> list[Form]:
    """Two forms whose counts add up to its own, or none if no variable has two values."""
    factor, system, caps = form
    if not any(caps):
        return []
    # A variable that meets one row may be a slack, which some methods need whole.
    chosen = max(
        (v for v, most in enumerate(caps) if most),
        key=lambda v: (len(system.columns[v].entries) > 1, caps[v], -v),
    )
    column, middle = system.columns[chosen], caps[chosen] // 2

    def between(low: int, high: int) -> Form:
        columns, own_caps, y = list(system.columns), list(caps), list(system.y)
        columns[chosen], own_caps[chosen] = column._replace(upper=high - low), high - low
        for row, a in column.entries:
            y[row] -= a * low
        moved = product([(factor, 1), (column.weight, low)])
        return Form(moved, System(tuple(columns), tuple(y)), tuple(own_caps))

    return [between(0, middle), between(middle + 1, caps[chosen])]


def _tighten(form: Form) -> Form:
    """Move each variable's least value to 0, and take out those that are fixed or meet no row."""
    factor, system, old_caps = form
    lower: Bounds = [0] * len(old_caps)
    upper: Bounds = [
        most if c.weight else min(most, 0) for c, most in zip(system.columns, old_caps)
    ]
    propagate([Range(row, y, y) for row, y in zip(system.rows, system.y)], lower, upper)

    y, columns, caps, powers, sums = list(system.y), [], [], [(factor, 1)], []
    for (entries, bound, weight), low, high in zip(system.columns, lower, upper):
        assert low is not None and high is not None
        if low:
            powers.append((weight, low))
            for row, a in entries:
                y[row] -= a * low
        if not entries:
            sums.append((weight, high - low))
        elif high > low:
            columns.append(Column(entries, None if bound is None else high - low, weight))
            caps.append(high - low)
    return Form(product(powers, sums), _changed(system, columns, y), tuple(caps))


def _changed(system: System, columns: Iterable[Column], y: Iterable[int]) -> System:
    """A system of these columns and y: the old object if it is equal, to keep its cached rows."""
    new = System(tuple(columns), tuple(y))
    return system if new == system else new


def _reduce_rows(system: System) -> System:
    """Divide out common factors, and drop empty and repeated rows and redundant bounds."""
    rows: dict[Entries, int] = {}
    for entries, y in zip(system.rows, system.y):
        if not entries:
            if y:
                raise Empty
            continue
        divisor = gcd(*(a for _, a in entries)) * (1 if entries[0][1] > 0 else -1)
        if divisor != 1:
            entries = tuple((column, a // divisor) for column, a in entries)
        if y % divisor or rows.setdefault(entries, y // divisor) != y // divisor:
            raise Empty
    if tuple(rows) != system.rows:
        system = system.replace_rows(rows, rows.values())
    if not system.is_nonnegative:
        return system
    if any(y < 0 for y in system.y):
        raise Empty
    if all(column.upper is None for column in system.columns):
        return system

    def without_idle_bound(column: Column) -> Column:
        entries, upper, weight = column
        is_idle = upper is not None and any(system.y[row] // a <= upper for row, a in entries)
        return Column(entries, None, weight) if is_idle else column

    return _changed(system, map(without_idle_bound, system.columns), system.y)


def _check_totals(system: System) -> None:
    divisor = gcd(*(sum(a for _, a in column.entries) for column in system.columns))
    if divisor and sum(system.y) % divisor:
        raise Empty
    if not all(is_consistent(relation, system) for relation in relations(system)):
        raise Empty
