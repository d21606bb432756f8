"""The MPS format, free or in fixed columns."""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise
from math import inf
from typing import Any

from latdist.errors import InputError
from latdist.problems.problem import Number
from latdist.problems.values import looks_like_number
from latdist.readers.models.continuous import Limit, NamedRow, moved
from latdist.readers.models.model import Model, Variable, check_extent
from latdist.readers.text import Text
from latdist.support.wording import shown

_READ = ("ROWS", "LAZYCONS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA")
_OBJECTIVES = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "QUADOBJ", "QMATRIX", "PWLOBJ")
_REFUSED = ("QSECTION", "QCMATRIX", "CSECTION", "SOS", "SETS", "INDICATORS", "GENCONS", "USERCUTS")
# The six fields of the fixed format, as slices of a line.
_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_WITHOUT_NUMBER = ("FR", "MI", "PL", "BV")
_LOWER_KINDS, _UPPER_KINDS = ("LO", "LI", "FX", "FR", "MI"), ("UP", "UI", "FX", "FR", "PL")
_BOUND_KINDS = {*_LOWER_KINDS, *_UPPER_KINDS, "BV"}
_READINGS = {
    "bare": "took {} (integer, with no bounds) as 0 or 1, as CPLEX, Gurobi and HiGHS do; a PL "
    "bound frees one",
    "open": "took {} (integer, with only a lower bound) to have no upper bound, as CPLEX, Gurobi, "
    "HiGHS and SCIP do; GLPK takes 1",
    "negative": "took {}, with a negative upper bound, to have no lower bound, as CPLEX and Gurobi "
    "do; HiGHS, SCIP and GLPK keep 0",
    "binary": "held {} both to BV and to the other bounds, as Gurobi means them; HiGHS takes only "
    "the first",
    "repeated": "took the last of the bounds that {} has on one side, as SCIP does; Gurobi and "
    "HiGHS take the first",
}
"""The notes for bounds that solvers read differently."""
_SENSE = re.compile(r"m(ax|in)(imi[sz]e|imum)?", re.IGNORECASE)
_COMMENTED_SENSE = re.compile(r"^\*\s*(OBJ)?SENSE:?\s*MAX", re.MULTILINE | re.IGNORECASE)  # PuLP's
_GLPKS_HEAD = re.compile(r"\* Problem:.*\n\* Class: +(LP|MIP)\s")
_SECTION = re.compile(r"^(ROWS|LAZYCONS|COLUMNS|RHS|RANGES|BOUNDS|ENDATA)\b.*", re.MULTILINE | re.I)
_ROW = re.compile(r"^[ \t]*([ELGelg])[ \t]", re.MULTILINE)
_COLUMN = re.compile(r"^[ \t]*([^\s*]\S*)(?![^\n]*MARKER)", re.MULTILINE)


def read_mps(text: Text) -> Model:
    headings = list(_SECTION.finditer(text.content))
    spans = [(old[1].upper(), old.end(), new.start()) for old, new in pairwise(headings)]
    check_extent(text, _ROW, (span[1:] for span in spans if span[0] in ("ROWS", "LAZYCONS")))
    check_extent(text, _COLUMN, (s[1:] for s in spans if s[0] == "COLUMNS"), of_names=True)
    try:
        return _Reader(text, str.split).read()
    except InputError as error:
        try:  # only in fixed columns may a name hold a space
            return _Reader(text, _fixed_fields).read()
        except (InputError, IndexError):
            raise error from None


def _fixed_fields(line: str) -> list[str]:
    fields = [line[start:stop].strip() for start, stop in _FIELDS]
    if "".join("".join(fields).split()) != "".join(line.split()):
        raise IndexError("it has something between the fields")
    return list(filter(None, fields))


class _Reader:
    def __init__(self, text: Text, split: Callable[[str], list[str]]) -> None:
        self._model, self._split, self._line = Model(text), split, 0
        self._kinds: dict[str, str] = {}
        self._terms: dict[str, dict[str, Number]] = {}
        self._sides: dict[str, dict[str, Limit]] = {"RHS": {}, "RANGES": {}}
        self._sets: dict[str, str] = {}
        self._bounds: dict[str, list[tuple[str, Limit]]] = {}
        """Each column's, as their kinds and numbers."""
        self._only_bounded: list[str] = []
        self._is_marked = False
        self._objective_row: str | None = None

    def _error(self, cause: str) -> InputError:
        return self._model.text.error(self._line, cause)

    def read(self) -> Model:
        section = ""
        for number, line in enumerate(self._model.text.content.split("\n"), 1):
            self._line = number
            if not (words := line.split()) or line.startswith("*"):
                continue
            first = words[0].upper()
            if section == "ENDATA":
                raise self._error("something follows ENDATA")
            is_short = len(words) <= 2 or (first == "NAME" and not section)
            if first in (*_READ, *_OBJECTIVES, *_REFUSED) and is_short and not line[0].isspace():
                is_objective = first == "QSECTION" and self._kinds.get(words[-1]) == "N"
                section = "QUADOBJ" if is_objective else first
                if section.startswith("OBJ") and words[1:]:
                    self._set_objective(section, words[1])
            elif section in _REFUSED:
                raise self._error(f"latdist cannot count a model with {section}")
            elif section not in _OBJECTIVES:
                self._data(section, self._split(self._without_comment(line)))
            elif not self._is_about_the_objective(section, line):
                raise self._error(f"this is not a line of {section}")
            elif section != "NAME" or first.startswith("OBJ"):
                self._set_objective(section, line.strip())
        if section != "ENDATA":
            raise self._model.text.error(None, "it has no ENDATA, so it may be cut short")
        self._add_rows()
        self._settle_objective()
        self._settle_bounds()
        return self._model

    def _without_comment(self, line: str) -> str:
        """From the third field on, a word that starts with $ and is no name starts a comment."""
        for place, word in enumerate(re.finditer(r"\S+", line) if "$" in line else ()):
            is_name = word[0] in self._kinds or word[0] in self._model.variables
            if place >= 2 and word[0].startswith("$") and not is_name:
                return line[: word.start()]
        return line

    def _is_about_the_objective(self, section: str, line: str) -> bool:
        """Whether the line can be skipped as part of `section`, and opens no unknown section."""
        if not self._kinds:  # before ROWS there is nothing to constrain
            return True
        fields = self._split(line)
        if section.startswith("OBJ"):
            return len(fields) == 1 and (fields[0] in self._kinds or fields[0][0] in "Mm")
        return fields[0] in self._model.variables and looks_like_number(fields[-1])

    def _set_objective(self, section: str, text: str) -> None:
        objective = self._model.objective
        if section == "OBJNAME":
            self._objective_row = text
        elif section.startswith("OBJSENS") and _SENSE.fullmatch(text):
            objective.is_maximised = text.lower().startswith("max")
        else:
            objective.refuse(f"latdist does not read line {self._line}, in {section}")

    def _settle_objective(self) -> None:
        objective, content = self._model.objective, self._model.text.content
        is_glpks = bool(_GLPKS_HEAD.match(content))
        rows = [row for row, kind in self._kinds.items() if kind == "N"]
        if (row := self._objective_row or next(iter(rows), None)) not in rows:
            objective.refuse("it is not among the ROWS of kind N")
            return
        if len(rows) > 1 and not self._objective_row:
            objective.readings["row"] = (
                f"took {shown(row)}, the first row of kind N, as the objective"
            )
        if objective.is_maximised is None:
            objective.is_maximised = bool(_COMMENTED_SENSE.search(content))
            if objective.is_maximised:
                objective.readings["sense"] = "maximised, as a comment says; solvers would minimise"
            elif is_glpks:
                objective.readings["sense"] = (
                    "minimised, as GLPK writes no sense; add OBJSENSE MAX to maximise"
                )
        objective.terms = self._terms[row]
        if isinstance(side := self._sides["RHS"].get(row, 0), float):
            objective.refuse("its constant is infinite")
        elif is_glpks:
            objective.constant = side
        elif side:
            objective.constant = -side
            objective.readings["constant"] = (
                "took the objective's RHS as minus its constant, as CPLEX, Gurobi, HiGHS and SCIP "
                "do; GLPK keeps its sign"
            )

    def _data(self, section: str, fields: list[str]) -> None:
        kind = fields[0].upper()
        # One of several objectives comes with its priority, weight and tolerances.
        is_objective = kind == "N" and len(fields) > 1 and all(map(looks_like_number, fields[2:]))
        is_row = is_objective or (kind in ("E", "L", "G") and len(fields) == 2)
        if section in ("ROWS", "LAZYCONS") and is_row:
            if fields[1] in self._kinds:
                raise self._error(f"there is a second row {shown(fields[1])}")
            self._kinds[fields[1]], self._terms[fields[1]] = kind, {}
            if fields[2:]:
                self._model.objective.refuse("it is one of a list, with a priority and a weight")
        elif (
            section == "COLUMNS"
            and len(fields) == 3
            and fields[1].strip("'") == "MARKER"
            and fields[2].strip("'") in ("INTORG", "INTEND")
        ):
            self._is_marked = "INTORG" in fields[2]
        elif section == "COLUMNS" and len(fields) in (3, 5):
            self._model.variable(fields[0]).is_integer |= self._is_marked
            for row, word in self._pairs(fields[1:]):
                self._put(self._terms[row], fields[0], self._model.number(word, self._line))
        elif section in self._sides and 2 <= len(fields) <= 5:
            self._check_set(section, fields[: len(fields) % 2])
            for row, word in self._pairs(fields[len(fields) % 2 :]):
                self._put(self._sides[section], row, self._model.limit(word, self._line))
        elif section == "BOUNDS" and 2 <= len(fields) <= 4:
            self._bound(kind, fields[1:])
        else:
            raise self._error(f"this is not a line of {section or 'an MPS file'}")

    def _pairs(self, fields: list[str]) -> list[tuple[str, str]]:
        for row in fields[::2]:
            if row not in self._kinds:
                raise self._error(f"{shown(row)} is not among the ROWS")
        return list(zip(fields[::2], fields[1::2]))

    def _put(self, numbers: dict[str, Any], name: str, number: Limit) -> None:
        if name in numbers:
            raise self._error(f"a second number for {shown(name)} in the same place")
        numbers[name] = number

    def _check_set(self, section: str, names: list[str]) -> None:
        if names and self._sets.setdefault(section, names[0]) != names[0]:
            raise self._error(f"a second set of {section}, {shown(names[0])}; keep only one")

    def _bound(self, kind: str, fields: list[str]) -> None:
        variables = self._model.variables
        ends_in_number = fields[-1] not in variables and looks_like_number(fields[-1])
        has_number = kind not in _WITHOUT_NUMBER or len(fields) == 3 or ends_in_number
        *names, name = (fields[:-1] if has_number else fields) or fields
        if kind not in _BOUND_KINDS:
            raise self._error(f"latdist cannot count {shown(name)}, with a bound of kind {kind}")
        if name not in variables:  # as OR-Tools writes a variable that meets no row
            if not names:
                raise self._error(f"{shown(name)} is not among the COLUMNS")
            self._only_bounded.append(name)
        self._check_set("BOUNDS", names)
        self._model.variable(name).is_integer |= kind in ("LI", "UI", "BV")
        value = self._model.limit(fields[-1], self._line) if has_number else 0
        self._bounds.setdefault(name, []).append((kind, value))

    def _add_rows(self) -> None:
        for row, kind in self._kinds.items():
            if kind == "N":
                self._model.objective.names.update(n for n, a in self._terms[row].items() if a)
                continue
            y, span = self._sides["RHS"].get(row, 0), self._sides["RANGES"].get(row)
            if span is None:
                span = 0 if kind == "E" else inf
            span = {"E": span, "G": max(span, -span), "L": min(span, -span)}[kind]
            low, high = sorted((y, moved(y, span)))
            self._model.rows.append(NamedRow(self._terms[row], low, high))
        self._model.row_names.update(self._kinds)

    def _settle_bounds(self) -> None:
        affected: dict[str, list[str]] = {reading: [] for reading in _READINGS}
        for name, variable in self._model.variables.items():
            for reading in _apply_bounds(variable, self._bounds.get(name, [])):
                affected[reading].append(name)
        for reading, names in affected.items():
            self._model.note_reading(names, _READINGS[reading])
        self._model.note_reading(
            self._only_bounded, "counted {}, which only BOUNDS names, as HiGHS and OR-Tools do"
        )


def _apply_bounds(variable: Variable, bounds: list[tuple[str, Limit]]) -> Iterator[str]:
    """Set the variable's bounds, and yield the keys of the _READINGS that apply to it."""
    kinds = {kind for kind, _ in bounds}
    lows = [-inf if k in _WITHOUT_NUMBER else value for k, value in bounds if k in _LOWER_KINDS]
    highs = [inf if k in _WITHOUT_NUMBER else value for k, value in bounds if k in _UPPER_KINDS]
    variable.lower, variable.upper = [0, *lows][-1], [inf, *highs][-1]
    if len(set(lows)) > 1 or len(set(highs)) > 1:
        yield "repeated"
    if "BV" in kinds:
        variable.lower, variable.upper = max(variable.lower, 0), min(variable.upper, 1)
        if set(lows) - {0} or set(highs) - {1}:
            yield "binary"
    elif variable.is_integer and not bounds:
        variable.upper = 1
        yield "bare"
    elif variable.is_integer and kinds <= {"LO", "MI"}:
        yield "open"
    elif variable.upper < 0 and not lows:
        variable.lower = -inf
        yield "negative"
