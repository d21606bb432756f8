"""The words, numbers, vectors and matrices of a Normaliz file. Line breaks do not matter."""

import re

from latdist.errors import InputError
from latdist.limits import MAX_ROWS, MAX_VARIABLES
from latdist.problems.problem import Number
from latdist.problems.values import NotANumber, parse_number
from latdist.readers.text import Text
from latdist.support.wording import shown

SparseVector = dict[int, Number]
"""By place, from 0. Most zeros are left out."""

_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.DOTALL)
_TOKEN = re.compile(r"\s*(\.\.|[<>]=|[\[\],;():<>=~]|(?:(?!\.\.)[^\s\[\],;():<>=~])+)")


def without_comments(content: str) -> str:
    """Everything else stays in its place. So does the start of a comment that has no end."""
    return _COMMENT.sub(
        lambda found: re.sub(r"[^\n]", " ", found[0]) if found[0][2:].endswith("*/") else found[0],
        content.replace("−", "-"),
    )


class Scanner:
    def __init__(self, text: Text) -> None:
        self._text, self._content = text, without_comments(text.content)
        self._start = self._end = 0
        self._room = MAX_VARIABLES
        self.dimension: int | None = None
        """None while it is left to the first vector in brackets."""

    def error(self, cause: str) -> InputError:
        return self._text.error(self._text.line_at(self._start), cause)

    def peek(self) -> str | None:
        found = _TOKEN.match(self._content, self._end)
        return found[1] if found else None

    def word(self, what: str) -> str:
        if not (found := _TOKEN.match(self._content, self._end)):
            raise self.error(f"the file ends where {what} should be")
        self._start, self._end = found.span(1)
        return found[1]

    def takes(self, *words: str) -> bool:
        return self.peek() in words and bool(self.word(""))

    def expect(self, word: str, what: str) -> None:
        if (found := self.word(word)) != word:
            raise self.error(f"expected {word}, not {shown(found)} (reading {what})")

    def statement(self, what: str) -> str:
        """Up to the next semicolon, without spaces."""
        self.word(what)
        if (end := self._content.find(";", self._start)) < 0:
            raise self.error(f"{what} must end with a semicolon")
        self._end = end + 1
        return "".join(self._content[self._start : end].split())

    def parsed(self, word: str, what: str) -> Number:
        try:
            return parse_number(word)
        except NotANumber as reason:
            raise self.error(f"{shown(word)} {reason} (reading {what})") from None

    def number(self, what: str) -> Number:
        return self.parsed(self.word(what), what)

    def integer(self, what: str, least: int = 0, most: int = MAX_ROWS) -> int:
        if not isinstance(value := self.number(what), int) or not least <= value <= most:
            raise self.error(f"{what} must be from {least} to {most:,}, not {shown(value)}")
        return value

    def length(self, extra: int, what: str) -> int:
        if self.dimension is None:
            raise self.error(f"after amb_space auto, a vector in brackets must come before {what}")
        if self.dimension + extra < 0:
            raise self.error(f"{what} needs amb_space 1 or more")
        return self.dimension + extra

    def plain(self, length: int, what: str) -> SparseVector:
        return {place: a for place in range(length) if (a := self.number(what))}

    def vector(self, what: str) -> SparseVector:
        if self.takes("["):
            return self._fitted(self._bracketed(what), 0, what)
        length = self.length(0, what)
        if self.takes("unit_vector"):
            return {self.integer("the unit vector's place", 1, length) - 1: 1}
        return self._sparse(length, what) if self.takes("sparse") else self.plain(length, what)

    def matrix(self, extra: int, what: str) -> list[SparseVector]:
        """Its rows are so much longer than the dimension."""
        is_transposed = self.takes("transpose")
        if self.takes("["):
            return self._bracketed_matrix(extra, is_transposed, what)
        length = self.length(extra, what)
        if self.takes("unit_matrix"):
            return [{place: 1} for place in range(length)]
        count = self.integer(f"the number of rows of {what}")
        read = self._sparse if self.takes("sparse") else self.plain
        if not is_transposed:
            return [read(length, f"row {n + 1} of {what}") for n in range(count)]
        rows: list[SparseVector] = [{} for _ in range(count)]
        for place in range(length):
            for number, a in read(count, f"column {place + 1} of {what}").items():
                rows[number][place] = a
        return rows

    def _sparse(self, length: int, what: str) -> SparseVector:
        vector: SparseVector = {}
        while not self.takes(";"):
            first = last = self.integer(f"a place in {what}", 1, length)
            if self.takes(".."):
                last = self.integer(f"a place in {what}", first, length)
            self.expect(":", what)
            self._room -= last - first
            if self._room < 0:
                raise self.error(
                    f"its ranges have more entries than the limit of {MAX_VARIABLES:,}"
                )
            vector |= dict.fromkeys(range(first - 1, last), self.number(what))
        return vector

    def _bracketed(self, what: str) -> list[Number]:
        """After its opening bracket."""
        numbers = []
        while not self.takes("]"):
            numbers.append(self.number(what))
            self.takes(",", ";")
        return numbers

    def _bracketed_matrix(self, extra: int, is_transposed: bool, what: str) -> list[SparseVector]:
        rows = []
        while not self.takes("]"):
            self.expect("[", what)
            rows.append(self._bracketed(what))
            if len(rows[-1]) != len(rows[0]):
                raise self.error(f"row {len(rows)} of {what} is not as long as row 1")
            self.takes(",", ";")
        rows = list(map(list, zip(*rows))) if is_transposed else rows
        return [self._fitted(row, extra, what) for row in rows]

    def _fitted(self, numbers: list[Number], extra: int, what: str) -> SparseVector:
        if self.dimension is None and 0 < len(numbers) - extra <= MAX_VARIABLES:
            self.dimension = len(numbers) - extra
        if len(numbers) != (length := self.length(extra, what)):
            raise self.error(f"{what} needs {length} numbers in a row, not {len(numbers)}")
        return dict(enumerate(numbers))
