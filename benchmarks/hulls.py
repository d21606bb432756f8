"""Volumes and series from vertices, beside Normaliz on one core: our call against its process.

With files, such as `hulls.py volume:a.vrep ehrhart:b.json`, it takes those instead.
"""

import random
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path

import problems
from timing import fastest, print_row, print_table, verdict

import latdist

LIMIT, BEHIND, LONG, AHEAD = 60.0, 0.2, 1.0, 3

_CALL = """
import sys, time, latdist
ask = lambda: getattr(latdist, sys.argv[1])(latdist.read(sys.argv[2]), workers=0)
ask()
started = time.perf_counter()
answer = ask()
print(getattr(answer, "normalized_volume", answer), time.perf_counter() - started)
"""


def _lines(rows: list[list[int]]) -> str:
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def _vrep(points: list[list[int]]) -> str:
    return _lines([[len(points), len(points[0]) + 1], *([1, *point] for point in points)])


def _poset(n: int, relations: int) -> str:
    pairs = random.Random(n).sample(list(combinations(range(n), 2)), relations)
    rows = [[0, *((v == b) - (v == a) for v in range(n))] for a, b in pairs]
    rows += (
        [end, *(sign * (v == k) for v in range(n))]
        for k in range(n)
        for end, sign in ((0, 1), (1, -1))
    )
    return _lines([[len(rows), n + 1], *rows])


def cases() -> Iterator[tuple[str, str, str, str]]:
    """(name, question, the file's suffix, its content)"""
    rng, both = random.Random(0), ("volume", "ehrhart")
    cuts = [
        [x[a] ^ x[b] for a, b in combinations(range(6), 2)]
        for x in product((0, 1), repeat=6)
        if x[0]
    ]
    hulls = [
        ("cross-polytope, dimension 10", problems.cross_polytope(10), both),
        ("20 points, dimension 6", [rng.choices(range(-3, 4), k=6) for _ in range(20)], both),
        (
            "30 points of 0 and 1, dimension 12",
            [rng.choices((0, 1), k=12) for _ in range(30)],
            both,
        ),
        (
            "cyclic polytope, 16 in dimension 10",
            [[t**k for k in range(1, 11)] for t in range(1, 17)],
            both[:1],
        ),
        ("cut polytope of K6", cuts, both),
    ]
    for name, points, questions in hulls:
        yield from ((name, question, ".vrep", _vrep(points)) for question in questions)
    yield "order polytope, 20 elements", "volume", ".latte", _poset(20, 30)


def _for_normaliz(problem: latdist.Problem) -> str:
    size = problem.variables
    grading = _lines([["grading"], [0] * size + [1]])
    if problem.points:
        return (
            _lines([["amb_space", size + 1], ["cone", len(problem.points)], *problem.points])
            + grading
        )
    rows = []
    for entries, y, is_equation in problem.constraints:
        rows += (
            [*(-sign * dict(entries).get(v, 0) for v in range(size)), sign * y]
            for sign in (1, -1)[: 1 + is_equation]
        )
    for v, ends in enumerate(zip(problem.lower, problem.upper)):
        rows += (
            [*(s * (k == v) for k in range(size)), -s * end]
            for s, end in zip((1, -1), ends)
            if end is not None
        )
    return _lines([["amb_space", size + 1], ["inequalities", len(rows)], *rows]) + grading


def report(name: str, question: str, path: Path, folder: Path) -> None:
    goal = "Volume" if question == "volume" else "HilbertSeries"
    (folder / "problem.in").write_text(f"{_for_normaliz(latdist.read(path))}{goal}\n")
    ours = fastest([sys.executable, "-c", _CALL, question, str(path)], folder, LIMIT)
    theirs = fastest(["normaliz", "-x=1", "problem"], folder, LIMIT)
    assert ours and theirs
    volume, seconds = ours.output.split()
    found = re.search(r"multiplicity = (\S+)", (folder / "problem.out").read_text())
    if not found or Fraction(found[1]) != Fraction(volume):
        raise SystemExit(f"{name}: the volumes differ")
    own = float(seconds)
    if theirs.seconds > LONG:
        target = f"{AHEAD}× faster: {verdict(theirs.seconds >= AHEAD * own)}"
    else:
        target = f"at most {BEHIND} s behind: {verdict(own <= theirs.seconds + BEHIND)}"
    asked = "volume" if question == "volume" else "series"
    print_row([f"{name}: {asked}", f"{own:.2f} s", f"{theirs.seconds:.2f} s", target])


if __name__ == "__main__":
    if not shutil.which("normaliz"):
        raise SystemExit("Normaliz is not installed")
    print_table(["Polytope", "latdist", "Normaliz", "Target"])
    with tempfile.TemporaryDirectory() as scratch:
        for question, _, file in (word.partition(":") for word in sys.argv[1:]):
            report(Path(file).name, question, Path(file).absolute(), Path(scratch))
        for name, question, suffix, content in () if sys.argv[1:] else cases():
            (path := Path(scratch, "input" + suffix)).write_text(content)
            report(name, question, path, Path(scratch))
