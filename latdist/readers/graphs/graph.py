"""A hypergraph as read, and the options for reading one."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from latdist.problems import values
from latdist.problems.values import NotANumber
from latdist.readers.report import Report
from latdist.readers.shapes import check_choice
from latdist.support.wording import counted, shown

CHOICES = {
    "format": (
        "auto",
        "edges",
        "adjacency",
        "adjlist",
        "incidence",
        "dlx",
        "dimacs",
        "mtx",
        "graphml",
        "gml",
    ),
    "header": ("auto", "yes", "no"),
    "index": ("auto", "yes", "no"),
    "weights": ("auto", "use", "ignore"),
}

Edge = Sequence[Hashable]


@dataclass(frozen=True)
class GraphOptions:
    format: str = "auto"
    header: str = "auto"
    index: str = "auto"
    weights: str = "auto"
    sheet: str | None = None

    def __post_init__(self) -> None:
        for name, allowed in CHOICES.items():
            check_choice(name, getattr(self, name), allowed)

    def refuse_layout(self, what: str, report: Report, format: str) -> None:
        """Refuse the options that cannot apply to a source whose format is known to be `format`."""
        if self.format not in ("auto", format):
            raise report.error(None, f"{what} cannot be read with --format {self.format}")
        for name in ("header", "index"):
            if getattr(self, name) == "yes":
                raise report.error(None, f"{what} has no {name}, so --{name} yes does not apply")


class Graph(NamedTuple):
    edges: Sequence[Edge]
    vertices: Sequence[Hashable] = ()
    """Those that the source lists apart from the edges."""
    weights: Sequence[Any] | None = None
    """As they were written, with None where an edge has none."""
    lines: Sequence[int] | None = None
    """Where each edge was written."""
    secondary: frozenset[Hashable] = frozenset()
    """The vertices that a matching may meet less often than b says."""

    def described(self) -> str:
        count = len({vertex for edge in self.edges for vertex in edge}.union(self.vertices))
        kind = "graph" if all(len(edge) == 2 for edge in self.edges) else "hypergraph"
        vertices = "1 vertex" if count == 1 else f"{count:,} vertices"
        return f"a {kind} with {vertices} and {counted(len(self.edges), 'edge')}"


def settle_weights(graph: Graph, option: str, report: Report) -> Graph:
    """The graph with integer weights if they are to be used, and otherwise with none."""
    written = [None] * len(graph.edges) if graph.weights is None else graph.weights
    if option != "use":
        if option == "auto" and any(weight not in (None, 1, "1", "1.0") for weight in written):
            report.other_reading(
                "ignored the weights; with --weights use, a matching counts as their product"
            )
        return graph._replace(weights=None)
    weights = []
    for place, (edge, weight) in enumerate(zip(graph.edges, written)):
        try:
            if weight is None:
                raise NotANumber
            weights.append(values.whole(weight))
        except NotANumber as reason:
            fault = (
                "has no weight" if weight is None else f"has weight {shown(weight)}, which {reason}"
            )
            line = graph.lines[place] if graph.lines else None
            raise report.error(line, f"the edge {shown(tuple(edge))} {fault}") from None
    return graph._replace(weights=weights)
