"""From a problem and the options that say what is wanted of it, to a question."""

import json
import logging
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import partial
from typing import Any

from latdist.errors import InputError
from latdist.problems import values
from latdist.problems.polynomials import Expression, Objective, Terms
from latdist.problems.problem import Problem
from latdist.problems.views import layout_of
from latdist.questions.question import Question, dilation_question, volume_question
from latdist.support.wording import shown

_ONE_OF = ("by", "mean", "sum", "project")

_log = logging.getLogger("latdist")


@dataclass(frozen=True)
class Wish:
    """The options by their names on the command line."""

    by: Any = None
    mean: bool = False
    sum: Any = None
    project: Any = None
    optimal: bool = False
    interior: bool = False

    @staticmethod
    def taken_from(options: dict[str, Any]) -> "Wish":
        names = [each.name for each in fields(Wish) if each.name in options]
        return Wish(**{name: options.pop(name) for name in names})

    def given(self, *names: str) -> list[str]:
        return [n for n in names if getattr(self, n) is not None and getattr(self, n) is not False]

    def refuse(self, what: str, *names: str) -> None:
        if found := self.given(*names):
            raise InputError(f"--{found[0]} does not go with {what}")


def question_of(problem: Problem, wish: Wish) -> Question:
    """A count, unless the wish is for more."""
    if len(found := wish.given(*_ONE_OF)) > 1:
        raise InputError(f"--{found[0]} does not go with --{found[1]}")
    reader = _Reader(problem)
    question = Question(_interior(problem) if wish.interior else problem)
    if wish.by is not None:
        question = replace(question, kind="distribution", expression=reader.form(wish.by))
    elif wish.sum is not None:
        question = replace(question, kind="sum", expression=reader.expression(wish.sum, "--sum"))
    elif wish.mean:
        question = replace(
            question, kind="means", layout=json.dumps(layout_of(problem.view), default=str)
        )
    elif wish.project is not None:
        if set(problem.weights) - {0, 1} or problem.denominator != 1:
            raise InputError("--project does not go with weights, as a projected point has none")
        question = replace(question, kind="projection", kept=reader.variables(wish.project))
    if wish.optimal:
        question = replace(question, objective=reader.objective())
    reader.remark()
    return question


def dilations_of(problem: Problem, wish: Wish, period: Any, dilations: Any) -> Question:
    wish.refuse("a dilation", "by", "mean", "project", "optimal", "interior")
    question, reader = dilation_question(problem, period, dilations), _Reader(problem)
    if wish.sum is not None:
        question = replace(question, expression=reader.expression(wish.sum, "--sum"))
    reader.remark()
    return question


def volume_of(problem: Problem, wish: Wish, euclidean: bool) -> Question:
    wish.refuse("a volume", *_ONE_OF, "optimal", "interior")
    _Reader(problem).remark()
    return volume_question(problem, euclidean)


def integral_of(problem: Problem, wish: Wish, polynomial: Any) -> Question:
    wish.refuse("an integral", *_ONE_OF, "optimal", "interior")
    if set(problem.weights) - {1} or problem.denominator != 1:
        raise InputError("an integral takes no weights")
    if polynomial is None and "polynomial" not in problem.named:
        raise InputError("give the polynomial to integrate")
    reader = _Reader(problem)
    expression = reader.expression(
        "polynomial" if polynomial is None else polynomial, "the polynomial"
    )
    reader.remark()
    return Question(problem, "integral", expression=expression)


def _interior(problem: Problem) -> Problem:
    from latdist.problems.hulls import with_facets
    from latdist.problems.interior import geometry_of

    geometry = geometry_of(with_facets(problem))
    return geometry.at(-1) if geometry.dimension >= 0 else geometry.problem


class _Reader:
    """Reads expressions in a problem's names, and notes which of its own items they use."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._used = problem, set[str]()

    def remark(self) -> None:
        for item, is_used, text in self._problem.remarks:
            if is_used == (item in self._used):
                _log.warning(text)

    def objective(self) -> Objective:
        self._used.add("objective")
        if not isinstance(objective := self._problem.objective, Objective):
            raise InputError(
                objective or "there is no objective; a model in LP, MPS or OPB can have one"
            )
        return objective

    @property
    def _places(self) -> dict[str, int]:
        return {
            self._problem.view.name(v): v
            for v in range(self._problem.variables - self._problem.auxiliary)
        }

    def expression(self, given: Any, what: str) -> Expression:
        from latdist.readers.expressions import as_text, parse, variable

        if not (isinstance(given, str | int | Fraction) or hasattr(given, "free_symbols")):
            raise InputError(f"{what} must be a string or a SymPy expression, not {shown(given)}")
        places = self._places

        def total() -> Terms:
            return {((v, 1),): 1 for v in places.values()}

        def named(name: str) -> Terms:
            self._used.add(name)
            return self._problem.named[name].fractions

        others = {"total": total, "objective": lambda: self.objective().form.fractions}
        others |= {name: partial(named, name) for name in self._problem.named}
        names = {name: variable(v) for name, v in places.items()}
        names |= {name: terms for name, terms in others.items() if name not in names}
        text = as_text(given, what) if hasattr(given, "free_symbols") else str(given)
        return Expression.of(parse(text, names, what))

    def form(self, given: Any) -> Expression:
        if isinstance(given, str) or hasattr(given, "free_symbols"):
            if (form := self.expression(given, "--by")).degree > 1:
                raise InputError("--by takes a linear form")
            return form
        entries, wanted = values.vector(given, "by"), len(self._places)
        if len(entries) != wanted:
            raise InputError(f"by has {len(entries)} entries, but there are {wanted} variables")
        return Expression.linear(enumerate(entries))

    def variables(self, given: Any) -> tuple[int, ...]:
        from latdist.readers.expressions import parse_names

        items = (
            [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
        )
        if not items or not all(isinstance(item, str) for item in items):
            raise InputError(
                f"project takes the names of variables, such as 'x1', not {shown(given)}"
            )
        places = self._places
        return tuple(
            dict.fromkeys(v for item in items for v in parse_names(item, places, "--project"))
        )
