"""DIMACS and PACE: a line `p edge n m`, then m lines `e u v` or just `u v`."""

import re
from collections import Counter

from latdist.readers.graphs.graph import Graph
from latdist.readers.report import Report
from latdist.readers.text import Text
from latdist.readers.tokens import Tokens
from latdist.support.wording import counted, shown

_PROBLEM = re.compile(r"\s*p\s+([A-Za-z]\w*)\s+(\d+\s+\d.*)")
_COMMENT = re.compile(r"\s*c(\s|$)")
_NOT_GRAPHS = ("cnf", "wcnf", "sat", "hs", "ocr")


def is_dimacs(text: Text) -> bool:
    first = next((line for _, line in text.lines() if not _COMMENT.match(line)), "")
    return _PROBLEM.fullmatch(first) is not None


def read_dimacs(text: Text, report: Report) -> Graph:
    lines = (line for line in text.lines() if not _COMMENT.match(line[1]))
    first, line = next(lines, (1, ""))
    if not (problem := _PROBLEM.fullmatch(line)):
        raise report.error(first, "expected a line such as: p edge 10 15")
    if problem[1] in _NOT_GRAPHS:
        raise report.error(first, f"a DIMACS file of kind {shown(problem[1])} is not a graph")
    count, promised = Tokens(text, [(first, problem[2])]).shape()
    edges, weights, numbers = [], [], []
    for number, line in lines:
        words = line.split()
        if words[0] == "n":
            report.note(f"{report.at(number)} describes a vertex, and is ignored")
            continue
        words = words[words[0] in ("e", "a") :]
        if len(words) not in (2, 3):
            raise report.error(number, "expected an edge, such as: e 1 2")
        ends = Tokens(text, [(number, f"{words[0]} {words[1]}")])
        edges.append(tuple(str(ends.integer("a vertex", 1, count)) for _ in range(2)))
        weights.append(words[2] if len(words) > 2 else None)
        numbers.append(number)

    graph = Graph(edges, [str(n + 1) for n in range(count)], weights, numbers)
    arcs = Counter((*edge, weight) for edge, weight in zip(edges, weights))
    is_doubled = bool(arcs) and all(u != v and arcs[v, u, w] == n for (u, v, w), n in arcs.items())
    if len(edges) not in (promised, promised * (1 + is_doubled)):
        raise report.error(
            first, f"it promises {counted(promised, 'edge')}, but there are {len(edges):,}"
        )
    if not is_doubled:
        return graph
    report.note("each edge is listed in both directions")
    once = [place for place, (u, v) in enumerate(edges) if int(u) < int(v)]
    return Graph(
        [edges[p] for p in once],
        graph.vertices,
        [weights[p] for p in once],
        [numbers[p] for p in once],
    )
