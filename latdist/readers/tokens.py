"""Whitespace-separated words, as in LattE, cdd, 4ti2, Matrix Market and DIMACS files."""

import re
from collections.abc import Iterable, Iterator

from latdist.errors import InputError
from latdist.problems.problem import Number, check_size
from latdist.problems.values import NotANumber, SparseRow, parse_number
from latdist.readers.text import Text
from latdist.support.wording import shown

_TRAILING_COMMENT = re.compile(r"#.*|\s//.*")


def words_of(line: str) -> list[str]:
    return _TRAILING_COMMENT.sub("", line).replace("−", "-").split()


class Tokens:
    """A stream of words. Each `what` says, for error messages, what is being read."""

    def __init__(self, text: Text, lines: Iterable[tuple[int, str]]) -> None:
        self.text = text
        self.line: int | None = None
        self._words: Iterator[tuple[int, str]] = (
            (n, word) for n, line in lines for word in words_of(line)
        )

    def error(self, cause: str) -> InputError:
        return self.text.error(self.line, cause)

    def next(self) -> str | None:
        self.line, word = next(self._words, (self.line, None))
        return word

    def word(self, what: str) -> str:
        if (word := self.next()) is None:
            raise self.error(f"the file ends where {what} should be")
        return word

    def number(self, what: str) -> Number:
        return self.parsed(self.word(what), what)

    def parsed(self, word: str, what: str) -> Number:
        try:
            return parse_number(word)
        except NotANumber as reason:
            raise self.error(f"{shown(word)} {reason} (reading {what})") from None

    def integer(self, what: str, least: int = 0, most: int | None = None) -> int:
        value = self.number(what)
        if not isinstance(value, int) or value < least or (most is not None and value > most):
            limits = f"at least {least}" if most is None else f"from {least} to {most}"
            raise self.error(f"{what} must be a whole number {limits}, not {shown(value)}")
        return value

    def shape(self, constants: int = 0) -> tuple[int, int]:
        """Read the numbers of rows and columns, of which `constants` columns are not variables."""
        height, width = (
            self.integer("the number of rows"),
            self.integer("the number of columns", constants),
        )
        try:
            check_size(height, width - constants)
        except InputError as error:
            raise self.error(str(error)) from None
        return height, width

    def rows(self, height: int, width: int) -> list[SparseRow]:
        rows = []
        for number in range(1, height + 1):
            what = f"row {number} of the {height} × {width} that the header promises"
            rows.append([(column, a) for column in range(width) if (a := self.number(what))])
        return rows

    def indices(self, keyword: str, most: int) -> set[int]:
        """Read a count and then that many indices from 1. They are returned from 0."""
        count = self.integer(f"the count after {keyword}")
        return {self.integer(f"an index of {keyword}", 1, most) - 1 for _ in range(count)}


def resembles(word: str, keywords: Iterable[str], likeness: float = 0.8) -> str | None:
    """The keyword that `word` may be a misspelling of, ignoring case and punctuation. `likeness` is
    the least similarity ratio, from 0 to 1, as difflib defines it."""
    from difflib import get_close_matches

    def bare(spelling: str) -> str:
        return re.sub(r"[\W_]", "", spelling[:100]).lower()

    known = {bare(keyword): keyword for keyword in keywords}
    return next((known[key] for key in get_close_matches(bare(word), known, 1, likeness)), None)
