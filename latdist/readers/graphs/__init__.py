"""Graphs and hypergraphs. Each shape has a reader of its own, which says how well it fits."""

import os
import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from itertools import islice
from typing import Any

from latdist.errors import InputError
from latdist.limits import MAX_VARIABLES
from latdist.problems.problem import check_size
from latdist.problems.values import Matrix
from latdist.readers.delimited import split_cells
from latdist.readers.files import open_file
from latdist.readers.graphs import adjacency, adjlist, dimacs, dlx, edges, incidence, markup
from latdist.readers.graphs.graph import Graph, GraphOptions, settle_weights
from latdist.readers.graphs.objects import graph_of_object
from latdist.readers.graphs.preamble import without_preamble
from latdist.readers.printed import read_sheet
from latdist.readers.report import Report
from latdist.readers.shapes import Fit, Shape, choose
from latdist.readers.sheet import Line, Sheet
from latdist.readers.text import Text, display_name, suffixes_of

# The formats that a file itself announces, each with its test and its reader.
_BANNERS: dict[str, tuple[Callable[[Text], bool], Callable[[Text, Report], Graph]]] = {
    "dimacs": (dimacs.is_dimacs, dimacs.read_dimacs),
    "graphml": (markup.is_graphml, markup.read_graphml),
    "gml": (markup.is_gml, markup.read_gml),
    "dlx": (dlx.has_marks, dlx.read),
}
_FOREIGN = {
    "Pajek": r"\*(vertices|network)\b",
    "DOT": r"(strict\s+)?(di)?graph\b[^\n]*\s*\{",
    "GEXF or other XML": r"<(\?xml|gexf)",
    "graph6 or sparse6": r">>(graph|sparse|digraph)6<<|[:&]?[?-~]{2,}\s*\Z",
    "LEDA": r"LEDA\.GRAPH",
    "UCINET DL": r"dl\s+n\s*=",
}
_SAMPLE_LINES = 100


def read_graph(source: Any, options: GraphOptions) -> Graph:
    """From a path or a Python object. The graph has weights only if they are to be used."""
    if isinstance(source, str | os.PathLike):
        report = Report(display_name(source))
        graph = _of_file(open_file(source, options.sheet, report), options, report)
    else:
        report = Report("the graph", "row")
        if options.sheet is not None:
            raise report.error(None, "sheet only applies to a workbook")
        graph = graph_of_object(source, options, 0, report)
    graph = settle_weights(graph, options.weights, report)
    if not report.is_evident:
        report.tell(graph.described())
    return graph


def _of_file(content: Any, options: GraphOptions, report: Report) -> Graph:
    if isinstance(content, Matrix) and options.format in ("mtx", "adjacency"):
        options = replace(options, format="auto")
    elif options.format == "mtx":
        raise report.error(1, "expected a banner that starts with %%MatrixMarket")
    if isinstance(content, Sheet) and options.format not in _BANNERS:
        return _of_sheet(content, options, report)
    if isinstance(content, Text):
        return _of_text(content, options, report)
    graph = graph_of_object(content, options, 1, report)
    # Files name vertices with text, and the file of degrees must find them.
    return graph._replace(
        edges=[list(map(_spelled, edge)) for edge in graph.edges],
        vertices=list(map(_spelled, graph.vertices)),
    )


def _spelled(vertex: Any) -> str:
    return str(vertex).removesuffix(".0")


def _of_text(text: Text, options: GraphOptions, report: Report) -> Graph:
    for name, (is_one, read) in _BANNERS.items():
        if options.format == name or (options.format == "auto" and is_one(text)):
            options.refuse_layout(f"a {name} file", report, name)
            return read(text, report)
    if options.format == "auto":
        start = "\n".join(line for _, line in islice(text.lines(), 2))
        for what, pattern in _FOREIGN.items():
            if re.match(rf"\s*({pattern})", start, re.IGNORECASE):
                raise report.error(
                    None, f"this looks like {what}, which is not read; save it as an edge list"
                )
    _check_length(text, options, report)
    return _of_sheet(_evenly_spaced(read_sheet(text, report), text), options, report, text)


def _check_length(text: Text, options: GraphOptions, report: Report) -> None:
    """Refuse a list of too many edges by its number of lines, before cutting them all up."""
    if text.content.count("\n") < MAX_VARIABLES:
        return
    count = sum(1 for _ in text.lines())
    start = split_cells(
        replace(text, content="\n".join(line for _, line in islice(text.lines(), _SAMPLE_LINES)))
    )
    edge_lines = without_preamble(start, options.header, report.blank()).lines
    # The lines that are no edges: the preamble, and a first line that gives their number.
    skipped = _SAMPLE_LINES - len(edge_lines) + (str(count - 1) in start.lines[0].cells)
    try:
        check_size(0, count - skipped)
    except InputError as error:
        raise report.error(None, str(error)) from None


def _evenly_spaced(sheet: Sheet, text: Text) -> Sheet:
    """Where tabs and spaces are mixed, both separate names."""
    lines = islice(text.lines(), 1, None)
    if sheet.delimiter != "\t" or not any("\t" not in x and " " in x.strip() for _, x in lines):
        return sheet
    return Sheet([Line(x.number, " ".join(x.cells).split()) for x in sheet.lines], None)


def _is_announced_as_list(text: Text) -> bool:
    """By the suffix .adjlist or NetworkX's opening comments. Braces mean the multiline format."""
    is_named_so = suffixes_of(text.name)[-1:] == [".adjlist"]
    return bool(is_named_so or re.match(r"#.*\n# GMT ", text.content)) and "}" not in text.content


def _of_sheet(
    sheet: Sheet, options: GraphOptions, report: Report, text: Text | None = None
) -> Graph:
    """`text` is what the sheet was cut from, or None for a workbook."""
    if options.format == "auto" and _is_metis(sheet.lines):
        raise report.error(
            None, "this looks like METIS, which is not read; for an edge list, pass --format edges"
        )
    fit_list = cache(
        partial(adjlist.fit, sheet, options, bool(text and _is_announced_as_list(text)))
    )
    fit_adjacency = cache(partial(adjacency.fit, sheet, options))
    fit_incidence = cache(partial(incidence.fit, sheet, options))

    def fit_dlx() -> Fit:
        if text is None or options.header != "auto" or options.index == "yes":
            return Fit.NONE
        is_list = fit_list() == Fit.SETTLED  # a star's first line also names every vertex
        return min(dlx.fit(text), Fit.POSSIBLE if is_list else Fit.SETTLED)

    shapes = {
        "edges": Shape(
            "a line for each edge",
            lambda: Fit.POSSIBLE if fit_incidence() else edges.fit(sheet),
            partial(edges.read, sheet, options),
        ),
        "adjacency": Shape(
            "an adjacency matrix",
            fit_adjacency,
            partial(adjacency.read, sheet, options),
        ),
        "adjlist": Shape(
            "an adjacency list",
            fit_list,
            partial(adjlist.read, sheet, options),
        ),
        "incidence": Shape(
            "an incidence matrix",
            lambda: Fit.NONE if fit_adjacency() == Fit.SETTLED else fit_incidence(),
            partial(incidence.read, sheet, options),
        ),
    }
    if text:
        shapes["dlx"] = Shape("Knuth's items and options", fit_dlx, partial(dlx.read, text))
    return choose(shapes, options.format, report)


def _is_metis(lines: list[Line]) -> bool:
    """A line `n m`, and then the neighbours of vertex 1, of vertex 2, and so on."""
    if len(lines) < 3 or lines[0].cells[0] != str(len(lines) - 1):
        return False
    arcs = {(str(u), v) for u, line in enumerate(lines[1:], 1) for v in line.filled}
    return lines[0].cell(1) == str(len(arcs) // 2) and all((v, u) in arcs for u, v in arcs)
