"""A model as it is read: named variables with bounds and kinds, and rows with two ends."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from math import inf

from latdist.errors import InputError
from latdist.limits import MAX_ROWS, MAX_VARIABLES
from latdist.problems.polynomials import Expression
from latdist.problems.problem import Number, Problem, Remark, build_problem, check_size, constraint
from latdist.problems.values import NotANumber, parse_number
from latdist.problems.views import Named
from latdist.readers.models.continuous import Limit, NamedRow, Values, definitions, eliminated
from latdist.readers.models.objective import NamedObjective, looks_rounded
from latdist.readers.text import Text
from latdist.support.wording import counted, shown, some_of

INFINITY = re.compile(r"[+-]?inf(inity)?", re.IGNORECASE)
_SOLVERS_INFINITY = 10**20
_PLACEHOLDER = "__dummy"  # PuLP's, for an empty sum
_CONSTANTS = ("Constant", "ONE_VAR_CONSTANT")  # Gurobi's and Pyomo's, for the objective's
_GLPK_SLACK = re.compile(r"~r_\d+")
_PIECE = 1 << 22  # characters searched between checks of the limits


def check_extent(
    text: Text, pattern: re.Pattern[str], spans: Iterable[tuple[int, int]], of_names: bool = False
) -> None:
    """Refuse a file past the limits before parsing it, which is far slower. Within the spans, the
    pattern captures something once for each row, or with `of_names` the variables' names."""
    content, rows, names = text.content, 0, set[str]()
    for start, stop in spans if len(content) > min(MAX_ROWS, MAX_VARIABLES) else ():
        while start < stop:
            end = content.find("\n", start + _PIECE, stop) + 1 or stop
            found, start = pattern.findall(content, start, end), end
            if of_names:
                names.update(filter(None, found))
            else:
                rows += sum(map(bool, found))
            try:
                check_size(rows, len(names))
            except InputError as error:
                raise text.error(None, str(error)) from None


@dataclass(slots=True)
class Variable:
    lower: Limit = 0
    upper: Limit = inf
    is_integer: bool = False

    @property
    def is_continuous(self) -> bool:
        """Neither declared an integer nor fixed at one by its bounds."""
        return not self.is_integer and not (self.lower == self.upper and type(self.lower) is int)


class Model:
    def __init__(self, text: Text) -> None:
        self.text = text
        self.variables: dict[str, Variable] = {}
        self.rows: list[NamedRow] = []
        self.row_names: set[str] = set()
        self.objective = NamedObjective()
        self._rounded: str | None = None

    def variable(self, name: str) -> Variable:
        return self.variables.get(name) or self.variables.setdefault(name, Variable())

    def number(self, word: str, line: int) -> Number:
        try:
            value = parse_number(word)
        except NotANumber as reason:
            raise self.text.error(line, f"{shown(word)} {reason}") from None
        if "." in word and not self._rounded and looks_rounded(word):
            self._rounded = f"{shown(word)} on line {line}"
        return value

    def limit(self, word: str, line: int) -> Limit:
        """As in the solvers, 1e20 and up mean infinity, but only if written with an exponent."""
        if not INFINITY.fullmatch(word):
            value = self.number(word, line)
            if -_SOLVERS_INFINITY < value < _SOLVERS_INFINITY or "e" not in word.lower():
                return value
        return -inf if word.startswith("-") else inf

    def note_reading(self, names: Collection[str], reading: str) -> None:
        """Note how a construct that solvers differ on was read. The names replace {} in it."""
        if names:
            self.text.note(reading.format(some_of(names)))

    def problem(self, takes_all_as_integers: bool) -> Problem:
        variables = dict(self.variables)
        spare = variables.get(_PLACEHOLDER)
        if spare and (spare.lower == spare.upper == 0 or ({_PLACEHOLDER: 1}, 0, 0) in self.rows):
            del variables[_PLACEHOLDER]
        try:
            rows, values = self._without_continuous(variables, takes_all_as_integers)
            problem = _problem_of(variables, rows)
        except InputError as error:
            raise self.text.error(None, str(error)) from None
        if crossed := next((n for n, each in variables.items() if each.lower > each.upper), None):
            self.text.note(f"the lower bound of {shown(crossed)} is above its upper bound")
        if self._rounded:
            self.text.note(f"took {self._rounded} as exact, though it looks rounded")
        places = {name: place for place, name in enumerate(variables)}
        return self._with_objective(
            replace(problem, named=_named(variables, places, values)), places, values
        )

    def _with_objective(self, problem: Problem, places: dict[str, int], values: Values) -> Problem:
        own, name = self.objective, self.text.name
        remarks = [Remark("objective", True, f"{name}: {each}") for each in own.readings.values()]
        if own.names - {_PLACEHOLDER}:
            unused = (
                f"{name}: ignored the objective; every feasible point counts, without --optimal"
            )
            remarks.append(Remark("objective", False, unused))
        if own.fault:
            fault = f"{name}: its objective cannot be used: {own.fault}"
            return replace(problem, objective=fault, remarks=tuple(remarks))
        objective = None if own.is_maximised is None else own.of(places, values)
        return replace(problem, objective=objective, remarks=tuple(remarks))

    def _without_continuous(
        self, variables: dict[str, Variable], takes_all_as_integers: bool
    ) -> tuple[list[NamedRow], Values]:
        """The rows after eliminating continuous variables, which are deleted from `variables`."""
        continuous = [name for name, each in variables.items() if each.is_continuous]
        leaving = list(filter(self._is_slack, continuous)) if takes_all_as_integers else continuous
        rows = self.rows + [
            NamedRow({n: 1}, variables[n].lower, variables[n].upper) for n in leaving
        ]
        defined = definitions(rows, leaving)
        if (staying := [name for name in continuous if name not in defined]) and not (
            takes_all_as_integers
        ):
            staying = [name for name in staying if not self._is_slack(name)] or staying
            raise InputError(
                f"{some_of(staying)} {'is' if len(staying) == 1 else 'are'} continuous; to count "
                "the points where every variable is an integer, pass --integer"
            )
        if staying:
            number = counted(len(staying), "continuous variable")
            self.text.note(f"took {number} as integers: {some_of(staying)}")
        self.note_reading(defined, "eliminated {}: continuous, but defined by an equation")
        for name in defined:
            del variables[name]
        return eliminated(rows, defined)

    def _is_slack(self, name: str) -> bool:
        """Whether it is named as CPLEX, Gurobi and GLPK name the slack of a ranged row."""
        is_named_for_row = name.startswith("Rg") and name[2:] in self.row_names
        return is_named_for_row or _GLPK_SLACK.fullmatch(name) is not None


def _named(
    variables: dict[str, Variable], places: dict[str, int], values: Values
) -> dict[str, Expression]:
    """The eliminated variables; and the total, if a writer's constant must be left out of it."""
    named = {
        name: Expression.linear(((places[n], a) for n, a in terms.items() if n in places), constant)
        for name, (terms, constant) in values.items()
    }
    if ones := [n for n in _CONSTANTS if n in places and variables[n].lower == variables[n].upper]:
        named.setdefault(
            "total", Expression.linear((k, 1) for n, k in places.items() if n not in ones)
        )
    return named


def _problem_of(variables: dict[str, Variable], rows: list[NamedRow]) -> Problem:
    places, constraints = {name: place for place, name in enumerate(variables)}, []
    for terms, low, high in rows:
        entries = sorted((places[name], a) for name, a in terms.items() if name in places)
        if not isinstance(low, float):
            constraints.append(constraint(entries, "=" if low == high else ">=", low))
        if not isinstance(high, float) and low != high:
            constraints.append(constraint(entries, "<=", high))
    ends = [(low, high) for _, low, high in rows]
    ends += ((each.lower, each.upper) for each in variables.values())
    if any(low == inf or high == -inf for low, high in ends):
        constraints.append(constraint([], "<=", -1))
    lower = [None if isinstance(v.lower, float) else v.lower for v in variables.values()]
    upper = [None if isinstance(v.upper, float) else v.upper for v in variables.values()]
    problem = build_problem(len(variables), constraints, lower, upper)
    return replace(problem, view=Named(tuple(variables)))
