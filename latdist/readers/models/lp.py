"""CPLEX's LP format, with the variations that other solvers and modelling tools write."""

import re
from collections import Counter, deque
from collections.abc import Iterator
from itertools import islice
from math import inf

from latdist.errors import InputError
from latdist.problems.problem import Number
from latdist.readers.models.continuous import Limit, NamedRow
from latdist.readers.models.lp_tokens import Section, Token, is_heading, sections, tokens
from latdist.readers.models.model import INFINITY, Model, Variable
from latdist.readers.models.objective import NamedObjective
from latdist.readers.text import Text
from latdist.support.wording import shown

_LOOKAHEAD = 3  # tokens
_OBJECTIVE_SETTINGS = ("priority", "weight", "abstol", "reltol")
_GLPKS_CONSTANT = re.compile(r"^\\\* constant term = (\S+) \*\\", re.MULTILINE)
_OTHER_COMMENTS = ("#", "%", "!", "(*", "'")
_OPERATOR = re.compile(r"[/!,;%&|]|[^\w\0-\x7f]|[²³]")


def read_lp(text: Text) -> Model:
    return _Reader(text).read()


def _add_linear_terms(objective: NamedObjective, tokens: list[Token]) -> None:
    place, kinds = 0, [*(token.kind for token in tokens), "none"]
    while place < len(tokens):
        start, is_negative = place, False
        while kinds[place] == "sign":
            place, is_negative = place + 1, is_negative != (tokens[place].word == "-")
        end = (middle := place + (kinds[place] == "number")) + (kinds[middle] == "name")
        if end == place or 0 < start == place:
            _, word, line = tokens[min(place, len(tokens) - 1)]
            return objective.refuse(f"it is not one linear form, at {shown(word)} on line {line}")
        number = tokens[place].word if middle > place else "1"
        objective.add(tokens[middle].word if end > middle else None, "-" * is_negative + number)
        place = end


class _Reader:
    def __init__(self, text: Text) -> None:
        self._model, self._text = Model(text), text
        self._coming: deque[Token] = deque()
        self._tokens: Iterator[Token] = iter(())
        self._line = 0
        """Of the last token that was taken."""
        self._has_infinity = False
        self._binaries: list[str] = []
        self._only_listed: list[str] = []
        self._freed_with_bound: list[str] = []
        self._bounds: dict[tuple[str, str], Number | float] = {}
        self._bounded_twice: list[str] = []

    def read(self) -> Model:
        model, headings = self._model, set()
        for section in sections(self._text, model.variables):
            kind, word, _ = section.heading
            headings.add(word)
            self._tokens = tokens(self._text, section)
            self._coming = deque(islice(self._tokens, _LOOKAHEAD))
            if kind == "objective":
                self._objective(section)
            while not self._is_done:
                if kind in ("refused", "end"):
                    line = self._coming[0].line
                    raise self._text.error(line, f"latdist cannot count what follows {word}")
                if kind in ("integers", "binaries"):
                    self._integer(is_binary=kind == "binaries")
                else:
                    {"rows": self._row, "bounds": self._bound}[kind]()
        if clash := headings & model.variables.keys():
            raise self._ambiguous(min(clash), "a heading")
        if self._has_infinity and (name := next(filter(INFINITY.fullmatch, model.variables), None)):
            raise self._ambiguous(name, "infinity")
        self._check_spellings()
        self._settle_disagreements()
        return model

    def _ambiguous(self, name: str, other: str, line: int | None = None) -> InputError:
        return self._text.error(line, f"{shown(name)} is both a variable and {other}; rename it")

    def _check_spellings(self) -> None:
        """Refuse a name that looks like a slip. Names may hold nearly any character, so x/2 would
        pass for a new continuous variable, and in an equation be eliminated as a slack."""
        variables = self._model.variables
        integers = {name.lower(): name for name, each in variables.items() if each.is_integer}
        uses = Counter(name for row in self._model.rows for name in row.terms)
        for name, each in variables.items():
            if (
                uses[name] > 1
                or (each.is_integer and uses[name])
                or name in self._model.objective.names
            ):
                continue
            pieces = [] if set(name) & set("([{") else _OPERATOR.split(name)
            meant = next((piece for piece in pieces if piece != name and piece in variables), None)
            if each == Variable() and not meant:
                meant = integers.get(name.lower())
            if meant:
                raise self._text.error(
                    self._text.line_at(self._text.content.find(name)),
                    f"{shown(name)} would be a new variable, but looks like a slip for "
                    f"{shown(meant)}; correct it, or rename it",
                )

    def _settle_disagreements(self) -> None:
        model, wider = self._model, []
        for name in self._binaries:
            variable = model.variables[name]
            wider += [name] * (variable.lower < 0 or 1 < variable.upper < inf)
            variable.lower, variable.upper = max(variable.lower, 0), min(variable.upper, 1)
        model.note_reading(
            wider,
            "cut the bounds of the binary {} to 0 and 1, as Gurobi and SCIP do; HiGHS would not",
        )
        model.note_reading(self._bounded_twice, "kept the last of two bounds on one side of {}")
        model.note_reading(
            self._freed_with_bound,
            "kept the upper bound that comes before free for {}, as CBC, Gurobi and SCIP do; "
            "CPLEX, HiGHS and GLPK drop it",
        )
        model.note_reading(
            self._only_listed,
            "counted {}, which only a list of integers or binaries names, as Gurobi, HiGHS and "
            "GLPK do; CPLEX would not",
        )

    @property
    def _is_done(self) -> bool:
        return self._coming[0].kind == "none"

    def _error(self, what: str) -> InputError:
        kind, word, line = self._coming[0]
        if kind == "nonlinear":
            return self._text.error(line, "only linear rows without conditions can be counted")
        found = "the section ends" if kind == "none" else f"found {shown(word)}"
        return self._text.error(line, f"expected {what}, but {found}")

    def _next(self) -> str:
        _, word, self._line = self._coming.popleft()
        self._coming.append(next(self._tokens))
        return word

    def _take(self, kind: str, what: str) -> str:
        if self._coming[0].kind != kind:
            raise self._error(what)
        return self._next()

    def _objective(self, section: Section) -> None:
        heading = section.heading.word.lower()
        objective, taken = self._model.objective, list[Token]()
        if objective.is_maximised is not None or "multi" in heading:
            objective.refuse("there are several")
        objective.is_maximised = heading.startswith("max")
        while not self._is_done:
            taken.append(self._coming[0])
            self._pass_objective_token()
        is_named = len(taken) > 1 and taken[1].kind == "colon"
        _add_linear_terms(objective, taken[2 * is_named :])
        if found := _GLPKS_CONSTANT.search(self._text.content, section.start, section.stop):
            objective.add(None, found[1])
            objective.readings["constant"] = "took the objective's constant from GLPK's comment"

    def _pass_objective_token(self) -> None:
        """Only its variables must be clear, so the objective may be quadratic."""
        (kind, word, line), following, _ = self._coming
        if word.lower() in _OBJECTIVE_SETTINGS and following.word == "=":
            self._next()
        elif kind == "relation":
            raise self._text.error(line, "the objective has a relation; rows follow Subject To")
        elif kind == "name" and following.kind != "colon":
            if following.kind == "name" and self._coming[2].kind != "colon":
                self._next()
                raise self._error("a sign between the objective's terms")
            self._model.variable(word)
            self._model.objective.names.add(word)
        self._next()

    def _integer(self, is_binary: bool) -> None:
        name = self._take("name", "a variable")
        if name not in self._model.variables:
            if name.startswith(_OTHER_COMMENTS) or is_heading(name) or name.lower() == "variables":
                rest = (token.word for token in self._coming if token.line == self._line)
                found = shown(" ".join([name, *rest]).strip())
                raise self._text.error(
                    self._line,
                    f"expected variables, but found {found}; a comment "
                    "starts with \\, and a heading starts its line",
                )
            self._only_listed.append(name)
        self._model.variable(name).is_integer = True
        self._binaries += [name] * is_binary

    def _sign(self) -> str:
        is_negative = False
        while self._coming[0].kind == "sign":
            is_negative ^= self._next() == "-"
        return "-" * is_negative

    def _is_limit(self, distance: int = 0) -> bool:
        kind, word, _ = self._coming[distance]
        return kind == "number" or word.lower() in ("inf", "infinity")

    def _limit(self) -> Limit:
        sign = self._sign()
        if not self._is_limit():
            raise self._error("a number")
        self._has_infinity |= self._coming[0].kind == "name"
        return self._model.limit(sign + self._next(), self._line)

    def _relation(self) -> str:
        """Consume a relation, and return "<", ">" or "=". A solver reads < as ≤."""
        return self._take("relation", "<=, >= or =").strip("=") or "="

    def _leading_ends(self) -> dict[str, Limit]:
        """Consume a `number relation` before an expression, if there is one. Returns the limits
        that it sets, under ">" for the lower and "<" for the upper."""
        signs = int(self._coming[0].kind == "sign")
        if not (self._is_limit(signs) and self._coming[signs + 1].kind == "relation"):
            return {}
        word = self._coming[signs].word
        limit, relation = self._limit(), self._relation()
        signs = int(self._coming[0].kind == "sign")
        after = self._coming[signs + 1]
        ends_line = after.kind == "none" or after.line > self._coming[signs].line
        if INFINITY.fullmatch(word) and self._coming[signs].kind == "number" and ends_line:
            raise self._ambiguous(word, "infinity", self._line)
        return dict.fromkeys({"<": ">", ">": "<", "=": "<>"}[relation], limit)

    def _ends(self, leading: dict[str, Limit]) -> dict[str, Limit]:
        relation = self._relation().replace("=", "<>")
        if leading.keys() & set(relation):
            raise self._text.error(self._line, "the two relations must point the same way")
        return leading | dict.fromkeys(relation, self._limit())

    def _row(self) -> None:
        if self._coming[1].kind == "colon":
            self._model.row_names.add(self._next())
            self._next()
        ends, terms = self._leading_ends(), dict[str, Number]()
        constant = self._terms(terms)
        if not ends or self._coming[0].kind == "relation":
            ends = self._ends(ends)
        goes_on = not self._is_done and self._coming[0].line == self._line
        if goes_on and self._coming[1].kind != "colon":
            raise self._error("the row to end after its number")
        row = NamedRow(terms, ends.get(">", -inf), ends.get("<", inf))
        self._model.rows.append(row.plus(-constant) if constant else row)

    def _terms(self, terms: dict[str, Number]) -> Number:
        """Add an expression's coefficients to `terms`, and return the sum of its constants."""
        constant: Number = 0
        coming = self._coming
        is_first = coming[0].kind != "relation"
        while is_first or coming[0].kind == "sign":
            sign, has_number, is_first = self._sign(), coming[0].kind == "number", False
            a = self._model.number(sign + (self._next() if has_number else "1"), self._line)
            if has_number and (coming[0].kind != "name" or coming[1].kind == "colon"):
                constant += a
                continue
            self._model.variable(name := self._take("name", "a variable"))
            terms[name] = terms.get(name, 0) + a
        return constant

    def _bound(self) -> None:
        ends = self._leading_ends()
        variable = self._model.variable(name := self._take("name", "a variable"))
        if not ends and self._coming[0].word.lower() == "free":
            self._next()
            self._freed_with_bound += [name] * (variable.upper < inf)
            ends = {">": -inf}
        elif not ends or self._coming[0].kind == "relation":
            ends = self._ends(ends)
        for side, end in ends.items():
            if self._bounds.setdefault((name, side), end) not in (end, inf, -inf):
                self._bounded_twice.append(name)
        variable.lower = ends.get(">", variable.lower)
        variable.upper = ends.get("<", variable.upper)
