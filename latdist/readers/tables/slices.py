"""A k-way table as R prints it: two-way slices, each under a line such as `, , Sex = Male`."""

import re
from dataclasses import replace

from latdist.readers.printed import read_sheet
from latdist.readers.report import Report
from latdist.readers.tables import flat
from latdist.readers.tables.table import Key, Table, TableOptions
from latdist.readers.tables.totals import without_total_levels
from latdist.readers.text import Text

_TITLE = re.compile(r"^, , (.*)$", re.MULTILINE)


def has_slices(text: Text) -> bool:
    first = next(text.lines(), (0, ""))[1]
    return (
        _TITLE.match(first) is not None
        and len(_TITLE.findall(text.content)) > 1
        and (text.content.partition(f"{first}\n")[2].startswith("\n"))
    )


def read_slices(text: Text, options: TableOptions, report: Report) -> Table:
    titles = list(_TITLE.finditer(text.content))
    counts: dict[Key, int] = {}
    line = text.line_at(titles[0].start())
    for title, end in zip(titles, [*(t.start() for t in titles[1:]), len(text.content)]):
        body = text.content[title.end() : end]
        sheet = read_sheet(replace(text, content="\n" * (line - 1) + body), report)
        if not sheet.headings:
            raise report.error(line, "expected a printed two-way table below this line")
        outer = tuple(re.split(r", (?=[^,=]* = )" if " = " in title[1] else ", ", title[1]))
        cells = {key + outer: a for key, a in flat.cells_of(sheet, options, report).items()}
        if counts and (cells.keys() & counts.keys() or len(min(cells)) != len(next(iter(counts)))):
            raise report.error(line, "this slice does not fit those before it")
        counts |= cells
        line += body.count("\n")
    report.note(f"R's printed table, in {len(titles)} slices")
    return Table.of_levels(without_total_levels(counts, options, report), len(next(iter(counts))))
