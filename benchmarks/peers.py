"""latdist and the programs that it is compared with. Each takes a case and gives a Run."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from problems import Case
from timing import LATDIST, Run, fastest


class Peer(NamedTuple):
    is_installed: bool
    run: Callable[[Case, Path, float], Run | None]
    is_exact: bool = True


def _whole_process(case: Case, folder: Path, limit: float) -> Run | None:
    return fastest([*LATDIST, *case.arguments(folder), "--workers", "0"], folder, limit)


def _library(name: str, in_call: bool, case: Case, folder: Path, limit: float) -> Run | None:
    script = str(Path(__file__).with_name("calls.py").absolute())
    command = [sys.executable, script, name, *case.arguments(folder)[:2], *["--warm"] * in_call]
    if (run := fastest(command, folder, 3 * limit if in_call else limit)) is None:
        return None
    answer, seconds = run.output.split()
    return Run(float(seconds) if in_call else run.seconds, answer)


def _numpy(case: Case, folder: Path, limit: float) -> Run | None:
    import latdist
    from latdist.planner.preferences import Preferences
    from latdist.questions.count import plan_count

    read = latdist.read if case.command == "count" else latdist.matchings
    (part,) = plan_count(read(case.arguments(folder)[1]), Preferences("modular")).parts
    (folder / "bound").write_text(str(part.bound))
    return _library("numpy", False, case, folder, limit)


def latte_folder() -> Path | None:
    """PyPI's passagemath-latte-4ti2 keeps its programs out of the path."""
    found = (Path(entry, "sage_wheels", "bin") for entry in sys.path)
    on_path = shutil.which("latte-maximize")
    return next(
        (f for f in found if (f / "count").exists()), Path(on_path).parent if on_path else None
    )


def _rows(case: Case, folder: Path) -> tuple[list[list[int]], list[list[int]], list[int]]:
    """Equations and inequalities b + c·x ≥ 0, each as b and then c; and who is nonnegative."""
    import latdist

    problem = latdist.read(case.arguments(folder)[1])
    variables, equations, inequalities = range(problem.variables), [], []
    for entries, y, is_equation in problem.constraints:
        row = [y, *(-dict(entries).get(v, 0) for v in variables)]
        (equations if is_equation else inequalities).append(row)
    for v, (low, high) in enumerate(zip(problem.lower, problem.upper)):
        for sign, end in ((1, low or None), (-1, high)):
            if end is not None:
                inequalities.append([-sign * end, *(sign * (v == k) for k in variables)])
    return equations, inequalities, [v for v in variables if problem.lower[v] == 0]


def _lines(rows: Sequence[Sequence[object]]) -> str:
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def latte_text(case: Case, folder: Path) -> str:
    text = case.content
    if text.startswith("{"):
        equations, inequalities, signed = _rows(case, folder)
        rows = [*equations, *inequalities]
        text = _lines([[len(rows), len(rows[0])], *rows])
        for keyword, places in (("linearity", range(len(equations))), ("nonnegative", signed)):
            text += _lines([[keyword, len(places), *(k + 1 for k in places)]] * bool(places))
    return text


def _latte(case: Case, folder: Path, limit: float) -> Run | None:
    """The better of its default and its usual tuning."""
    (folder / "problem").write_text(latte_text(case, folder))
    path, best = f"PATH={latte_folder()}{os.pathsep}{os.environ['PATH']}", None
    for options in (["--maxdet=500", "--exponential"], []):
        try:
            run = fastest(["env", path, "count", *options, "problem"], folder, limit)
        except subprocess.CalledProcessError:
            if not (options or best):
                raise
            continue
        if run and run.seconds < limit:
            best = Run(limit := run.seconds, (folder / "numOfLatticePoints").read_text().strip())
    return best


def _normaliz(case: Case, folder: Path, limit: float) -> Run | None:
    equations, inequalities, signed = _rows(case, folder)
    size = len([*equations, *inequalities][0]) - 1
    text = _lines([["amb_space", size], ["signs", *(int(v in signed) for v in range(size))]])
    for kind, rows in (("inhom_equations", equations), ("inhom_inequalities", inequalities)):
        text += _lines([[kind, len(rows)], *([*row[1:], row[0]] for row in rows)] * bool(rows))
    (folder / "problem.in").write_text(f"{text}NumberLatticePoints\n")
    if (run := fastest(["normaliz", "-x=1", "problem"], folder, limit)) is None:
        return None
    found = re.search(
        r"(\d+) (lattice points in polytope|module generators)",
        (folder / "problem.out").read_text(),
    )
    assert found is not None
    return Run(run.seconds, found[1])


def _has(module: str) -> bool:
    return importlib.util.find_spec(module) is not None


PEERS = {
    "latdist": Peer(True, _whole_process),
    "latdist, call": Peer(True, partial(_library, "latdist", True)),
    "latdist, count": Peer(True, partial(_library, "latdist, read", True)),
    "Ganak, call": Peer(_has("pyganak"), partial(_library, "ganak", True)),
    "LattE": Peer(latte_folder() is not None, _latte),
    "Normaliz": Peer(shutil.which("normaliz") is not None, _normaliz),
    "NumPy table": Peer(True, _numpy),
    "qc-permanent": Peer(_has("permanent"), partial(_library, "permanent", False), is_exact=False),
    "xcover, call": Peer(_has("xcover"), partial(_library, "xcover", True)),
    "thewalrus": Peer(_has("thewalrus"), partial(_library, "thewalrus", False), is_exact=False),
    "thewalrus, call": Peer(
        _has("thewalrus"), partial(_library, "thewalrus", True), is_exact=False
    ),
}
