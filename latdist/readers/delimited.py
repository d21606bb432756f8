"""Text → cells, for CSV, TSV, Markdown and their relatives."""

import re
from functools import cache

from latdist.readers.sheet import Line, Sheet
from latdist.readers.text import Text

_DELIMITERS = "\t;|,"  # in order of preference
# Excel's first line, such as sep=;
_DECLARATION = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_QUOTED = r'"(?:[^"]|"")*+"'
_TRAILING_COMMENT = re.compile(r'\s+#(\s[^"]*)?$')
_BORDERS = str.maketrans(dict.fromkeys("│┃║", "|"))
# A horizontal line in a Markdown or box-drawn table, or a code fence.
_RULE = re.compile(r"(?=.*(?:[-=─━═]{3}|\|\s*:?-))[-=\s|+:\u2500-\u257f]*|```\w*\s*")
_EMPHASIS = re.compile(r"(\*{1,3}|_{1,3}|`)(.+?)\1")
_THOUSANDS_ONLY = re.compile(r"(?:[^,]|(?<=\d),(?=\d{3}(?!\d)))*")
_SAMPLE_LINES = 2000

# A tuple, an interval such as (0, 5] or a dict is one cell, whatever separators it holds.
# Brackets may nest three deep. The innermost pattern, (?!), matches nothing.
GROUP = "(?!)"
for _ in range(3):
    GROUP = rf"[(\[{{](?:[^()\[\]{{}}]{{1,200}}+|{GROUP}){{0,200}}+[)\]}}]"
_OPAQUE = re.compile(f"{_QUOTED}|{GROUP}")
_NEEDS_CARE = re.compile(r'["(\[{]')


def split_cells(text: Text) -> Sheet:
    records, rules = _records(text)
    if records and (declared := _DECLARATION.fullmatch(records[0][1])):
        delimiter, records = declared[1].strip(" ") or None, records[1:]
    else:
        sample = [line for _, line in records[:_SAMPLE_LINES]]
        delimiter = _choose_delimiter([_OPAQUE.sub("0", line) for line in sample])

    def cut(numbered: list[tuple[int, str]]) -> list[Line]:
        lines = (split_line(number, line, delimiter, text.is_legacy) for number, line in numbered)
        return [line for line in lines if any(line.cells)]

    if delimiter == "|":
        records = [(number, _without_borders(line)) for number, line in records]
    lines, comments = cut(records), cut(text.comments()[:_SAMPLE_LINES])
    if delimiter == "|":
        lines = [line._replace(cells=list(map(_unemphasised, line.cells))) for line in lines]
    # A spreadsheet quotes a comment that has a separator in it.
    comments += [line for line in lines if line.cells[0].startswith("# ") and not line.filled[1:]]
    lines = [line for line in lines if not line.cells[0].startswith("# ") or line.filled[1:]]
    # Markdown has a rule under its header. A grid has one under every line, which says nothing.
    inner = [n for n in rules if lines and lines[0].number < n < lines[-1].number]
    headed = len(inner) == 1 and inner[0] < lines[1].number
    return Sheet(lines, delimiter, headings=int(headed), comments=tuple(comments))


def split_line(number: int, line: str, delimiter: str | None, is_legacy: bool = False) -> Line:
    # In a legacy code page, what looks like an exotic space may be half of a letter.
    blank = " \t\n" if is_legacy else None
    if not is_legacy and not _NEEDS_CARE.search(line):
        return Line(number, [cell.strip() for cell in line.split(delimiter)])
    found = _cell_pattern(delimiter, is_legacy).findall(line)
    cells, quoted = [cell.strip(blank) for cell in found], set()
    for place, cell in enumerate(cells):
        if len(cell) > 1 and cell[0] == cell[-1] == '"':
            cells[place] = cell[1:-1].replace('""', '"').strip(blank)
            if (delimiter or " ") not in cell:
                quoted.add(place)
    return Line(number, cells, frozenset(quoted))


@cache
def _cell_pattern(delimiter: str | None, is_legacy: bool) -> re.Pattern[str]:
    if delimiter is None:
        return re.compile(rf"{_QUOTED}|(?:{GROUP}|\S)++", re.ASCII if is_legacy else 0)
    mark = re.escape(delimiter)
    return re.compile(rf"(?:^|(?<={mark}))(?: *+{_QUOTED})?(?:{GROUP}|[^{mark}])*+")


def _without_borders(line: str) -> str:
    line = line.strip()
    return line[1:-1] if len(line) > 1 and line[0] == line[-1] == "|" else line


def _unemphasised(cell: str) -> str:
    return match[2] if (match := _EMPHASIS.fullmatch(cell)) else cell


def _records(text: Text) -> tuple[list[tuple[int, str]], list[int]]:
    """The numbered lines, joined where a quoted cell spans several; and the line numbers of the
    horizontal rules."""
    records: list[tuple[int, str]] = []
    unclosed: list[tuple[int, str]] = []
    rules = []
    for number, line in text.lines():
        odd = line.count('"') % 2 == 1
        if unclosed or (odd and re.search(r'(^|[\t;|,])\s*"', line)):
            unclosed.append((number, line))
            if odd and len(unclosed) > 1:
                records.append((unclosed[0][0], " ".join(part for _, part in unclosed)))
                unclosed = []
        elif not line[0].isalnum() and _RULE.fullmatch(line):
            rules.append(number)
        else:
            line = line if line.isascii() else line.translate(_BORDERS)
            records.append((number, _TRAILING_COMMENT.sub("", line) if "#" in line else line))
    if unclosed:
        raise text.error(unclosed[0][0], "a quotation mark is never closed")
    return records, rules


def _choose_delimiter(lines: list[str]) -> str | None:
    """The first delimiter that at least half of the lines have, or None for whitespace. If two or
    more lines have more digits than letters, only those vote, which leaves out titles and notes."""
    voters = [
        line
        for line in lines
        if sum(map(str.isdigit, line[:200])) > sum(map(str.isalpha, line[:200]))
    ]
    voters = voters if len(voters) > 1 else lines
    for delimiter in _DELIMITERS:
        having = [line for line in voters if delimiter in line.strip()]
        if delimiter == "\t" and any(
            re.search(r"(^|\t)[\d.]+ +\d{1,2}(?!\d)|[,;]\t|\t[,;]", line) for line in having
        ):
            continue  # tabs and spaces mixed, or tabs as padding
        if delimiter == "," and all(_is_spaced_with_thousands(line) for line in having):
            continue
        if having and 2 * len(having) >= len(voters):
            return delimiter
    return None


def _is_spaced_with_thousands(line: str) -> bool:
    return re.search(r"\d\s+\d", line) is not None and _THOUSANDS_ONLY.fullmatch(line) is not None
