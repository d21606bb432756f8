"""Run a command on one core, with a time limit."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

LATDIST = [sys.executable, "-m", "latdist"]
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")


class Run(NamedTuple):
    seconds: float
    output: str


def timed(command: Sequence[str], folder: Path, limit: float, one_core: bool = True) -> Run | None:
    """None if it runs out of time. Any other failure raises CalledProcessError."""
    cores = os.sched_getaffinity(0)
    with tempfile.TemporaryDirectory() as state:
        started = time.perf_counter()
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=os.environ | _ONE_THREAD | {"LATDIST_STATE_DIR": state},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
            preexec_fn=lambda: os.sched_setaffinity(0, {max(cores)} if one_core else cores),
        )
        try:
            output, errors = process.communicate(timeout=limit)
        except subprocess.TimeoutExpired:
            return None
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
                process.communicate()
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command, output, errors)
    return Run(time.perf_counter() - started, output.strip())


def fastest(
    command: Sequence[str], folder: Path, limit: float, one_core: bool = True
) -> Run | None:
    """The best of three runs, or of as many as begin within 8 s. The first also fills the
    caches."""
    runs: list[Run] = []
    while len(runs) < 3 and sum(run.seconds for run in runs) < 8:
        if (run := timed(command, folder, limit, one_core)) is None:
            break
        runs.append(run)
    return min(runs, default=None)


def print_table(heading: Sequence[str], rows: Sequence[Sequence[object]] = ()) -> None:
    print_row(heading)
    print("|" + "---|" * len(heading))
    for row in rows:
        print_row(row)


def print_row(cells: Sequence[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"
