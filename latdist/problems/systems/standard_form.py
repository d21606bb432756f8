"""Regions → systems A x = y, x ≥ 0, by one-to-one changes of the integer points.

Each variable is measured from one of its bounds and each inequality gets a slack variable. A free
variable is either measured from the proven box or eliminated. Elimination leaves only the slacks,
which do not depend on the coordinates that the user happened to choose.
"""

from collections.abc import Iterator
from math import gcd

from latdist.geometry.linear import add_multiple
from latdist.geometry.propagation import greatest, least
from latdist.geometry.ranges import Bounds, Empty
from latdist.problems.systems.factors import product
from latdist.problems.systems.presolve import Form
from latdist.problems.systems.region import Region
from latdist.problems.systems.system import Column, System

_MAX_ELIMINATION_CELLS = 1_000_000  # rows × variables


def standard_forms(region: Region) -> Iterator[Form]:
    """At least one form, each with the region's count. Raises Empty or UnboundedError."""
    box = region.box()
    free = {v for v, ends in enumerate(zip(region.lower, region.upper)) if ends == (None, None)}
    boxed = _with_slacks(region, *box)
    small = len(region.rows) * len(region.lower) <= _MAX_ELIMINATION_CELLS
    if free and small and (eliminated := _eliminate(boxed, free)):
        yield eliminated
    yield boxed


def _with_slacks(region: Region, box_low: list[int], box_high: list[int]) -> Form:
    columns, caps, origins, signs = [], [], [], []
    for low, high, weight, first, last in zip(
        region.lower, region.upper, region.weights, box_low, box_high
    ):
        downwards = low is None and high is not None
        origins.append(last if downwards else first)
        signs.append(-1 if downwards else 1)
        columns.append(Column((), None if low is None or high is None else last - first, weight))
        caps.append(last - first)

    lows: Bounds = list(box_low)
    highs: Bounds = list(box_high)
    rows, y = [], []
    for entries, low, high in region.rows:
        if low != high:
            # Judge a side redundant by the given bounds only: the box may depend on that side.
            floor, ceiling = (f(entries, region.lower, region.upper) for f in (least, greatest))
            low = None if floor is not None and low is not None and low <= floor else low
            high = None if ceiling is not None and high is not None and high >= ceiling else high
        row = [(variable, a * signs[variable]) for variable, a in entries]
        at_origin = sum(a * origins[variable] for variable, a in entries)
        if high is not None and high == low:
            y.append(high - at_origin)
        elif high is not None:
            most = high - (least(entries, lows, highs) or 0)
            row.append((len(columns), 1))
            columns.append(Column((), None if low is None else high - low))
            caps.append(most if low is None else min(most, high - low))
            y.append(high - at_origin)
        elif low is not None:
            row.append((len(columns), -1))
            columns.append(Column(()))
            caps.append((greatest(entries, lows, highs) or 0) - low)
            y.append(low - at_origin)
        else:
            continue
        rows.append(tuple(row))
    if min(caps, default=0) < 0:
        raise Empty
    factor = product([pair for pair in zip(region.weights, box_low) if pair[0] != 1])
    return Form(factor, System(tuple(columns), ()).replace_rows(rows, y), tuple(caps))


def _eliminate(form: Form, free: set[int]) -> Form | None:
    """Solve a row for each free variable; None if that would leave a congruence behind."""
    right = len(form.system.columns)  # the key of a row's right-hand side
    rows = [
        dict(row) | ({right: y} if y else {}) for row, y in zip(form.system.rows, form.system.y)
    ]
    left = set(free)
    while left:
        solvable = [row for row in rows if gcd(*(row[v] for v in row.keys() & left)) == 1]
        if not solvable:
            return None
        pivot_row = min(solvable, key=lambda row: (len(row.keys() - left - {right}), len(row)))
        variable = _isolate(pivot_row, left, rows)
        left.remove(variable)
        rows = [row for row in rows if row is not pivot_row]
        for row in rows:
            if variable in row:
                add_multiple(row, pivot_row, -row[variable] * pivot_row[variable])

    y = [row.pop(right, 0) for row in rows]
    system = form.system.replace_rows((tuple(sorted(row.items())) for row in rows), y)
    staying = [column for column in range(right) if column not in free]
    return Form(form.factor, system.with_columns(staying), tuple(form.caps[c] for c in staying))


def _isolate(pivot_row: dict[int, int], free: set[int], rows: list[dict[int, int]]) -> int:
    """Change the free variables by Euclid's unimodular steps until one has coefficient ±1 in the
    pivot row, and return that one."""
    while True:
        present = sorted(pivot_row.keys() & free)
        smallest = min(present, key=lambda variable: abs(pivot_row[variable]))
        if abs(pivot_row[smallest]) == 1:
            return smallest
        steps = {v: pivot_row[v] // pivot_row[smallest] for v in present if v != smallest}
        for row in rows:
            if smallest in row:
                add_multiple(row, steps, -row[smallest])
