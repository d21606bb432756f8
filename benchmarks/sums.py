"""Sums over the points: beside a count, barvinok and LattE. Every side gets one core.

With files, such as `sums.py "count a.lp --by total" "count b.opb --mean"`, it only times those
beside their counts.
"""

import json
import os
import shlex
import sys
import tempfile
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path

import models
import networkx as nx
import problems
import sympy
from peers import latte_folder, latte_text
from problems import Case
from timing import LATDIST, Run, fastest, print_row, print_table, verdict

LIMIT = 120.0
MOST_COUNTS = {"--by": 10, "--mean": 5}
FINCHES = ["tables", str(Path(__file__).parents[1].absolute() / "examples/finches.csv"), "--binary"]
A, Y = [[1, 2, 3, 1, 2], [2, 1, -1, 3, 1], [1, -1, 2, 1, -2]], [9001, 7000, 2000]
FIVE = Case("5 dimensions", "count", json.dumps({"A": A, "y": Y, "relations": "<="}))
MOMENT = "x1**2 * x2 * x3 * x5**2 + x4**3"

_OURS = """
import sys, time, latdist
problem, ask = latdist.read("input"), getattr(latdist, sys.argv[1])
ask(problem, sys.argv[2], workers=0)
started = time.perf_counter()
print(ask(problem, sys.argv[2], workers=0), time.perf_counter() - started)
"""
_BARVINOK = """
import sys, time, islpy
started = time.perf_counter()
total = islpy.PwQPolynomial(sys.argv[1]).sum()
print(str(total).strip("{ }"), time.perf_counter() - started)
"""


def _call(code: str, *arguments: str, folder: Path) -> Run:
    run = fastest([sys.executable, "-c", code, *arguments], folder, LIMIT)
    assert run is not None
    answer, seconds = run.output.split()
    return Run(float(seconds), answer)


def beside_a_count(name: str, command: list[str], option: list[str], folder: Path) -> None:
    count, more = (fastest([*LATDIST, *command, *own], folder, LIMIT) for own in ([], option))
    assert count and more
    ratio, most = more.seconds / count.seconds, MOST_COUNTS[option[0]]
    cells = [f"{more.seconds:.2f} s", f"the count, {count.seconds:.2f} s", f"{ratio:.1f} counts"]
    print_row([f"{name}: `{' '.join(option)}`", *cells, f"{most}: {verdict(ratio <= most)}"])


def _beside_a_peer(name: str, ours: Run, peer: str, theirs: Run, is_long: bool) -> None:
    if Fraction(ours.output) != Fraction(theirs.output):
        raise SystemExit(f"{name}: latdist says {ours.output}, but {peer} says {theirs.output}")
    ratio, is_close = theirs.seconds / ours.seconds, ours.seconds <= theirs.seconds + 0.1
    target = f"10×: {verdict(ratio >= 10)}" if is_long else f"0.1 s behind: {verdict(is_close)}"
    cells = [f"{ours.seconds:.2f} s (call)", f"{peer}, {theirs.seconds:.2f} s"]
    print_row(
        [name, *cells, f"{ratio:.1f}× faster" if ratio >= 1 else f"{1 / ratio:.1f}× slower", target]
    )


def beside_barvinok(folder: Path) -> None:
    FIVE.arguments(folder)
    names = [f"x{v}" for v in range(1, 6)]
    rows = [
        " + ".join(f"{a} * {x}" for a, x in zip(row, names)) + f" <= {y}" for row, y in zip(A, Y)
    ]
    region = " and ".join([*rows, *(f"{x} >= 0" for x in names)])
    text = f"{{ [{', '.join(names)}] -> {MOMENT.replace('**', '^')} : {region} }}"
    ours, theirs = (
        _call(_OURS, "sum_over", MOMENT, folder=folder),
        _call(_BARVINOK, text, folder=folder),
    )
    _beside_a_peer("a sum of degree 6, in 5 dimensions", ours, "barvinok's call", theirs, True)


def beside_latte(case: Case, polynomial: str, folder: Path) -> None:
    """The better of its two algorithms."""
    (folder / "problem").write_text(latte_text(case, folder))
    dimension = case.problem().variables
    expanded = sympy.Poly(polynomial, *sympy.symbols(f"x1:{dimension + 1}"))
    (folder / "monomials").write_text(json.dumps([[int(a), m] for m, a in expanded.terms()]))
    command = ["env", f"PATH={latte_folder()}{os.pathsep}{os.environ['PATH']}", "integrate"]
    command += ["--valuation=integrate", "--monomials=monomials", "problem"]
    best = Run(LIMIT, "")
    for algorithm in ("--cone-decompose", "--triangulate"):
        best = min(best, fastest([*command, algorithm], folder, best.seconds) or best)
    theirs = Run(best.seconds, best.output.partition("Answer:")[2].split()[0])
    name = f"an integral of degree {expanded.total_degree()}, in {dimension} dimensions"
    ours = _call(_OURS, "integrate", polynomial, folder=folder)
    _beside_a_peer(name, ours, "LattE", theirs, theirs.seconds >= 10)


def everything(folder: Path) -> None:
    for name, case, option in [
        ("independent sets, 14 × 14", problems.independent_sets(14), ["--by", "total"]),
        ("matchings of a fullerene", fullerene(), ["--by", "total"]),
        (
            "dominating sets of 300",
            models.dominating_sets("", models.partial_k_tree(300, 5)),
            ["--mean"],
        ),
    ]:
        beside_a_count(name, case.arguments(folder), option, folder)
    beside_a_count("Darwin's finches", FINCHES, ["--mean"], folder)
    if find_spec("islpy"):
        beside_barvinok(folder)
    if latte_folder():
        beside_latte(
            problems.polytope(3, 1000), "x1**3 * x2**2 + 5 * x2 * x3**2 - 7 * x1 + 1", folder
        )
        beside_latte(FIVE, MOMENT, folder)
        beside_latte(problems.polytope(6, 10), "(x1 * x2 * x3 * x4 * x5 * x6)**4", folder)
        beside_latte(problems.polytope(8, 10), "x1**2 * x2", folder)


def fullerene() -> Case:
    """C60: the icosahedron with each vertex cut off."""
    graph = nx.icosahedral_graph()
    edges = [(f"{u}-{v}", f"{v}-{u}") for u, v in graph.edges]
    edges += [(f"{u}-{v}", f"{u}-{w}") for u in graph for v, w in graph.subgraph(graph[u]).edges]
    return problems.hypergraph("C60", edges, "--all")


if __name__ == "__main__":
    print_table(["Question", "latdist", "Beside", "Ratio", "Target"])
    for words in map(shlex.split, sys.argv[1:]):
        cut = next(place for place, word in enumerate(words) if word in MOST_COUNTS)
        beside_a_count(Path(words[1]).name, words[:cut], words[cut:], Path.cwd())
    if not sys.argv[1:]:
        with tempfile.TemporaryDirectory() as scratch:
            everything(Path(scratch))
