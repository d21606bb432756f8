"""Adjacency lists: each line is a vertex and then its neighbours."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence

from latdist.readers.graphs.graph import Graph, GraphOptions
from latdist.readers.graphs.names import vertex_name
from latdist.readers.graphs.preamble import without_preamble
from latdist.readers.report import Report
from latdist.readers.shapes import Fit
from latdist.readers.sheet import Line, Sheet
from latdist.support.wording import shown

_HEAD = re.compile(r"[^{:]*(:| ->)( |$)")

Lists = Sequence[Sequence[Hashable]]
Arcs = Counter[tuple[Hashable, Hashable]]


def fit(sheet: Sheet, options: GraphOptions, is_announced: bool) -> Fit:
    """A file may announce its kind by its name, or by the comments that NetworkX writes."""
    if is_announced or (sheet.lines and all(map(_has_colon, sheet.lines))):
        return Fit.SETTLED
    lists = _lists(sheet, options, Report(""))
    sizes = set(map(len, lists))
    heads: dict[Hashable, int] = {row[0]: place for place, row in enumerate(lists)}
    if sizes != {2} and len(heads) < len(lists):
        return Fit.NONE
    if sizes != {2} and without_preamble(sheet, options.header, Report("")).header:
        return Fit.NONE
    arcs = _arcs(lists)
    if arcs and _is_symmetric(arcs):
        return Fit.SETTLED if max(sizes) > 2 and max(arcs.values()) == 1 else Fit.POSSIBLE
    if not arcs or sizes == {2} or any((v, u) in arcs for u, v in arcs):
        return Fit.NONE
    if all(v in heads for _, v in arcs):
        # NetworkX gives every vertex a line, and names each edge on the first of its two.
        is_forward = all(heads[u] <= heads[v] for u, v in arcs)
        return Fit.SETTLED if is_forward and max(sizes) > 2 else Fit.POSSIBLE
    return Fit.POSSIBLE if len(sizes) > 1 else Fit.NONE


def read(sheet: Sheet, options: GraphOptions, report: Report) -> Graph:
    report.note("an adjacency list")
    return graph_of_lists(_lists(sheet, options, report), report)


def graph_of_lists(lists: Lists, report: Report) -> Graph:
    """An edge may be named from one of its ends or from both."""
    arcs, edges = _arcs(lists), []
    both = [arc for arc in arcs if arc[0] != arc[1] and arc[::-1] in arcs]
    if both and not _is_symmetric(arcs):
        report.note(f"{shown(both[0])} is listed from both ends, for one edge, but others are not")
    done: set[tuple[Hashable, Hashable]] = set()
    for (u, v), count in arcs.items():
        if (v, u) not in done:
            edges += [(u, v)] * max(count, arcs[v, u])
        done.add((u, v))
    return Graph(edges, list(dict.fromkeys(row[0] for row in lists)))


def _has_colon(line: Line) -> bool:
    return _HEAD.match(" ".join(line.cells[:2])) is not None


def _lists(sheet: Sheet, options: GraphOptions, report: Report) -> list[list[str]]:
    lines = sheet.lines
    if lines and all(map(_has_colon, lines)):
        lines = list(map(_without_punctuation, lines))
    elif options.header == "yes" or {len(line.filled) for line in lines} == {2}:
        lines = without_preamble(sheet, options.header, report).lines
    first = int(options.index == "yes")
    return [[vertex_name(cell) for cell in line.filled[first:]] or [""] for line in lines]


def _without_punctuation(line: Line) -> Line:
    """As in `a: b, c` and `a: ['b', 'c']`."""
    head, _, tail = " ".join(line.cells).replace("->", ":", 1).partition(":")
    names = [head, *tail.strip(" [{}],").replace(",", " ").split()]
    return Line(line.number, [name.strip(" '") for name in names])


def _arcs(lists: Lists) -> Arcs:
    return Counter((row[0], neighbour) for row in lists for neighbour in row[1:])


def _is_symmetric(arcs: Arcs) -> bool:
    return all(arcs[v, u] == count for (u, v), count in arcs.items())
