"""The pipeline's own targets: kernel, memory, start-up, workers, checkpoints and the
coordinator."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import models
import problems
import psutil
from timing import LATDIST, Run, fastest, print_row, print_table, timed, verdict

import latdist
from latdist.methods.fourier.ring import reference
from latdist.partition import Chunk
from latdist.planner.preferences import Preferences
from latdist.problems.systems.system import Column, System
from latdist.questions.count import plan_count
from latdist.worker import Worker

Row = tuple[str, str, str]
MINUTE_JOB = problems.semimagic(11, 34)
CONES_JOB = problems.random_table(5, 8, 10**6)
SEARCH_JOB = models.random_clauses("set covers", 76, 76, 5, (1,))
RING_JOBS = [
    replace(case, name=f"{case.name}, by `ring`", options=("--method", "ring"))
    for case in (
        problems.table("Snee's 4 × 4 table", [220, 215, 93, 64], [108, 286, 71, 127]),
        problems.random_table(5, 5, 100),
        problems.permanent(33),
    )
]
CHUNKS = 100_000

_PEAK_MEMORY = """
import sys, latdist
from latdist.partition import Chunk
from latdist.planner.preferences import Preferences
from latdist.questions.count import plan_count
from latdist.worker import Worker
problem = latdist.tables(rows=[31, 47, 52, 28, 42, 20, 20], cols=[44, 36, 55, 38, 27, 25, 15])
plan = plan_count(problem, Preferences(sys.argv[1]))
Worker(plan).partial_sum(Chunk(plan.size // 2, plan.size // 2 + int(sys.argv[2])))
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
"""


def finish(command: list[str], folder: Path, one_core: bool = False) -> Run:
    run = timed(command, folder, 1800, one_core)
    assert run is not None
    return run


def kernel_against_reference(_: Path) -> Iterator[Row]:
    """Term for term, so that the points which the kernel's plan saves give it no credit."""
    problem = latdist.tables(rows=[17] * 5, cols=[17] * 5)
    rows = problem.constraints
    system = System((Column(()),) * 25, ()).replace_rows(
        (r.entries for r in rows), (r.y for r in rows)
    )
    plan = plan_count(problem, Preferences("ring", stable_set=(0, 1, 2, 3, 4), modulus=19))
    started = time.perf_counter()
    for j in range(19):
        reference.term(system, range(5), {5 + i: j**i % 19 for i in range(5)}, 19)
    slow = (time.perf_counter() - started) / 19
    fast = min(Worker(plan).partial_sum(Chunk(0, plan.size)).seconds for _ in range(3)) / plan.size
    yield (
        "Ring kernel against the reference, for one term of a 5 × 5 table",
        f"{slow / fast:,.0f}×",
        f"100×: {verdict(slow >= 100 * fast)}",
    )


def flat_memory(folder: Path) -> Iterator[Row]:
    for method, points in (("ring", 5_000), ("modular", 300_000)):
        command = [sys.executable, "-c", _PEAK_MEMORY, method]
        _, small, large = (
            int(finish([*command, str(n)], folder).output) for n in (points, points, 100 * points)
        )
        yield (
            f"Worker's peak memory, chunk × 100, {method}",
            f"{small / 1024:.1f} → {large / 1024:.1f} MiB",
            f"within 10%: {verdict(large <= 1.1 * small)}",
        )


def first_run(folder: Path) -> Iterator[Row]:
    example = Path(__file__).parents[1].absolute() / "examples" / "paper.json"
    for method in ("auto", "ring"):
        command = [
            "env",
            f"LATDIST_CACHE_DIR={folder / 'empty'}",
            *LATDIST,
            "count",
            str(example),
            "--method",
            method,
        ]
        seconds = finish(command, folder).seconds
        yield (
            f"The paper's example, no cached kernel, {method}",
            f"{seconds:.2f} s",
            f"0.5 s: {verdict(seconds < 0.5)}",
        )


def two_workers(folder: Path) -> Iterator[Row]:
    yield from _two_workers(folder, [MINUTE_JOB, CONES_JOB], 1.8)


def two_searching_workers(folder: Path) -> Iterator[Row]:
    yield from _two_workers(folder, [SEARCH_JOB], 1.5)


def ring(folder: Path) -> Iterator[Row]:
    """The paper's own method."""
    yield from _two_workers(folder, RING_JOBS, None)


def _two_workers(folder: Path, jobs: list[problems.Case], target: float | None) -> Iterator[Row]:
    for job in jobs:
        command = [*LATDIST, *job.arguments(folder), "--workers"]
        one, two = (finish([*command, count], folder) for count in "12")
        assert one.output == two.output
        ratio = one.seconds / two.seconds
        yield (
            f"Two workers against one, {job.name}",
            f"{one.seconds:.1f} → {two.seconds:.1f} s, {ratio:.2f}×",
            f"{target}×: {verdict(ratio >= target)}" if target else "",
        )


def checkpoint_cost(folder: Path) -> Iterator[Row]:
    command = [*LATDIST, *MINUTE_JOB.arguments(folder), "--workers", "2"]
    # A long job always keeps a folder, unless there is nowhere to put one.
    nowhere = ["env", f"LATDIST_STATE_DIR={folder / 'input'}"]
    runs = [
        (
            finish([*nowhere, *command], folder),
            finish([*command, "--checkpoint", f"job{n}"], folder),
        )
        for n in range(3)
    ]
    without, kept = (min(side).seconds for side in zip(*runs))
    yield (
        "Checkpointing, same job, best of three",
        f"{without:.1f} → {kept:.1f} s, {kept / without - 1:+.1%}",
        f"under 3%: {verdict(kept < 1.03 * without)}",
    )


def many_chunks(folder: Path) -> Iterator[Row]:
    job = [
        *LATDIST,
        *problems.random_table(4, 4, 40).arguments(folder),
        "--method",
        "modular",
        "--stable-set",
        "1,2,3,4",
        "--modulus",
        "67",
    ]
    job += ["--checkpoint", "many", "--json"]
    started, memory = time.perf_counter(), []
    process = psutil.Popen(
        [*job, "--workers", "2", "--chunks", str(CHUNKS)], cwd=folder, stdout=subprocess.PIPE
    )
    while process.poll() is None:
        memory.append(process.memory_info().rss / 2**20)
        busy = sum(process.cpu_times()[:2])
        time.sleep(0.5)
    seconds, memory = time.perf_counter() - started, memory[:-2]
    assert int(json.loads(process.stdout.read())["plan"]["points"]) >= CHUNKS
    early, late = memory[len(memory) // 2], memory[-1]
    growth = (late - early) * 2**20 / (CHUNKS / 2)
    size = sum(path.stat().st_size for path in (folder / "many").rglob("*"))
    again = fastest(job, folder, 60)
    assert again is not None
    yield (
        f"{CHUNKS:,} trivial chunks, two workers",
        f"{CHUNKS / seconds:,.0f} a second; {1000 * busy / CHUNKS:.2f} ms of coordinator and "
        "scheduler each",
        "",
    )
    yield (
        "Their memory, half way and at the end",
        f"{early:.0f} → {late:.0f} MiB, {growth:.0f} bytes a chunk",
        f"under a kilobyte a chunk: {verdict(growth < 1000)}",
    )
    yield (
        "The folder, and opening it again",
        f"{size / 1000:.0f} kB, {again.seconds:.2f} s",
        f"seconds: {verdict(again.seconds < 5)}",
    )


if __name__ == "__main__":
    measures = [
        kernel_against_reference,
        flat_memory,
        first_run,
        ring,
        two_workers,
        two_searching_workers,
        checkpoint_cost,
        many_chunks,
    ]
    print_table(["Measure", "Result", "Target"])
    for measure in measures:
        if measure.__name__ in sys.argv[1:] or not sys.argv[1:]:
            with tempfile.TemporaryDirectory() as scratch:
                for row in measure(Path(scratch)):
                    print_row(row)
