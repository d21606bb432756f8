"""Lines → cells, for CSV, TSV and their relatives."""

import csv
import re
from typing import NamedTuple

from latdist.formats.text import Text

_DELIMITERS = "\t;|,"
_DECLARATION = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_ASCII_WORD = re.compile(_WORD.pattern, re.ASCII)
_TRAILING_COMMENT = re.compile(r'\s+#(\s[^"]*)?$')
_COMMENT_LIKE_A_ROW = re.compile(r"^[ \t]*[#%](\d|[^\n\d]{0,40}[\t;,] ?\d+ ?[\t;,])", re.MULTILINE)
_RULE = re.compile(r"[\s|+:]*[-=]{3}[-=\s|+:]*")
_THOUSANDS_ONLY = re.compile(r"(?:[^,]|(?<=\d),(?=\d{3}(?!\d)))*")
_SAMPLE_LINES = 2000


class Line(NamedTuple):
    number: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Delimited(NamedTuple):
    lines: list[Line]
    """None of them is empty."""
    delimiter: str | None
    """None for whitespace."""


def split_cells(text: Text) -> Delimited:
    lines = _records(text)
    if doubtful := _COMMENT_LIKE_A_ROW.search(text.content):
        text.note(
            f"took line {text.line_at(doubtful.start())} for a comment, and any others like it"
        )
    if lines and (declared := _DECLARATION.fullmatch(lines[0][1])):
        delimiter, lines = declared[1].strip(" ") or None, lines[1:]
    else:
        delimiter = _choose_delimiter([_QUOTED.sub("q", line) for _, line in lines[:_SAMPLE_LINES]])
    word, blank = (_ASCII_WORD, " \t\n") if text.is_legacy else (_WORD, None)
    result = []
    for number, line in lines:
        if delimiter is None:
            cells = [quoted or bare for quoted, bare in word.findall(line)]
        elif '"' not in line:
            cells = line.split(delimiter)
        else:
            try:
                cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            except csv.Error as error:
                raise text.error(number, f"cannot split the line into cells: {error}") from None
        cells = [cell.strip(blank) for cell in cells]
        if any(cells) and not cells[0].startswith("# "):
            result.append(Line(number, cells))
    return Delimited(result, delimiter)


def _records(text: Text) -> list[tuple[int, str]]:
    """The lines, with those that a quoted cell spans joined."""
    records: list[tuple[int, str]] = []
    unclosed: list[tuple[int, str]] = []
    for number, line in text.lines():
        odd = line.count('"') % 2 == 1
        if unclosed or (odd and re.search(r'(^|[\t;|,])\s*"', line)):
            unclosed.append((number, line))
            if odd and len(unclosed) > 1:
                records.append((unclosed[0][0], " ".join(part for _, part in unclosed)))
                unclosed = []
        elif not _RULE.fullmatch(line):
            records.append((number, _TRAILING_COMMENT.sub("", line) if "#" in line else line))
    if unclosed:
        raise text.error(unclosed[0][0], "a quotation mark is never closed")
    return records


def _choose_delimiter(lines: list[str]) -> str | None:
    """The first that at least half of the lines have, leaving titles and notes out if we can."""
    voters = [
        line
        for line in lines
        if sum(map(str.isdigit, line[:200])) > sum(map(str.isalpha, line[:200]))
    ]
    voters = voters if len(voters) > 1 else lines
    for delimiter in _DELIMITERS:
        having = [line for line in voters if delimiter in line.strip()]
        if delimiter == "\t" and any(
            re.search(r"\d +\d{1,2}(?!\d)|[,;]\t|\t[,;]", line) for line in having
        ):
            continue  # tabs and spaces mixed, or tabs as padding
        if delimiter == "," and all(_is_spaced_with_thousands(line) for line in having):
            continue
        if having and 2 * len(having) >= len(voters):
            return delimiter
    return None


def _is_spaced_with_thousands(line: str) -> bool:
    return re.search(r"\d\s+\d", line) is not None and _THOUSANDS_ONLY.fullmatch(line) is not None
