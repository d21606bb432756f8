"""Polynomials as people write them, such as `x1^3*x2^2 - 7/2*x1 + 1`, by recursive descent.

    sum = [sign] product {sign product}      product = power {(* | /) power}
    power = atom [(^ | **) integer]          atom = number | name | "name" | (sum)

A number may stand directly before what it multiplies, as in `2 x1`.
"""

import difflib
import re
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any

from latdist.errors import InputError
from latdist.limits import MAX_DEGREE, MAX_DIGITS, MAX_TERMS
from latdist.problems.polynomials import Terms, degree_of, times
from latdist.problems.values import NotANumber, exact, parse_number
from latdist.support.wording import shown

Names = Mapping[str, Callable[[], Terms]]

_NUMBER = re.compile(r"[0-9]+\.?[0-9]*|\.[0-9]+")
_WORD = re.compile(r"[^\W\d][\w.]*(\[[^\]]*\])*")
_DIGITS_FIRST = re.compile(r"[0-9.]+[^\W\d][\w.]*")
_QUOTED = re.compile(r'"([^"]*)"')
_SPACE = re.compile(r"\s*")
_MOST_NESTING, _MOST_PRODUCTS = 50, 10**6  # of brackets; of terms, in multiplying out
_MOST_BITS = 4 * MAX_DIGITS  # of a coefficient


def variable(number: int) -> Callable[[], Terms]:
    return lambda: {((number, 1),): 1}


def unknown_name(name: str, known: Iterable[str]) -> str:
    names = list(known)
    near = difflib.get_close_matches(name, names[:20_000], 4)
    hint = (
        f"near ones are {', '.join(map(shown, near))}"
        if near
        else f"the first are {', '.join(map(shown, names[:3]))}"
    )
    return f"there is no variable {shown(name)}; {hint}"


def parse(text: str, names: Names, what: str) -> Terms:
    """`what` names the text in messages."""
    parser = _Parser(text.replace("−", "-"), names, what)
    terms = parser.sum(0)
    if parser.position < len(text):
        raise parser.error("expected +, -, *, / or ^")
    return terms


def as_text(expression: Any, what: str) -> str:
    """A SymPy expression, with its names in quotes and its floats checked."""
    from sympy import Float, Rational, Symbol

    expression = expression.as_expr() if hasattr(expression, "as_expr") else expression
    changes = {each: Symbol(f'"{each}"') for each in expression.free_symbols}
    for number in expression.atoms(Float):
        changes[number] = Rational(number)
        try:
            if exact(float(number)) != changes[number]:
                raise NotANumber("is too long for a float")
        except NotANumber as reason:
            raise InputError(f"{what}: {number} {reason}") from None
    return str(expression.xreplace(changes))


def parse_names(text: str, known: Mapping[str, int], what: str) -> list[int]:
    """Names with commas between them. A name may hold commas itself, as x[1,2] does."""
    pieces, found, start = [piece.strip() for piece in text.split(",")], [], 0
    while start < len(pieces):
        ends = range(min(start + 8, len(pieces)), start, -1)
        end = next((e for e in ends if ",".join(pieces[start:e]) in known), None)
        if end is None:
            raise InputError(f"{what}: {unknown_name(pieces[start], known)}")
        found.append(known[",".join(pieces[start:end])])
        start = end
    return found


class _Parser:
    def __init__(self, text: str, names: Names, what: str) -> None:
        self._text, self._names, self._what = text, names, what
        self._lengths = sorted(set(map(len, names)), reverse=True)
        self._products = 0
        self._skip_to(0)

    def error(self, cause: str) -> InputError:
        rest = self._text[self.position :]
        place = f"character {self.position + 1}, {shown(rest[:20])}" if rest else "the end"
        return InputError(f"{self._what}, at {place}: {cause}")

    def _skip_to(self, position: int) -> None:
        self.position = _SPACE.match(self._text, position).end()  # type: ignore[union-attr]

    def _takes(self, *symbols: str) -> str:
        found = next((each for each in symbols if self._text.startswith(each, self.position)), "")
        self._skip_to(self.position + len(found))
        return found

    def sum(self, depth: int) -> Terms:
        if depth > _MOST_NESTING:
            raise self.error(f"there are more than {_MOST_NESTING} levels of brackets")
        total: Terms = {}
        sign = "+"
        while sign:
            is_negative = (sign == "-") != (self._takes("+", "-") == "-")
            for monomial, a in self._product(depth).items():
                total[monomial] = total.get(monomial, 0) + (-a if is_negative else a)
            self._check(len(total), 0, 0)
            sign = self._takes("+", "-")
        return {monomial: a for monomial, a in total.items() if a}

    def _product(self, depth: int) -> Terms:
        is_number = bool(_NUMBER.match(self._text, self.position))
        product = self._power(depth)
        while True:
            is_direct = is_number and re.match(r'[^\W\d]|[("]', self._text[self.position :][:1])
            if not (symbol := self._takes("*", "/") or is_direct):
                return product
            is_negative, start = self._takes("+", "-") == "-", self.position
            is_number, factor = bool(_NUMBER.match(self._text, start)), self._power(depth)
            if symbol == "/":
                if factor.keys() != {()}:
                    self.position = start
                    raise self.error("one can only divide by a number other than 0")
                factor = {(): 1 / Fraction(factor[()])}
            product = self._times(
                product, {m: -a for m, a in factor.items()} if is_negative else factor
            )

    def _power(self, depth: int) -> Terms:
        base = self._atom(depth)
        if not self._takes("^", "**"):
            return base
        found = _NUMBER.match(self._text, self.position)
        if not found or not found[0].isdigit() or len(found[0]) > 9 or int(found[0]) > MAX_DEGREE:
            raise self.error(f"an exponent is a whole number from 0 to {MAX_DEGREE}")
        power: Terms = {(): 1}
        for _ in range(int(found[0])):
            power = self._times(power, base)
        self._skip_to(found.end())
        if self._text.startswith(("^", "**"), self.position):
            raise self.error("a power of a power needs brackets")
        return power

    def _atom(self, depth: int) -> Terms:
        text, start = self._text, self.position
        if found := _NUMBER.match(text, start):
            if len(found[0]) > MAX_DIGITS:
                raise self.error(f"a number has at most {MAX_DIGITS:,} digits")
            if (word := _DIGITS_FIRST.match(text, start)) and word[0] in self._names:
                raise self.error("put a name that starts with a digit in double quotes")
            if re.match(r"[eE][+-]?\d", text[found.end() :][:3]):
                raise self.error("write the number out, or put * before a variable")
            self._skip_to(found.end())
            return {(): value} if (value := parse_number(found[0])) else {}
        if name := self._name():
            return self._names[name]()
        if not self._takes("("):
            raise self.error("expected a number, a variable or (")
        inner = self.sum(depth + 1)
        if not self._takes(")"):
            raise self.error("expected )")
        return inner

    def _name(self) -> str | None:
        """The longest known name that ends where a word may, as a model's can hold any symbol."""
        text, start = self._text, self.position
        if found := _QUOTED.match(text, start):
            name, end = found[1], found.end()
        else:
            word = _WORD.match(text, start)
            ends = (start + n for n in self._lengths if start + n <= len(text))
            is_whole = (
                e
                for e in ends
                if text[start:e] in self._names and not re.match(r"[\w\[]", text[e:][:1])
            )
            end = next(is_whole, word.end() if word else start)
            name = text[start:end]
        if end > start and name not in self._names:
            raise self.error(unknown_name(name, self._names))
        self._skip_to(end)
        return name or None

    def _times(self, first: Terms, second: Terms) -> Terms:
        self._products += len(first) * len(second)
        if self._products > _MOST_PRODUCTS:
            raise self.error(f"multiplying it out takes more than {_MOST_PRODUCTS:,} products")
        product = times(first, second)
        sizes = (max(abs(a.numerator), a.denominator).bit_length() for a in product.values())
        self._check(len(product), max(map(degree_of, product), default=0), max(sizes, default=0))
        return product

    def _check(self, terms: int, degree: int, bits: int) -> None:
        if terms > MAX_TERMS:
            raise self.error(f"it has more terms than the limit of {MAX_TERMS:,}")
        if degree > MAX_DEGREE:
            raise self.error(f"its degree is past the limit of {MAX_DEGREE}")
        if bits > _MOST_BITS:
            raise self.error(f"a coefficient has more than {MAX_DIGITS:,} digits")
