"""Text → cells, also as R and pandas print a table, where only the alignment says what is what."""

import re
from dataclasses import replace
from itertools import pairwise, takewhile

from latdist.readers.alignment import PrintedLine, aligned_sheet, words_of
from latdist.readers.delimited import split_cells
from latdist.readers.numerals import is_numeral
from latdist.readers.report import Report
from latdist.readers.sheet import Line, Sheet
from latdist.readers.text import Text
from latdist.support.wording import shown

# The marks by which pandas, R and tibbles show that they left rows or columns out.
_SHORTENED = re.compile(
    r"(?:^| )\.\.\. .*(?:\d|\.\.\.) *$|^\[\d+ rows x \d+ columns\]|\bLength: \d+, dtype|"
    r"^ *\[ reached .*(?:omitted|max\.print)|^# (?:ℹ|i|…|\.\.\.) .*\bmore (?:row|variable)",
    re.MULTILINE,
)
# A Series' last line, a tibble's line of types, and pandas' mark for a block that goes on.
_TRIMMINGS = re.compile(r"^(?:(?:Name: .*, )?dtype: \w+|(?: +<\w{3,5}>)+) *$|  \\$", re.MULTILINE)


def read_sheet(text: Text, report: Report) -> Sheet:
    if any(mark in text.content for mark in ("... ", " more ", " rows x ", "[ reached", "dtype")):
        for cut in _SHORTENED.finditer(text.content):
            raise text.error(
                text.line_at(cut.start()), "this printout leaves cells out; save it as CSV"
            )
    if any(mark in text.content for mark in ("dtype: ", " <", "  \\")):
        text = replace(text, content=_TRIMMINGS.sub("", text.content))
    sheet = split_cells(text)
    if "\n# GMT " not in text.content:  # NetworkX's own comments are never data
        _check_comments(sheet, report)
    is_padded = "  " in text.content and "\t" not in text.content
    if sheet.delimiter is not None or not is_padded or len(sheet.lines) < 2:
        return sheet
    numbers = {line.number for line in sheet.lines}
    rows = [
        PrintedLine(number, words_of(line)) for number, line in text.lines() if number in numbers
    ]
    return _unwrapped(rows, report) or aligned_sheet(rows, report) or sheet


def _check_comments(sheet: Sheet, report: Report) -> None:
    """A line that starts with #, % or // is skipped, but not in silence if it could be data."""
    model = sheet.lines[-1].cells if sheet.lines else []
    numbers = _trailing_numerals(model)
    for line in sheet.comments:
        first = line.cells[0]
        own = _trailing_numerals([first.lstrip("#%/ "), *line.cells[1:]])
        is_name = re.match(r"[#%]\w", first) and len(line.cells) == len(model)
        if (is_name and own >= numbers - 1) or own >= numbers > 1:
            report.other_reading(
                f"took {report.at(line.number)} for a comment, and any others like it; if it is "
                f"data, put {shown(first)} in double quotes"
            )
            return


def _trailing_numerals(cells: list[str]) -> int:
    return len(list(takewhile(is_numeral, reversed(cells))))


def _unwrapped(rows: list[PrintedLine], report: Report) -> Sheet | None:
    """Rejoin a table that was too wide for the screen, and so was printed in blocks that each
    repeat the row labels. None if it is not one."""
    ends = [n + 1 for n, row in enumerate(rows) if row.words[0] == rows[-1].words[0]]
    if len(ends) < 2 or ends[0] < 2 or len({b - a for a, b in pairwise([0, *ends])}) > 1:
        return None
    blocks: list[Sheet] = []
    for start, stop in pairwise([0, *ends]):
        block = aligned_sheet(rows[start:stop], report.blank())
        if not (block and block.headings and block.stub):
            return None
        blocks.append(block)
    stub = blocks[0].stub
    sides = [[line.cells[: block.stub] for line in block.lines] for block in blocks]
    if any(side != sides[0] for side in sides):
        return None
    report.note(f"printed in {len(blocks)} blocks")
    lines = [
        Line(same[0].number, same[0].cells[:stub] + [c for x in same for c in x.cells[stub:]])
        for same in zip(*(block.lines for block in blocks))
    ]
    return blocks[0]._replace(lines=lines)
