"""The file of `--b`: each line is a vertex's name and its degree."""

from collections.abc import Hashable

from latdist.readers.graphs.names import vertex_name
from latdist.readers.numerals import Numerals, is_numeral
from latdist.readers.printed import read_sheet
from latdist.readers.report import Report
from latdist.readers.text import Source, read_text
from latdist.support.wording import counted, shown


def read_degrees(source: Source) -> dict[Hashable, int]:
    text = read_text(source)
    report = Report(text.name)
    lines, delimiter, *_ = read_sheet(text, report)
    while len(lines) > 1 and (len(lines[0].filled) != 2 or not is_numeral(lines[0].filled[1])):
        report.note(f"line {lines[0].number} for a header")
        lines = lines[1:]
    numerals = Numerals(report, (line.filled[-1] for line in lines), delimiter, "auto")
    degrees: dict[Hashable, int] = {}
    for line in lines:
        if len(line.filled) != 2:
            raise text.error(line.number, "expected a vertex's name and a number")
        name, degree = line.filled
        if vertex_name(name) in degrees:
            raise text.error(line.number, f"vertex {shown(name)} is given twice")
        degrees[vertex_name(name)] = numerals.integer(degree, line.number, 2)
    report.tell(counted(len(degrees), "degree"))
    return degrees
