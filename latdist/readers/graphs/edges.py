"""Edge lists, with a line for each hyperedge. docs/formats.md gives the rules."""

import re
from collections import Counter

from latdist.readers.delimited import GROUP, split_line
from latdist.readers.graphs.graph import Graph, GraphOptions
from latdist.readers.graphs.names import Roles, roles_of, vertex_name
from latdist.readers.graphs.preamble import Listing, without_preamble
from latdist.readers.numerals import is_numeral
from latdist.readers.report import Report
from latdist.readers.shapes import Fit
from latdist.readers.sheet import Line, Sheet, are_distinct, are_line_numbers, look_alikes
from latdist.support.wording import counted, shown

_GROUP = re.compile(GROUP)
_WORD = re.compile(r"[^\W\d_]{3}")
_WEIGHT_IN_DATA = re.compile(r"""['"]weight['"]: *(?:np\.\w+\()?['"]?([^,})'"]+)""")


def fit(sheet: Sheet) -> Fit:
    rows = [line.cells[1:] for line in sheet.lines[1:20]]
    return Fit.POSSIBLE if looks_like_matrix(rows) else Fit.USUAL


def looks_like_matrix(rows: list[list[str]]) -> bool:
    """Rows of one length, which keep naming vertex 0, or have no name but 0 and 1."""
    if len(rows) < 2 or len(set(map(len, rows))) > 1 or len(rows[0]) < 2:
        return False
    names = [list(map(vertex_name, row)) for row in rows]
    if all(name in ("0", "1", "-1") for row in names for name in row):
        return len(rows[0]) > 2 or len(rows) > 2
    return 2 * sum(row.count("0") > 1 for row in names) > len(rows)


def read(sheet: Sheet, options: GraphOptions, report: Report) -> Graph:
    lines, data = _without_data(_untupled(sheet.lines), report)
    listing = without_preamble(sheet._replace(lines=lines), options.header, report)
    lines, roles = listing.lines, _roles(listing, options, data is not None, report)
    skipped = {*roles.ignored, roles.weight, 0 if roles.has_index else None}
    edges = [
        [
            vertex_name(cell)
            for place, cell in enumerate(line.cells)
            if cell and place not in skipped
        ]
        for line in lines
    ]
    weights = None if data is None else [data.get(line.number) for line in lines]
    if roles.weight is not None:
        weights = [line.cell(roles.weight) or None for line in lines]
    for line, edge in zip(lines, edges):
        _check_edge(line, edge, sheet.delimiter, data is not None, report)
    if listing.header and any(len(edge) > 2 for edge in edges):
        report.note(f"{max(map(len, edges))} columns for vertices")
    _remark(lines, edges, sheet.delimiter, report)
    return Graph(edges, listing.vertices, weights, [line.number for line in lines])


def _untupled(lines: list[Line]) -> list[Line]:
    """Where each line is one tuple, its members are the vertices."""
    if not all(len(line.filled) == 1 and _GROUP.fullmatch(line.filled[0]) for line in lines):
        return lines
    members = (split_line(line.number, line.filled[0][1:-1], ",") for line in lines)
    return [Line(line.number, [cell.strip("'") for cell in line.cells]) for line in members]


def _without_data(lines: list[Line], report: Report) -> tuple[list[Line], dict[int, str] | None]:
    """Cut off the attributes in braces that NetworkX ends a line with. Also returns the weights in
    them by line number, or None if no line has attributes."""
    if not any(line.cells[-1].endswith("}") for line in lines):
        return lines, None
    bare, weights, found = [], {}, False
    for line in lines:
        starts = (p for p, cell in enumerate(line.cells) if re.match(r"\{(\}|.*:)", cell))
        place = next(starts, len(line.cells))
        found |= place < len(line.cells)
        if weight := _WEIGHT_IN_DATA.search(" ".join(line.cells[place:])):
            weights[line.number] = weight[1].strip()
        if place < min(2, len(line.cells)):
            raise report.error(
                line.number,
                "expected two vertices before the braces; NetworkX's multiline adjacency list is "
                "not read, so use write_adjlist or write_edgelist",
            )
        bare.append(Line(line.number, line.cells[:place], line.quoted))
    return bare, weights if found else None


def _roles(listing: Listing, options: GraphOptions, has_data: bool, report: Report) -> Roles:
    lines, header = listing.lines, listing.header
    ignored, weight, has_index = roles_of(header.cells) if header else Roles(set(), None, False)
    side = [line.cells[0] for line in lines]
    if options.index != "auto":
        has_index = options.index == "yes"
    elif has_index := has_index and (are_distinct(side) or not (header and header.cells[0])):
        report.mention("column 1 for the lines' names")
    elif 0 not in ignored and are_line_numbers(side) and min(len(x.filled) for x in lines) > 2:
        report.other_reading("if column 1 only numbers the lines, pass --index yes")

    taken = ignored | ({0} if has_index else set())
    if weight is None and not has_data and lines:
        weight = _unnamed_weight(lines, taken, options.weights, report)
    for place in sorted(ignored - {weight}):
        if header and any(line.cell(place) for line in lines):
            report.note(f"column {place + 1}, {shown(header.cells[place])}, names no vertices")
    if header and (long := next((x for x in lines if any(x.cells[len(header.cells) :])), None)):
        report.note(f"{report.at(long.number)} has more cells than the header")
    return Roles(ignored, weight, has_index)


def _unnamed_weight(lines: list[Line], taken: set[int], option: str, report: Report) -> int | None:
    """The last column, if it holds weights that no header names."""
    last = max(len(line.cells) for line in lines) - 1
    while last > 0 and not any(line.cell(last) for line in lines):
        last -= 1
    ends = [place for place in range(last) if place not in taken]
    cells = [line.cell(last) for line in lines]
    if len(ends) < 2 or not all(map(is_numeral, filter(None, cells))):
        return None
    if option != "auto":
        if len(ends) > 2 and not all(cells):
            raise report.error(
                lines[cells.index("")].number, f"expected a weight in column {last + 1}"
            )
        return last
    if last in taken:
        return None

    def is_decimal(cell: str) -> bool:
        return "." in cell and is_numeral(cell)

    named = [line.cell(place) for line in lines for place in ends]
    if any(map(is_decimal, cells)) and not any(map(is_decimal, named)):
        report.note(f"column {last + 1} for weights")
        return last
    if (len(ends) == 2 and all(cells)) or (all(cells) and not any(map(is_numeral, named))):
        report.other_reading(
            f"if column {last + 1} holds weights and not vertices, pass --weights use or "
            "--weights ignore"
        )
    elif len(ends) == 2 and 2 * sum(map(bool, cells)) > len(cells):
        report.other_reading(
            f"if column {last + 1} holds some edges' weights, pass --weights ignore"
        )
    return None


def _check_edge(
    line: Line, edge: list[str], delimiter: str | None, has_data: bool, report: Report
) -> None:
    if not edge:
        raise report.error(line.number, "it names no vertex")
    if has_data and len(edge) != 2:
        raise report.error(
            line.number,
            f"expected two vertices before the braces, not {counted(len(edge), 'name')}; for "
            "names with spaces, write the file with another delimiter",
        )
    if line.quoted or (delimiter is not None and len(edge) > 1):
        return
    marks = ",;" if delimiter is None else " ,;"
    if any(mark in name and mark in _GROUP.sub("", name) for name in edge for mark in marks):
        raise report.error(line.number, "it separates its names differently from the other lines")


def _remark(
    lines: list[Line], edges: list[list[str]], delimiter: str | None, report: Report
) -> None:
    """Report whatever is legal but seldom meant."""
    sizes = set(map(len, edges))
    if sizes <= {1}:
        report.note("every edge has a single vertex" if edges else "it is empty")
    elif len(sizes) > 1:
        # Between spaces, the longer edges may be names of two words.
        is_wordy = delimiter is None and any(_WORD.search(name) for edge in edges for name in edge)
        tell = report.note if is_wordy or 1 in sizes else report.mention
        tell(f"edges of {min(sizes)} to {max(sizes)} vertices")
    if loop := next((line for line, edge in zip(lines, edges) if len(set(edge)) < len(edge)), None):
        report.note(f"{report.at(loop.number)} names a vertex twice, so its edge meets it twice")
    if gap := next((line for line in lines if not all(line.cells[: len(line.filled)])), None):
        report.note(f"empty cells are skipped, first on {report.at(gap.number)}")
    if sizes == {2}:
        arcs = Counter((u, v) for u, v in edges if u != v)
        if any((v, u) in arcs for u, v in arcs):
            report.note("an edge listed in both directions is two edges")
    names = dict.fromkeys(name for edge in edges for name in edge)
    for name in names.keys() & {"NA", "NaN", "nan", "-", "--", "->", "<->", ":"}:
        report.note(f"{name} for a vertex like any other")
    if twins := look_alikes(names):
        report.other_reading(f"took {twins} for different vertices")
