"""Shared sweeps: two workers beside one, each worker's memory, and a projection to many shards."""

import argparse
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import problems
import psutil
from timing import LATDIST, print_row, print_table, timed, verdict

import latdist
from latdist.methods.sweep import costs
from latdist.methods.sweep.layers import Layer, count_bits
from latdist.methods.sweep.run import SweepRun
from latdist.methods.sweep.sharing.scout import Scout, sample_size
from latdist.methods.sweep.sharing.turns import TurnReport
from latdist.partition import Chunk
from latdist.planner import rates
from latdist.planner.preferences import Preferences
from latdist.questions.count import plan_count
from latdist.worker import Worker

SUMS = [total for total in (5, 4, 3, 2, 1) for _ in range(20)]
CASES = [
    (problems.independent_sets(27), "sparse"),
    (problems.set_covers(60, 5), "sparse"),
    (problems.table("100 × 100 of 0 and 1, sums up to 5", SUMS, SUMS, upper=1), "histogram"),
]


def speed(folder: Path) -> None:
    print_table(["Problem", "One worker", "Two", "Ratio, at least 1.6"])
    for case, method in CASES:
        command = [*LATDIST, *case.arguments(folder), "--method", method, "--workers"]
        one, two = (timed([*command, count], folder, 600, one_core=False) for count in "12")
        assert one and two and one.output == two.output
        ratio = one.seconds / two.seconds
        seconds = [f"{run.seconds:.1f} s" for run in (one, two)]
        print_row([case.name, *seconds, f"{ratio:.2f}: {verdict(ratio >= 1.6)}"])


def peaks(case: problems.Case, method: str, workers: int) -> tuple[int, int]:
    """The most states in one turn, and the most bytes by which one worker's memory has grown."""
    states, sizes, observe, is_over = [0], {}, Scout.observe, threading.Event()

    def noting(scout: Scout, reports: list[TurnReport]) -> None:
        states.extend(size for report in reports for size in report["sizes"])
        observe(scout, reports)

    def watch() -> None:
        while not is_over.wait(0.02):
            for child in psutil.Process().children():
                with suppress(psutil.Error):
                    sizes.setdefault(child.pid, []).append(child.memory_info().rss)

    Scout.observe = noting
    threading.Thread(target=watch).start()
    try:
        latdist.count(case.problem(), method=method, workers=workers)
    finally:
        Scout.observe = observe
        is_over.set()
    return max(states), max(map(max, sizes.values()))


def layers(case: problems.Case, method: str) -> tuple[object, list[int], int, np.ndarray, float]:
    """The stepper and every layer's size; and a large layer's step and states, and the seconds for
    each of its states and steps."""
    plan = plan_count(case.problem(), Preferences(method, memory=12 << 30))
    stepper = Worker(plan).summer(0).stepper(Chunk(0, plan.size), False)
    start = plan.parts[0].milestones[len(plan.parts[0].milestones) // 3]
    if method == "histogram":
        start = next(k + 1 for k in range(start, stepper.length) if stepper.steps[k].is_last)
    sizes, started = [0] * stepper.length, time.process_time()
    _, (layer,) = SweepRun(stepper).until(start, sizes, lambda _: False)
    each = (time.process_time() - started) / sum(sizes)
    rest = [0] * (stepper.length - start)
    first = Layer([layer], count_bits(layer, stepper.words))
    SweepRun(stepper).at(start, first).until(stepper.length, rest, lambda _: False)
    return stepper, sizes[:start] + rest, start, layer, each


def memory_and_projection() -> None:
    idle = peaks(problems.independent_sets(12), "sparse", 1)[1]
    memory, projection = [], []
    for case, method in CASES:
        stepper, sizes, start, layer, each = layers(case, method)
        (_, alone), (states, shared) = (peaks(case, method, count) for count in (1, 4))
        share, growth = states / max(sizes), (shared - idle) / (alone - idle)
        memory.append([case.name, f"{max(sizes):,}", f"{share:.0%}: {verdict(share <= 0.4)}"])
        memory[-1] += [f"{(alone - idle) / 1e6:,.0f} MB", f"{growth:.0%}"]
        for shards in (16, 128, 1024):
            guide, keys = Scout(stepper), layer[:: len(layer) // sample_size(shards) + 1]
            facts = {"size": len(layer), "width": layer.shape[1], "seconds": 0.0}
            guide.observe([TurnReport(done=start, sizes=[], sample=keys, **facts)])
            _, stop, _, dealing = guide.round_from(start, shards, shards)
            imbalance = np.bincount(dealing.shards(layer)).max() * shards / len(layer)
            hops = 1 + (shards > costs.MOST_DIRECT_SHARDS)
            tasks, work = costs.exchange_tasks(shards), each * sum(sizes[start:stop])
            row = [case.name, f"{shards:,}", stop - start, f"{imbalance:.2f}"]
            row += [f"{hops * layer.nbytes * (1 - 1 / shards) / 1e6:,.0f} MB", f"{tasks:,.0f}"]
            projection.append([*row, f"{work:.2f} s", f"{tasks * rates.DASK_TASK:.2g} s"])
    heading = ["Problem", "Largest layer", "Largest of four shards, at most 40%"]
    print_table([*heading, "One worker's memory", "Largest of four"], memory)
    print()
    heading = ["Problem", "Shards", "Steps", "Largest / mean shard", "Moved", "Tasks"]
    print_table([*heading, "Work", "Scheduling"], projection)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["speed", "size"])
    only = parser.parse_args().only
    if only != "size":
        with tempfile.TemporaryDirectory() as path:
            speed(Path(path))
        print()
    if only != "speed":
        memory_and_projection()
