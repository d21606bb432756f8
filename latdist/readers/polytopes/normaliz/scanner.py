"""The words, numbers, vectors and matrices of a Normaliz file. Line breaks do not matter."""

import re

from latdist.errors import InputError
from latdist.limits import MAX_ROWS, MAX_VARIABLES
from latdist.problems.problem import Number
from latdist.readers.text import Text
from latdist.readers.tokens import Tokens
from latdist.support.wording import shown

SparseVector = dict[int, Number]
"""Entries by index from 0. A missing entry is 0."""

_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.DOTALL)
_TOKEN = re.compile(r"\s*(\.\.|[<>]=|[\[\],;():<>=~]|(?:(?!\.\.)[^\s\[\],;():<>=~])+)")


def without_comments(content: str) -> str:
    """Blank out /* comments */, keeping offsets and line numbers. An unclosed one stays."""
    return _COMMENT.sub(
        lambda found: re.sub(r"[^\n]", " ", found[0]) if found[0][2:].endswith("*/") else found[0],
        content.replace("−", "-"),
    )


class Scanner(Tokens):
    """Tokens found by offset and not by line, since punctuation also ends a word."""

    def __init__(self, text: Text) -> None:
        super().__init__(text, ())
        self._content = without_comments(text.content)
        self._start = self._end = 0
        self._room = MAX_VARIABLES  # entries that ranges such as 1..9 may still add
        self.dimension: int | None = None
        """After `amb_space auto`, None until a vector in brackets shows it."""

    def error(self, cause: str) -> InputError:
        return self.text.error(self.text.line_at(self._start), cause)

    def peek(self) -> str | None:
        found = _TOKEN.match(self._content, self._end)
        return found[1] if found else None

    def next(self) -> str | None:
        if not (found := _TOKEN.match(self._content, self._end)):
            return None
        self._start, self._end = found.span(1)
        return found[1]

    def takes(self, *words: str) -> bool:
        """Consume the next word if it is one of these, and say whether it was."""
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

    def integer(self, what: str, least: int = 0, most: int | None = None) -> int:
        most = MAX_ROWS if most is None else most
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
        """A matrix whose rows have `extra` more entries than the dimension."""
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
        """The numbers up to a closing bracket. The opening one has been consumed."""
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
