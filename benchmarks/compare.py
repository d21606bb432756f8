"""Run latdist beside the peers that are installed, check that the answers agree, print a table.

Every side gets one core. A time is a whole process, unless it is marked as a call.
"""

import argparse
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import models
import problems
from peers import PEERS
from problems import Case
from timing import Run, print_row, print_table, verdict

LIMIT = 30.0
_FLOATING_TOLERANCE = 1e-6


class Match(NamedTuple):
    case: Case
    peer: str
    speedup: float | None = None
    """The target: the peer's time over ours."""
    ours: str = "latdist"
    limit: float = LIMIT
    behind: float | None = None
    """Or the target is to lose by at most so many seconds."""


DENSE = problems.dense(4, 30, 95)
MATCHES = [
    Match(problems.TABLE_5X5, "LattE", 10, limit=120),
    Match(problems.TABLE_5X5, "Normaliz"),
    Match(problems.TABLE_7X7, "LattE"),
    Match(problems.magic(6, 10), "LattE"),
    Match(problems.magic(4, 12), "LattE"),
    Match(problems.magic(4, 12), "Normaliz"),
    Match(problems.permanent(28), "qc-permanent", 2),
    Match(problems.permanent(28), "thewalrus", 4),
    Match(problems.permanent(20), "qc-permanent"),
    Match(problems.graph(28), "thewalrus, call", 1, "latdist, call"),
    Match(problems.graph(40), "thewalrus, call", None, "latdist, call", limit=120),
    Match(DENSE, "NumPy table", 3, limit=120),
    Match(problems.three_dimensional(14, 259), "NumPy table", 20, limit=600),
    Match(problems.random_table(4, 4, 250_000), "LattE", ours="latdist, call", behind=0.1),
    Match(problems.random_table(4, 5, 500_000), "LattE", ours="latdist, call", behind=0.1),
    Match(problems.flow(5, 3_000_000), "LattE", ours="latdist, call", behind=0.1),
    Match(problems.CUWW1, "LattE", ours="latdist, call", behind=0.1),
    Match(problems.random_table(5, 5, 50_000), "LattE", 50, "latdist, call", limit=120),
    Match(problems.random_table(5, 5, 50_000), "LattE", 15, limit=120),
    Match(problems.polytope(7, 1000), "LattE", 50, "latdist, call", limit=120),
    Match(problems.flow(7, 1_000_000), "LattE", 10, "latdist, call"),
    Match(problems.knapsack(5, 10**9), "LattE", 10, "latdist, call"),
    Match(problems.queens(14), "xcover, call", 2, "latdist, call"),
    Match(problems.pentominoes(6, 10), "xcover, call", 2, "latdist, call"),
    Match(problems.SUDOKU, "xcover, call", 2, "latdist, call"),
]
FAMILIES: dict[str, tuple[Callable[[int], Case], Sequence[int], Sequence[str]]] = {
    "n × n tables, all sums 12": (
        lambda n: problems.semimagic(n, 12),
        range(3, 16),
        ["LattE", "Normaliz"],
    ),
    "4 × 4 tables, sums near 10^n": (
        lambda n: problems.random_table(4, 4, 10**n),
        (1, 2, 4, 8, 16, 32),
        ["LattE", "Normaliz"],
    ),
    "n × n permanents": (problems.permanent, range(16, 33, 2), ["qc-permanent", "thewalrus"]),
    "matchings on n vertices": (problems.graph, range(20, 45, 4), ["thewalrus"]),
}


@cache
def measure(case: Case, peer: str, limit: float) -> Run | str:
    """The run, or why there is none."""
    if not PEERS[peer].is_installed:
        return "not installed"
    with tempfile.TemporaryDirectory() as folder:
        try:
            return PEERS[peer].run(case, Path(folder), limit) or f"over {limit:.0f} s"
        except subprocess.CalledProcessError as error:
            if peer.startswith("latdist") and error.returncode != 2:
                raise
            return "failed"


def agreement(case: Case, peer: str, ours: Run, theirs: Run) -> str:
    exact, other = int(ours.output), int(theirs.output)
    if exact == other:
        return "equal"
    if PEERS[peer].is_exact or abs(other - exact) > _FLOATING_TOLERANCE * abs(exact):
        raise SystemExit(f"{case.name}: latdist says {exact}, but {peer} says {other}")
    return f"peer right to {len(str(exact // abs(other - exact))) - 1} digits"


def report(match: Match) -> None:
    ours, theirs = (measure(match.case, side, match.limit) for side in (match.ours, match.peer))
    times = [run if isinstance(run, str) else f"{run.seconds:.2f} s" for run in (ours, theirs)]
    ratio = target = answers = ""
    if isinstance(ours, Run) and isinstance(theirs, Run):
        speedup = theirs.seconds / ours.seconds
        ratio = f"{speedup:.1f}× faster" if speedup >= 1 else f"{1 / speedup:.1f}× slower"
        answers = agreement(match.case, match.peer, ours, theirs)
        if match.behind is not None:
            is_close = ours.seconds - theirs.seconds <= match.behind
            target = f"at most {match.behind} s behind: {verdict(is_close)}"
        elif match.speedup is not None:
            target = f"{match.speedup:g}× faster: {verdict(speedup >= match.speedup)}"
    own = times[0] + (" (call)" if match.ours != "latdist" else "")
    print_row([match.case.name, own, match.peer, times[1], ratio, answers, target])


def report_memory_limit(case: Case) -> None:
    limited = Case(f"{case.name}, in 16 MB", case.command, case.content, ("--memory", "16MB"))
    small, free = measure(limited, "latdist", 120), measure(case, "latdist", 120)
    assert isinstance(small, Run) and isinstance(free, Run)
    ratio = small.seconds / free.seconds
    times = [
        f"{small.seconds:.2f} s",
        "latdist, no limit",
        f"{free.seconds:.2f} s",
        f"{ratio:.1f}× the time",
    ]
    print_row(
        [
            limited.name,
            *times,
            agreement(case, "latdist", free, small),
            f"within 10×: {verdict(ratio <= 10)}",
        ]
    )


def report_margins() -> None:
    """Miller and Harrison's EXACT has no package, so a run of LattE's stands in for it."""
    ours = measure(problems.MAMMALS, "latdist, call", LIMIT)
    theirs = measure(problems.TABLE_5X5, "LattE", 120)
    if isinstance(ours, Run) and isinstance(theirs, Run):
        speedup, peer = theirs.seconds / ours.seconds, f"LattE on a {problems.TABLE_5X5.name}"
        times = [f"{ours.seconds:.2f} s (call)", peer, f"{theirs.seconds:.2f} s"]
        target = f"2× faster: {verdict(speedup >= 2)}"
        print_row([problems.MAMMALS.name, *times, f"{speedup:.1f}× faster", "", target])


def report_models(cases: Sequence[Case]) -> None:
    """Both sides get the model already read."""
    sides = ("latdist, count", "Ganak, call")
    for case in cases:
        report(Match(case, sides[1], 3, sides[0]))
    runs = [[measure(case, side, LIMIT) for side in sides] for case in cases]
    if all(isinstance(run, Run) for pair in runs for run in pair):
        mean = geometric_mean(theirs.seconds / ours.seconds for ours, theirs in runs)
        cells = [sides[1], "", f"{mean:.1f}× faster", "", f"10× faster: {verdict(mean >= 10)}"]
        print_row(["their geometric mean", "", *cells])


def plot(path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 6), layout="constrained")
    for axes, (title, (make, sizes, peers)) in zip(figure.subplots(2, 2).flat, FAMILIES.items()):
        for peer in ("latdist", *peers):
            seconds = []
            for case in map(make, sizes):
                if not isinstance(run := measure(case, peer, LIMIT), Run):
                    break
                if isinstance(ours := measure(case, "latdist", LIMIT), Run):
                    agreement(case, peer, ours, run)
                seconds.append(run.seconds)
            axes.semilogy(
                sizes[: len(seconds)],
                seconds,
                "o-",
                label=peer,
                color=f"C{list(PEERS).index(peer)}",
            )
        axes.set(title=title, xlabel="n", ylabel="seconds", ylim=(0.003, LIMIT))
        axes.legend()
    figure.savefig(path, metadata={"Date": None} if path.endswith(".svg") else None)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", metavar="FILE", help="also plot time against size")
    parser.add_argument(
        "--file",
        nargs=3,
        action="append",
        metavar=("COMMAND", "FILE", "PEER"),
        help="compare on your own input instead",
    )
    parser.add_argument("--only", metavar="PEER", help="compare with this peer alone")
    parser.add_argument(
        "--call", action="store_true", help="with --file, time our call and not the process"
    )
    parser.add_argument("--models", nargs="+", metavar="FILE", help="compare with Ganak on these")
    options = parser.parse_args()
    print_table(["Problem", "latdist", "Peer", "Its time", "latdist is", "Answers", "Target"])
    for command, file, peer in options.file or ():
        case = Case(Path(file).name, command, Path(file).read_text())
        report(Match(case, peer, ours="latdist, call" if options.call else "latdist", limit=600))
    if options.models:
        report_models([Case(Path(f).name, "count", Path(f).read_text()) for f in options.models])
    elif not options.file:
        for match in MATCHES:
            if match.peer.startswith(options.only or ""):
                report(match)
        if options.only in (None, "LattE"):
            report_margins()
        if options.only in (None, "Ganak"):
            report_models(models.clause_models())
        if not options.only:
            report_memory_limit(DENSE)
    if options.plot:
        plot(options.plot)
