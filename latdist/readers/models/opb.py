"""The OPB format of the pseudo-Boolean competitions: linear rows on variables that are 0 or 1."""

import re
from collections.abc import Iterator
from fractions import Fraction
from math import inf, lcm

from latdist.limits import MAX_VARIABLES
from latdist.problems.problem import Number
from latdist.problems.values import NotANumber, parse_number
from latdist.readers.models.continuous import NamedRow
from latdist.readers.models.model import Model, Variable, check_extent
from latdist.readers.text import Text
from latdist.support.wording import counted, shown

_HEADER = re.compile(
    r"^\*\s*#variable=\s*(\d{1,12})(?:\s+#constraint=\s*(\d{1,12}))?", re.MULTILINE
)
_COMMENT = re.compile(r"(?:^|(?<=;))[ \t]*\*.*", re.MULTILINE)
_REFUSED = {
    r"^\*\s*(p\s+show|ind)\s+[-~x]*\d|^preserved:": "asks for a projected count; remove it to "
    "count whole points",
    r"^\*\s*p\s+weight\s+[-~x]*\d|^(\*\s*)?w\s+[-~x]*\d+\s+[-\d.]": "gives a weight, for a "
    "weighted count; remove such lines to count the points",
    r"^[ \t]*(soft:|\[\s*\d)": "belongs to soft rows, which cannot be counted",
    r'^[^*"\n]*"': "has a quoted name, which latdist does not read; rename the variable",
}
_NUMBER = r"(?>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
_NAME = r"[A-Za-z_](?:[\w.^#$@']|[(\[{][^\s;<>=()\[\]{}]*[)\]}])*+(?!-)"
_TERM = re.compile(rf"\s*([+-]?)\s*(?:({_NUMBER})\s*\*?\s*)?(?:(~?)({_NAME}))?")
_ROW = re.compile(rf"([^<>=]*)(>=|<=|[<>=])\s*([+-]?)\s*({_NUMBER})\s*")
_OBJECTIVE = re.compile(r"\s*m(in|ax)\s*:")
_START = re.compile(
    rf"(?:\s*\*.*)*+\s*(min\s*:\s*([+-]? ?{_NUMBER}( +~?\w++)*+\s*)*+;(?:\s*\*.*)*+\s*)?"
    rf"([+-]?{_NUMBER} +~?x\d+\s*)++[<>=]|(?:\s*\*.*)*+\s*min\s*:\s*([+-]?\d+ +~?x\d+\s*)++;"
)
_NUMBERED = re.compile(r"x[1-9][0-9]{0,11}")
_ROW_END = re.compile(r"^[ \t]*\*.*|([<>=]+)", re.MULTILINE)
_VARIABLE = re.compile(rf"^[ \t]*\*.*|{_NUMBER}|m(?:in|ax)\s*:|({_NAME})", re.MULTILINE)
_SCALING = re.compile(
    r"^\*\s*Obj\. scale\s*:\s*(\S+)\s*^\*\s*Obj\. offset\s*:\s*(\S+)", re.MULTILINE
)
_CONSTANT = "Constant"  # Gurobi's name for the objective's constant term


def is_opb(text: Text) -> bool:
    return bool(_HEADER.search(text.content) or _START.match(text.content))


def read_opb(text: Text) -> Model:
    check_extent(text, _ROW_END, [(0, len(text.content))])
    check_extent(text, _VARIABLE, [(0, len(text.content))], of_names=True)
    for pattern, cause in _REFUSED.items():
        if found := re.search(pattern, text.content, re.MULTILINE):
            raise text.error(text.line_at(found.start()), f"this {cause}")
    model, strict, bare = Model(text), list[int](), dict[str, int]()
    for line, statement in _statements(text):
        if found := _OBJECTIVE.match(statement):
            _read_objective(model, found[1] == "ax", statement[found.end() :], line)
        elif row := _ROW.fullmatch(statement):
            model.rows.append(_row(model, row, line))
            strict += [line] * (row[2] in "<>")
            if first := re.match(rf"\s*({_NAME})", statement):
                bare.setdefault(first[1], line)
        else:
            raise text.error(line, f"this is not a row: {shown(statement.strip())}")
    _check_stray_words(model, bare)
    if strict:
        text.note(
            f"took < and > as strict, first on line {strict[0]}, as MiniSat+ does; SCIP and Gurobi "
            "read them as <= and >="
        )
    _settle_objective(model)
    _undo_scaling(model)
    model.variables = {name: Variable(0, 1, is_integer=True) for name in _names(model)}
    return model


def _statements(text: Text) -> Iterator[tuple[int, str]]:
    *statements, rest = _COMMENT.sub("", text.content).split(";")
    line = 1
    for statement in statements:
        yield line + statement.removesuffix(statement.lstrip()).count("\n"), statement
        line += statement.count("\n")
    if rest.strip():
        raise text.error(line + rest.rstrip().count("\n"), "the last row has no semicolon")


def _terms(model: Model, expression: str, line: int) -> Iterator[re.Match[str]]:
    """Matches with the groups sign, number, ~ and variable. Each has a number or a variable."""
    expression, start = expression.rstrip(), 0
    while start < len(expression):
        if not (term := _TERM.match(expression, start)) or not (term[2] or term[4]):
            raise model.text.error(line, f"{shown(expression[start:].strip())} is not a term")
        if term[4]:
            model.variable(term[4])
        yield term
        start = term.end()


def _read_objective(model: Model, is_maximised: bool, expression: str, line: int) -> None:
    objective = model.objective
    if objective.is_maximised is not None:
        objective.refuse("there are several")
    objective.is_maximised = is_maximised
    for place, term in enumerate(_terms(model, expression, line)):
        sign, number, is_negated, name = term.groups()
        objective.names.update([name] if name else [])
        if place and not (sign or (number and name)):
            objective.refuse(f"it is not linear, at {shown(term[0].strip())}")
        if is_negated:  # ~x is 1 − x
            objective.add(None, sign + (number or "1"))
            sign = "" if sign == "-" else "-"
        objective.add(name, sign + (number or "1"))


def _row(model: Model, row: re.Match[str], line: int) -> NamedRow:
    left, relation, y = row[1], row[2], model.number(row[3] + row[4], line)
    terms: dict[str, Number] = {}
    for term in _terms(model, left, line):
        sign, number, is_negated, name = term.groups()
        if not name or (terms and not (sign or number)):
            fault = "a product, and only linear rows can be counted" if name else "not a term"
            raise model.text.error(line, f"{shown(left[term.start() :].strip())} is {fault}")
        a = model.number(sign + (number or "1"), line)
        if is_negated:  # ~x is 1 − x
            a, y = -a, y - a
        terms[name] = terms.get(name, 0) + a
    # Both sides are multiples of this, so it is the least by which they can differ.
    gap = Fraction(1, lcm(y.denominator, *(a.denominator for a in terms.values())))
    low = -inf if "<" in relation else y + gap if relation == ">" else y
    return NamedRow(terms, low, inf if ">" in relation else y - gap if relation == "<" else y)


def _check_stray_words(model: Model, bare: dict[str, int]) -> None:
    """Refuse a stray word before a row, which would pass for its first term. `bare` has the names
    that start a row with no sign or coefficient, each with its line."""
    others = [name for name in model.variables if name not in bare]
    if others and all(map(_NUMBERED.fullmatch, others)):
        for name, line in bare.items():
            if not _NUMBERED.fullmatch(name):
                raise model.text.error(
                    line, f"{shown(name)} is not a term like the others; a comment starts with *"
                )


def _settle_objective(model: Model) -> None:
    """With no header to check them by, a name that only the objective has gets a note."""
    if _HEADER.search(model.text.content):
        return
    used = {name for row in model.rows for name in row.terms}
    if _CONSTANT in model.variables.keys() - used:
        del model.variables[_CONSTANT]
        model.objective.constant += model.objective.terms.pop(_CONSTANT, 0)
        model.text.note(f"took {shown(_CONSTANT)} for the objective's, as Gurobi writes it")
    alone = [name for name in model.variables if name not in used]
    model.note_reading(alone, "counted {}, which only the objective names")


def _undo_scaling(model: Model) -> None:
    """SCIP writes whole coefficients to be minimised, and says in comments what they stand for."""
    if (found := _SCALING.search(model.text.content)) and model.objective.is_maximised is not None:
        try:
            scale, offset = map(parse_number, found.groups())
        except NotANumber as reason:
            return model.objective.refuse(f"its scale or its offset {reason}")
        if scale and (scale, offset) != (1, 0):
            model.objective.rescale(scale, offset)
            model.objective.readings["scale"] = (
                "applied the objective's scale and offset, as SCIP does"
            )


def _names(model: Model) -> list[str]:
    """The variables to count, with any that only the header promises: each doubles the count."""
    text, names = model.text, list(model.variables)
    is_numbered = all(map(_NUMBERED.fullmatch, names))
    numbers = sorted(int(name[1:]) for name in names) if is_numbered else []
    if not (header := _HEADER.search(text.content)):
        if numbers and numbers[-1] > len(numbers):
            text.note(f"it has no #variable= line, so only the {len(names)} that occur are counted")
        return [f"x{number}" for number in numbers] or names
    line, count = text.line_at(header.start()), int(header[1])
    if header[2] and int(header[2]) != len(model.rows):
        rows = counted(len(model.rows), "row")
        raise text.error(line, f"it promises {header[2]} constraints, but the file has {rows}")
    if count == len(names):
        return [f"x{number}" for number in numbers] or names
    if not is_numbered or max(numbers, default=0) > count or count > MAX_VARIABLES:
        raise text.error(line, f"it promises {count:,} variables, but {len(names):,} others occur")
    text.note(f"counted {counted(count - len(names), 'variable')} that only the header names")
    return [f"x{number}" for number in range(1, count + 1)]
