"""Solvers' models on 0/1 variables, generated from fixed seeds and written as OPB files."""

import random
from collections.abc import Iterable, Sequence
from itertools import combinations

import networkx as nx
from problems import Case

Row = tuple[Sequence[tuple[int, int]], str, int]


def model(name: str, variables: int, rows: Iterable[Row]) -> Case:
    lines = [
        " ".join(f"{a:+} x{v + 1}" for v, a in entries) + f" {relation} {y} ;"
        for entries, relation, y in rows
    ]
    head = f"* #variable= {variables} #constraint= {len(lines)}"
    return Case(name, "count", "\n".join([head, *lines, ""]))


def clause(literals: Iterable[tuple[int, int]]) -> Row:
    """A literal is a variable and its sign."""
    entries = list(literals)
    return entries, ">=", 1 - sum(sign < 0 for _, sign in entries)


def partial_k_tree(n: int, k: int, density: float = 0.8) -> nx.Graph:
    rng, graph, cliques = random.Random(n), nx.complete_graph(k + 1), [tuple(range(k + 1))]
    for vertex in range(k + 1, n):
        clique = rng.sample(rng.choice(cliques), k)
        graph.add_node(vertex)
        graph.add_edges_from((vertex, other) for other in clique if rng.random() < density)
        cliques.append((*clique, vertex))
    return graph


def independent_sets(name: str, graph: nx.Graph, *more: Row) -> Case:
    rows = [clause((v, -1) for v in edge) for edge in graph.edges]
    return model(f"independent sets, {name}", len(graph), [*rows, *more])


def dominating_sets(name: str, graph: nx.Graph) -> Case:
    rows = (clause((u, 1) for u in (v, *graph[v])) for v in graph)
    return model(f"dominating sets, {name}", len(graph), rows)


def colourings(name: str, graph: nx.Graph, k: int) -> Case:
    rows: list[Row] = [([(k * v + c, 1) for c in range(k)], "=", 1) for v in graph]
    rows += (clause((k * v + c, -1) for v in edge) for edge in graph.edges for c in range(k))
    return model(f"{k}-colourings, {name}", k * len(graph), rows)


def random_clauses(name: str, n: int, count: int, length: int, signs: Sequence[int]) -> Case:
    rng = random.Random(n)
    rows = (
        clause((v, rng.choice(signs)) for v in rng.sample(range(n), length)) for _ in range(count)
    )
    return model(f"{name}, {n} variables", n, rows)


def monotone_functions(n: int) -> Case:
    pairs = ((a, b) for a, b in combinations(range(1 << n), 2) if (a ^ b).bit_count() == 1)
    return model(f"Dedekind number {n}", 1 << n, (clause([(a, -1), (b, 1)]) for a, b in pairs))


def sized_sets(n: int, k: int, size: int) -> Case:
    row: Row = ([(v, 1) for v in range(n)], "=", size)
    return independent_sets(f"size {size}, partial {k}-tree of {n}", partial_k_tree(n, k), row)


def clause_models() -> list[Case]:
    return [
        independent_sets("partial 6-tree of 600", partial_k_tree(600, 6)),
        dominating_sets("partial 5-tree of 300", partial_k_tree(300, 5)),
        colourings("Zachary's karate club", nx.karate_club_graph(), 5),
        colourings("partial 3-tree of 200", partial_k_tree(200, 3, 0.9), 4),
        independent_sets("random graph of 80", nx.gnm_random_graph(80, 480, 0)),
        random_clauses("3-SAT", 70, 200, 3, (1, -1)),
        random_clauses("set covers", 58, 58, 5, (1,)),
        monotone_functions(7),
    ]
