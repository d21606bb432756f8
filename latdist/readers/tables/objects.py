"""Arrays and pandas tables → a Table, or a Sheet where they need reading as a file would."""

from math import prod
from typing import Any

from latdist.problems import values
from latdist.problems.problem import check_size
from latdist.problems.values import NotANumber
from latdist.readers.report import Report
from latdist.readers.sheet import Line, Sheet
from latdist.readers.tables.table import Table, TableOptions
from latdist.support.digits import decimal
from latdist.support.wording import shown


def is_pandas(source: Any) -> bool:
    return hasattr(source, "iloc") and hasattr(source, "index")


def dimensions(source: Any) -> int:
    if (shape := getattr(source, "shape", None)) is not None:
        return len(shape)
    if isinstance(source, values.Matrix):
        return 2
    depth = 0
    while isinstance(source, list | tuple) and source and depth < 64:
        source, depth = source[0], depth + 1
    return max(2, depth + getattr(source, "ndim", 0))


def table_of_array(source: Any, options: TableOptions, report: Report) -> Table:
    """Take every entry as data, with no labels or totals."""
    if (ways := dimensions(source)) <= 2:
        convert = values.whole if options.holds_counts else values.exact
        rows, width = values.matrix(source, report.name, convert)
        table = Table.of_rows(rows, width or 0)
    else:
        table = _many_ways(source, ways, report)
    for cell, count in table.cells.items():
        if count < 0 and options.holds_counts:
            place = ", ".join(str(index + 1) for index in cell)
            raise report.error(None, f"entry {place}: a table's entries cannot be negative")
    return table


def _many_ways(source: Any, ways: int, report: Report) -> Table:
    check_size(0, prod(getattr(source, "shape", ())))
    layers: dict[tuple[int, ...], Any] = {(): getattr(source, "values", source)}
    shape: list[int] = []
    for _ in range(ways):
        parts = {place: values.items(layer, report.name) for place, layer in layers.items()}
        if len(lengths := set(map(len, parts.values()))) > 1:
            raise report.error(None, f"its slices differ in length along axis {len(shape) + 1}")
        shape.append(max(lengths, default=0))
        layers = {(*place, i): a for place, part in parts.items() for i, a in enumerate(part)}
    counts = values.vector(list(layers.values()), report.name, values.whole)
    return Table(tuple(shape), dict(zip(layers, counts)))


def sheet_of_rows(source: Any, report: Report) -> Sheet:
    if isinstance(source, values.Matrix) or hasattr(source, "tocoo"):
        rows, width = values.matrix(source, report.name)
        check_size(0, len(rows) * (width or 0))
        source = [[row.get(c, 0) for c in range(width or 0)] for row in map(dict, rows)]
    listed = enumerate(values.rows_of(source, report.name), 1)
    return Sheet([_line(n, [], values.items(row, f"row {n}"), report) for n, row in listed])


def sheet_of_frame(frame: Any, report: Report) -> Sheet:
    """Labels that pandas made up itself, 0, 1, 2, … with no name, are left out."""
    frame = frame.to_frame("count") if frame.ndim == 1 else frame

    def labels(index: Any) -> list[list[str]]:
        if index.nlevels == 1 and index.name is None and list(index) == list(range(len(index))):
            return []
        return [list(map(str, index.get_level_values(level))) for level in range(index.nlevels)]

    side, top = labels(frame.index), labels(frame.columns)
    corner = [str(name or "") for name in frame.index.names[: len(side)]]
    lines = [Line(0, corner + level) for level in top]
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    lines += [_line(n + 1, [level[n] for level in side], row, report) for n, row in enumerate(rows)]
    return Sheet(lines, headings=len(top), stub=len(side))


def _line(number: int, labels: list[str], row: list[Any], report: Report) -> Line:
    cells = list(labels)
    for value in row:
        if value is None or (isinstance(value, float) and value != value):
            cells.append("")
            continue
        try:
            cells.append(value.strip() if isinstance(value, str) else decimal(values.whole(value)))
        except NotANumber as reason:
            cells.append(str(value))  # it may be a level
            if values.looks_like_number(cells[-1]) and float(value).is_integer():
                raise report.error(number, f"{shown(value)} {reason}") from None
    return Line(number, cells)
