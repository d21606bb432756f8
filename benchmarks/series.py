"""Ehrhart series beside Normaliz, as whole processes on one core and from the same file."""

import json
import re
import shutil
import tempfile
from itertools import permutations
from pathlib import Path

import problems
from timing import LATDIST, fastest, print_row, print_table, verdict

LIMIT = 60.0


def condorcet() -> str:
    """Elections with four candidates in which the first beats each of the others."""
    orders = list(permutations(range(4)))
    rows = [[1 if o.index(0) < o.index(rival) else -1 for o in orders] for rival in (1, 2, 3)]
    return f"amb_space 24\ninequalities {rows}\nnonnegative\ntotal_degree\n"


def magic(n: int) -> str:
    first, *others = json.loads(problems.magic(n, 1).content)["A"]
    rows = [[a - b for a, b in zip(first, other)] for other in others]
    return f"amb_space {n * n}\nequations {rows}\ngrading {first}\n"


def report(name: str, content: str, target: float, folder: Path) -> None:
    (folder / "problem.in").write_text(f"{content}EhrhartSeries\n")
    ours = fastest([*LATDIST, "ehrhart", "problem.in", "--json", "--workers", "0"], folder, LIMIT)
    theirs = fastest(["normaliz", "-x=1", "problem"], folder, LIMIT)
    assert ours is not None
    if theirs:
        found = re.search(r"multiplicity = (\S+)", (folder / "problem.out").read_text())
        if not found or found[1] != json.loads(ours.output)["normalized_volume"]:
            raise SystemExit(f"{name}: the volumes differ")
    over, seconds = ("", theirs.seconds) if theirs else ("over ", LIMIT)
    ratio = seconds / ours.seconds
    cells = [f"{ours.seconds:.2f} s", f"{over}{seconds:.1f} s", f"{over}{ratio:.0f}× faster"]
    print_row([name, *cells, f"{target}×: {verdict(ratio >= target)}"])


if __name__ == "__main__":
    if not shutil.which("normaliz"):
        raise SystemExit("Normaliz is not installed")
    print_table(["Series", "latdist", "Normaliz", "latdist is", "Target"])
    with tempfile.TemporaryDirectory() as path:
        report("Condorcet winner, four candidates", condorcet(), 10, Path(path))
        report("5 × 5 magic squares", magic(5), 20, Path(path))
