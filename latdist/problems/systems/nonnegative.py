"""Replace rows with negative entries by nonnegative ones that have the same solutions.

A bounded system's row space is spanned by its nonnegative vectors, and the sparsest of those are
its natural rows: a table's margins, or a flow network's cuts. Linear programming finds them. Any
negative entry that is left goes to a complement x' = cap − x, which keeps the system's size linear.
"""

from latdist.geometry.linear import (
    Combination,
    add_multiple,
    echelon,
    extend_echelon,
    primitive,
    remainder,
)
from latdist.geometry.ranges import Range
from latdist.geometry.vectors import Entries
from latdist.problems.systems.presolve import Form
from latdist.problems.systems.system import Column, System

MOST_LP_CELLS = 30_000  # rows × variables; a larger system only gets complements


def nonnegative_form(form: Form) -> Form:
    return _with_complements(form._replace(system=sparsest_rows(form.system)))


def sparsest_rows(system: System) -> System:
    """The same row space, with as much of it as possible spanned by nonnegative rows."""
    if len(system.y) * len(system.columns) > MOST_LP_CELLS:
        return system
    right = len(system.columns)  # the key of a row's right-hand side
    rows = [dict(row) | ({right: y} if y else {}) for row, y in zip(system.rows, system.y)]
    found = [row for row, entries in zip(rows, system.rows) if all(a > 0 for _, a in entries)]
    span = echelon(found)
    while (new := _nonnegative_row_outside(rows, span, right)) is not None:
        found.append(new)
        extend_echelon(span, new)
    found += [row for row in rows if extend_echelon(span, row)]
    y = [row.get(right, 0) for row in found]
    return system.replace_rows(
        (tuple(sorted(e for e in r.items() if e[0] != right)) for r in found), y
    )


def _nonnegative_row_outside(
    rows: list[Combination], span: dict[int, Combination], right: int
) -> Combination | None:
    """A nonnegative combination of the rows, of small sum, that lies outside the span."""
    from latdist.geometry.simplex import Simplex

    remainders = [remainder(row, span) for row in rows]

    def across(vectors: list[Combination], key: int) -> Entries:
        return tuple((index, vector[key]) for index, vector in enumerate(vectors) if key in vector)

    # The unknowns are the rows' multipliers. A remainder's entry is 0 on everything found so far.
    signs = [Range(across(rows, key), 0, None) for key in range(right)]
    total = [
        (index, sum(a for key, a in row.items() if key != right)) for index, row in enumerate(rows)
    ]
    free = [None] * len(rows)
    for key in sorted(echelon(remainders).keys() - {right}):
        options = []
        for side in (1, -1):
            simplex = Simplex([*signs, Range(across(remainders, key), side, side)], free, free)
            if simplex.find_point():
                simplex.minimise(total)
                combined: Combination = {}
                for row, multiplier in zip(rows, simplex.values):
                    add_multiple(combined, row, multiplier)
                options.append(primitive(combined))
        if options:
            return min(options, key=lambda row: sum(a for key, a in row.items() if key != right))
    return None


def _with_complements(form: Form) -> Form:
    factor, system, old_caps = form
    columns, caps = list(system.columns), list(old_caps)
    complement: dict[int, int] = {}
    rows: list[Entries] = []
    y = []
    for entries, wanted in zip(system.rows, system.y):
        if 2 * sum(a < 0 for _, a in entries) > len(entries):
            entries, wanted = tuple((column, -a) for column, a in entries), -wanted
        row = []
        for column, a in entries:
            if a < 0 and column not in complement:
                complement[column] = len(columns)
                columns[column] = columns[column]._replace(upper=None)
                columns.append(Column(()))
                caps.append(caps[column])
                rows.append(((column, 1), (complement[column], 1)))
                y.append(caps[column])
            row.append((column, a) if a > 0 else (complement[column], -a))
            wanted -= min(a, 0) * caps[column]
        rows.append(tuple(sorted(row)))
        y.append(wanted)
    return Form(factor, System(tuple(columns), ()).replace_rows(rows, y), tuple(caps))


def with_missing_margin(system: System) -> System:
    """Put back the one dependent row that a two-way table is often written without."""
    if not all(len(c.entries) <= 2 and all(a == 1 for _, a in c.entries) for c in system.columns):
        return system
    side, queue = {0: 1}, [0]
    for row in queue:
        for column, _ in system.rows[row]:
            for other, _ in system.columns[column].entries:
                if other not in side:
                    side[other] = -side[row]
                    queue.append(other)
    sums = [sum(side.get(row, 0) for row, _ in column.entries) for column in system.columns]
    signs = set(sums) - {0}
    if len(side) < len(system.y) or signs not in ({1}, {-1}) or 0 not in sums:
        return system
    margin = tuple((column, 1) for column, total in enumerate(sums) if total)
    wanted = signs.pop() * sum(side[row] * y for row, y in enumerate(system.y))
    return (
        system.replace_rows((*system.rows, margin), (*system.y, wanted)) if wanted >= 0 else system
    )
