"""The item `constraints`, as a table or in symbols."""

import re
from typing import NamedTuple

from latdist.problems.problem import Number
from latdist.readers.polytopes.normaliz.scanner import Scanner, SparseVector
from latdist.support.wording import shown

_RELATIONS = ("<=", ">=", "=", "<", ">", "~")
_STATEMENT = re.compile(r"([^<>=~()]+)(<=|>=|[=<>~])([^<>=~()]+)(?:\(([^()]*)\))?")
_TERM = re.compile(r"([+-]?)([\d./]+(?:[eE][+-]?\d+)?)?(?:\*?x\[(\d{1,9})\])?(?=[+-]|\Z)", re.ASCII)


class NormalizRow(NamedTuple):
    """entries · x + constant is ≥ 0, = 0, or ≡ 0 modulo a number."""

    entries: SparseVector
    constant: Number = 0
    relation: str = ">="
    modulus: Number = 0


def read_constraints(scanner: Scanner, is_homogeneous: bool) -> list[tuple[NormalizRow, bool]]:
    """The rows, each with whether it makes the file inhomogeneous."""
    count = scanner.integer("the number of constraints")
    length = scanner.length(-is_homogeneous, "constraints")
    read, rows = _symbolic if scanner.takes("symbolic") else _tabular, []
    for number in range(1, count + 1):
        entries, constant, relation, modulus = read(scanner, length, f"constraint {number}")
        is_strict = relation in ("<", ">")
        if is_strict and is_homogeneous:
            raise scanner.error("hom_constraints cannot be strict")
        if is_homogeneous:
            entries, constant = entries | {length: constant}, 0
        is_inhomogeneous = bool(constant) or is_strict
        if relation[0] == "<":
            entries, constant = {place: -a for place, a in entries.items()}, -constant
        relation = ">=" if relation[0] in "<>" else relation
        rows.append(
            (NormalizRow(entries, constant - is_strict, relation, modulus), is_inhomogeneous)
        )
    return rows


def _tabular(scanner: Scanner, length: int, what: str) -> NormalizRow:
    entries = scanner.plain(length, what)
    if (relation := scanner.word(what)) not in _RELATIONS:
        raise scanner.error(f"expected a relation in {what}, not {shown(relation)}")
    row = NormalizRow(entries, -scanner.number(what), relation)
    if relation == "~":
        scanner.expect("(", what)
        row = row._replace(modulus=scanner.number(what))
        scanner.expect(")", what)
    return row


def _symbolic(scanner: Scanner, length: int, what: str) -> NormalizRow:
    found = _STATEMENT.fullmatch(statement := scanner.statement(what))
    if not found or (found[2] == "~") != (found[4] is not None):
        raise scanner.error(f"{what} is not linear with one relation: {shown(statement)}")
    entries: SparseVector = {}
    for side, sign in ((found[1], 1), (found[3], -1)):
        start = 0
        while start < len(side):
            term = _TERM.match(side, start)
            if not term or not (term[2] or term[3]) or (term[3] and not 0 < int(term[3]) <= length):
                raise scanner.error(f"{what} has a term that is not one: {shown(side[start:])}")
            place, start = int(term[3] or 0) - 1, term.end()
            value = scanner.parsed(term[1] + (term[2] or "1"), what)
            entries[place] = entries.get(place, 0) + sign * value
    constant = entries.pop(-1, 0)
    return NormalizRow(entries, constant, found[2], scanner.parsed(found[4] or "0", what))
