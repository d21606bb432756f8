"""Eliminate the continuous variables that equations define.

If an equation has one continuous variable, the integer ones fix its value. Putting that value into
the other rows, and into the variable's bounds, keeps the points one for one. That may leave another
equation with one continuous variable, which is eliminated in turn. Such chains can fill the rows,
so the entries that substitution makes are limited.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import inf
from typing import NamedTuple

from latdist.errors import InputError
from latdist.limits import MAX_SUBSTITUTED_ENTRIES
from latdist.problems.problem import Number

Limit = Number | float
"""A bound, or one end of a row. The only floats are the two infinities."""

Values = dict[str, tuple[dict[str, Number], Number]]
"""Some variables, each as terms in the others and a constant."""


class NamedRow(NamedTuple):
    """low ≤ Σ coefficient · variable ≤ high"""

    terms: dict[str, Number]
    low: Limit
    high: Limit

    def plus(self, constant: Number) -> "NamedRow":
        """With the constant added to both ends."""
        return NamedRow(self.terms, moved(self.low, constant), moved(self.high, constant))


def moved(limit: Limit, by: Limit) -> Limit:
    """limit + by, with no finite number passing through a float. An infinite `by` prevails."""
    return by if isinstance(by, float) else limit if isinstance(limit, float) else limit + by


def definitions(rows: list[NamedRow], continuous: Iterable[str]) -> dict[str, int]:
    """The index of the equation that defines each variable, where one does. Each equation uses only
    the continuous variables that come earlier in the result."""
    undefined = set(continuous)
    unknowns: dict[int, set[str]] = {}
    equations_of: dict[str, list[int]] = defaultdict(list)
    for index, (terms, low, high) in enumerate(rows if undefined else ()):
        if low == high and -inf < low < inf:
            unknowns[index] = {name for name, a in terms.items() if a and name in undefined}
            for name in unknowns[index]:
                equations_of[name].append(index)
    defined: dict[str, int] = {}
    ready = [index for index, names in unknowns.items() if len(names) == 1]
    for index in ready:
        if unknowns[index]:
            (name,) = unknowns[index]
            defined[name] = index
            for other in equations_of[name]:
                unknowns[other].remove(name)
                ready += [other] * (len(unknowns[other]) == 1)
    return defined


def eliminated(rows: list[NamedRow], defined: Mapping[str, int]) -> tuple[list[NamedRow], Values]:
    """All rows but the defining ones, with the defined variables substituted, and their values. The
    bounds of those variables must be among the rows."""
    values: Values = {}
    room = MAX_SUBSTITUTED_ENTRIES

    def substituted(row: NamedRow) -> NamedRow:
        nonlocal room
        if values.keys().isdisjoint(row.terms):
            return row
        terms: dict[str, Number] = defaultdict(int)
        constant: Number = 0
        for name, a in row.terms.items():
            own, offset = values.get(name, ({name: 1}, 0))
            room, constant = room - len(own), constant + a * offset
            if room < 0:
                raise InputError(
                    "eliminating its continuous variables makes more entries than the limit of "
                    f"{MAX_SUBSTITUTED_ENTRIES:,}"
                )
            for other, b in own.items():
                terms[other] += a * b
        return row._replace(terms=terms).plus(-constant)

    for name, index in defined.items():
        terms, y, _ = substituted(rows[index])
        assert not isinstance(y, float)
        inverse = terms[name] if abs(terms[name]) == 1 else 1 / Fraction(terms[name])
        others = {other: -a * inverse for other, a in terms.items() if a and other != name}
        values[name] = others, y * inverse
    defining = set(defined.values())
    return [substituted(row) for index, row in enumerate(rows) if index not in defining], values
