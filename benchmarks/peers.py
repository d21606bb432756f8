"""latdist and the programs that it is compared with. Each takes a case and gives a Run."""

import importlib.util
import json
import os
import re
import shutil
import sys
from collections.abc import Callable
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
    from latdist.methods.common.search import Preferences
    from latdist.planning.planner import plan_count

    read = latdist.read if case.command == "count" else latdist.matchings
    (part,) = plan_count(read(case.arguments(folder)[1]), Preferences("modular")).parts
    (folder / "bound").write_text(str(part.bound))
    return _library("numpy", False, case, folder, limit)


def _latte_folder() -> Path | None:
    """PyPI's passagemath-latte-4ti2 keeps its programs out of the path."""
    found = (Path(entry, "sage_wheels", "bin") for entry in sys.path)
    on_path = shutil.which("latte-maximize")
    return next(
        (f for f in found if (f / "count").exists()), Path(on_path).parent if on_path else None
    )


def _latte(case: Case, folder: Path, limit: float) -> Run | None:
    text = case.content
    if text.startswith("{"):
        data = json.loads(text)
        height, width = len(data["A"]), len(data["A"][0])
        lines = [
            [height, width + 1],
            *([y, *(-a for a in row)] for row, y in zip(data["A"], data["y"])),
        ]
        lines += [
            ["linearity", height, *range(1, height + 1)],
            ["nonnegative", width, *range(1, width + 1)],
        ]
        text = "".join(" ".join(map(str, line)) + "\n" for line in lines)
    (folder / "problem").write_text(text)
    path = f"PATH={_latte_folder()}{os.pathsep}{os.environ['PATH']}"
    run = fastest(["env", path, "count", "problem"], folder, limit)
    return run and Run(run.seconds, (folder / "numOfLatticePoints").read_text().strip())


def _normaliz(case: Case, folder: Path, limit: float) -> Run | None:
    data = json.loads(case.content)
    rows = "".join(" ".join(map(str, [*row, -y])) + "\n" for row, y in zip(data["A"], data["y"]))
    head = f"amb_space {len(data['A'][0])}\ninhom_equations {len(data['A'])}\n"
    (folder / "problem.in").write_text(f"{head}{rows}NumberLatticePoints\n")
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
    "LattE": Peer(_latte_folder() is not None, _latte),
    "Normaliz": Peer(shutil.which("normaliz") is not None, _normaliz),
    "NumPy table": Peer(True, _numpy),
    "qc-permanent": Peer(_has("permanent"), partial(_library, "permanent", False), is_exact=False),
    "thewalrus": Peer(_has("thewalrus"), partial(_library, "thewalrus", False), is_exact=False),
    "thewalrus, call": Peer(
        _has("thewalrus"), partial(_library, "thewalrus", True), is_exact=False
    ),
}
