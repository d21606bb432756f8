"""GraphML and GML, through NetworkX; and NetworkX's own graphs."""

import re
import warnings
from typing import Any

from latdist.readers.graphs.graph import Graph
from latdist.readers.report import Report
from latdist.readers.text import Text

_GML = re.compile(r"^\s*graph\s*\[", re.MULTILINE)


def is_graphml(text: Text) -> bool:
    return text.content.lstrip().startswith("<") and "<graphml" in text.content


def is_gml(text: Text) -> bool:
    return _GML.search(text.content, 0, 10_000) is not None


def read_graphml(text: Text, report: Report) -> Graph:
    import networkx

    if len(re.findall(r"<graph[\s>/]", text.content)) > 1 or "<!ENTITY" in text.content:
        raise report.error(None, "expected one graph, with none nested in it and no XML entities")
    content = re.sub(r"\A\s*<\?xml[^>]*>", "", text.content)  # it is decoded already
    graph = _parsed(lambda: networkx.parse_graphml(content), "GraphML", report)
    if len(re.findall(r"<edge\s", re.sub(r"(?s)<!--.*?-->", "", content))) != graph.size():
        raise report.error(None, "some edges between the same two vertices have the same id")
    return graph_of_networkx(graph, report)


def read_gml(text: Text, report: Report) -> Graph:
    import networkx

    graph = _parsed(lambda: networkx.parse_gml(text.content, label="id"), "GML", report)
    labels = {node: str(label) for node, label in graph.nodes(data="label") if label is not None}
    names = labels if len(set(labels.values())) == len(graph) else {n: str(n) for n in graph}
    return graph_of_networkx(networkx.relabel_nodes(graph, names), report)


def _parsed(parse: Any, kind: str, report: Report) -> Any:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return parse()
    except Exception as error:  # NetworkX lets its parsers' errors through as they are
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise report.error(None, f"cannot read it as {kind}: {cause}") from None


def graph_of_networkx(graph: Any, report: Report) -> Graph:
    edges = [(u, v) for u, v, *_ in graph.edges()]
    data = [edge[-1] for edge in graph.edges(data=True)]
    names = dict.fromkeys(name for each in data for name in each)
    known = (name for name in names if str(name).lower() == "weight")
    key = next(known, "value" if "value" in names else "weight")
    default = graph.graph.get("edge_default", {}).get(key)
    if graph.is_directed() and any(u != v and graph.has_edge(v, u) for u, v in edges):
        report.note("it is directed, and arcs in both directions are two edges")
    return Graph(edges, list(graph.nodes), [each.get(key, default) for each in data])
