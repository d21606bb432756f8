"""A chunk of any length can be stopped, and a long sweep goes on from where it was saved."""

import json
import os
import threading

import numpy as np
import pytest
from oracles import altered, grid, independent_sets, plan_of, queens
from processes import LONG_SWEEP, kill_tree, run, start, status, wait_for

import latdist
from latdist.partition import Chunk
from latdist.support import journal
from latdist.support.pacing import Pacer, Stopped
from latdist.worker import Worker

TABLE = latdist.tables(rows=[9, 14, 11, 8, 12], cols=[7, 13, 9, 15, 10])
PLANS = {
    "halving": (latdist.tables(rows=[90, 70, 60], cols=[80, 75, 65]), "halving"),
    "table": (latdist.polytope([range(3, 30)], [400]), "modular"),
    "lanes": (TABLE, "modular"),
    "ring": (TABLE, "ring"),
    "histogram": (latdist.tables(rows=[3, 2, 4, 2, 2], cols=[2, 3, 2, 2, 2, 2]), "histogram"),
    "sparse": (independent_sets(grid(7, 7), 49), "sparse"),
    "branching": (queens(7), "branching"),
}


class Restless(Pacer):
    """Its alarm is always on, and it stops at the so-manieth check."""

    def __init__(self, checks):
        super().__init__()
        self.left = checks

    def alarm(self):
        word = super().alarm()
        word[0] = 1
        return word

    def check(self):
        self.alarm()
        self.left -= 1
        if self.left < 0:
            raise Stopped


def interrupted(worker, chunk, folder, checks):
    """The sum, and how many runs it took."""
    for runs in range(1, 500):
        try:
            return worker.partial_sum(chunk, Restless(checks), lambda: folder).values, runs
        except Stopped:
            continue
    raise AssertionError("it never gets any further")


def first_chunk(kind):
    problem, method = PLANS[kind]
    plan = plan_of(problem, method=method)
    plan = altered(plan, is_compiled=True) if method == "sparse" else plan
    plan = altered(plan, pieces=1) if method == "branching" else plan
    (part,) = plan.parts
    assert kind in (part.method, getattr(part, "engine", None))
    start = part.round_up(part.size // 2)
    start = start if start < part.size else 0
    return Worker(plan), Chunk(start, part.round_up(start + 1))


@pytest.fixture(autouse=True)
def eager(monkeypatch):
    monkeypatch.setattr(journal, "SAVE_SECONDS", 0)
    monkeypatch.setattr(journal, "_WORK_PER_SAVE", 0)
    monkeypatch.setattr("os.fsync", lambda _: None)


@pytest.mark.parametrize("kind", PLANS)
def test_a_sum_stopped_again_and_again_comes_out_the_same(kind, tmp_path):
    worker, chunk = first_chunk(kind)
    expected, counter = worker.partial_sum(chunk).values, Restless(10**9)
    assert worker.partial_sum(chunk, counter).values == expected
    values, runs = interrupted(worker, chunk, tmp_path, (10**9 - counter.left) * 2 // 3)
    assert values == expected and runs > 1


@pytest.mark.parametrize("kind", ["sparse", "histogram", "join"])
def test_a_sweep_that_has_gone_to_disk_is_saved_whole(kind, tmp_path, monkeypatch):
    monkeypatch.setattr("latdist.methods.sweep.sparse.table.LEAST_STATES", 34)
    monkeypatch.setattr("latdist.methods.sweep.histogram.stepper.LEAST_STATES", 6)
    knapsack = latdist.polytope([[3**k % 1009 for k in range(13)]], [3000], relations="<=", upper=1)
    problem, method = PLANS.get(kind, (knapsack, "sparse"))
    plan = plan_of(problem, method=method)
    expected = Worker(plan).partial_sum(chunk := Chunk(0, 1)).values
    plan = (
        altered(plan, is_compiled=True, backward=4 * (kind == "join"))
        if method == "sparse"
        else plan
    )
    worker, counter = Worker(altered(plan, memory=0)), Restless(10**9)
    worker.partial_sum(chunk, counter)
    values, runs = interrupted(worker, chunk, tmp_path, (10**9 - counter.left) // 2)
    assert values == expected and runs > 1


@pytest.mark.parametrize("harm", ["header", "cells", "short", "place"])
def test_a_damaged_journal_only_costs_time(harm, tmp_path):
    worker, chunk = first_chunk("halving")
    expected = worker.partial_sum(chunk).values
    with pytest.raises(Stopped):
        worker.partial_sum(chunk, Restless(60), lambda: tmp_path)
    (path,) = tmp_path.iterdir()
    line, _, cells = path.read_bytes().partition(b"\n")
    if harm == "place":
        fields = json.loads(line.partition(b" ")[2])
        fields["unfinished"]["place"][2] += 1
        header = json.dumps(fields).encode()
        line = journal._digest(header + b"\n").encode() + b" " + header
    line = line.replace(b'"place": [0', b'"place": [1') if harm == "header" else line
    cells = {"cells": cells[::-1], "short": cells[:-8]}.get(harm, cells)
    path.write_bytes(line + b"\n" + cells)
    assert worker.partial_sum(chunk, journals=lambda: tmp_path).values == expected


def test_another_plans_journal_is_not_believed(tmp_path):
    chunk = Chunk(0, 1)
    first, second = (
        Worker(plan_of(latdist.polytope([[1, 2]], [40], weights=[w, 1]), method="halving"))
        for w in (2, 3)
    )
    first.partial_sum(chunk, Restless(10**9), lambda: tmp_path)
    assert (
        second.partial_sum(chunk, journals=lambda: tmp_path).values
        == second.partial_sum(chunk).values
    )


@pytest.mark.parametrize(
    ("problem", "method"),
    [
        (latdist.tables(rows=[6 * 10**60] * 4, cols=[4 * 10**60] * 6), "halving"),
        (latdist.tables(rows=[60] * 13, cols=[60] * 13), "modular"),
        (latdist.permanent(np.random.default_rng(0).integers(1, 9, (50, 50))), "modular"),
        (latdist.tables(rows=[50, 60, 70, 80] * 2, cols=[65] * 8), "ring"),
        (latdist.tables(rows=[50, 60, 70, 80] * 2, cols=[65] * 8), "sparse"),
        (latdist.tables(rows=range(1, 24), cols=range(1, 24)), "histogram"),
        (queens(24), "branching"),
    ],
)
def test_cancel_ends_a_running_chunk_of_any_method(problem, method):
    def chunks():
        return [thread for thread in threading.enumerate() if thread.name == "latdist-chunk"]

    job = latdist.submit(problem, method=method, workers=0, chunks=1, memory="1GB")
    wait_for(chunks)
    wait_for(lambda: job.progress().fraction)
    job.cancel()
    wait_for(lambda: not chunks(), seconds=8)


def test_a_killed_sweep_resumes_from_its_journal(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import latdist.support.journal as j; j.SAVE_SECONDS = 0.7"
    )
    folder, environment = tmp_path / "job", os.environ | {"PYTHONPATH": str(tmp_path)}

    def saved():
        places = []
        for path in folder.glob("journals/[!.]*"):
            with path.open("rb") as file:
                places.append(json.loads(file.readline().partition(b" ")[2]))
        return max(places, key=lambda fields: fields["seconds"], default={"seconds": 0})

    def until(seconds, workers):
        process = start(*LONG_SWEEP, "--workers", workers, "--checkpoint", folder, env=environment)
        try:
            wait_for(lambda: saved()["seconds"] > seconds)
        finally:
            kill_tree(process)
        return saved()

    before = until(2.5, workers=0)
    after = until(before["seconds"], workers=1)
    assert after["seconds"] < 2 * before["seconds"] and status(folder)["done"] == "0"
    assert after["unfinished"]["place"] > before["unfinished"]["place"]


def test_a_killed_histogram_shows_what_it_has_saved_and_goes_on_from_there(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import latdist.support.journal as j; j.SAVE_SECONDS = 0.2"
    )
    rows = ",".join(map(str, [5, 4, 3, 2, 1] * 14))
    job = ["tables", "--rows", rows, "--cols", rows, "--binary", "--checkpoint", tmp_path / "job"]
    process = start(*job, env=os.environ | {"PYTHONPATH": str(tmp_path)})
    try:
        wait_for(lambda: any(tmp_path.glob("job/journals/[!.]*")))
    finally:
        kill_tree(process)
    stopped, resumed = status(tmp_path / "job"), run(*job)
    assert stopped["state"] == "stopped" and 0 < stopped["fraction"] < 1
    assert f"resuming at {stopped['fraction']:.0%}" in resumed.stderr
    table = latdist.tables(rows=[5, 4, 3, 2, 1] * 14, cols=[5, 4, 3, 2, 1] * 14, binary=True)
    assert int(resumed.stdout) == latdist.count(table)


@pytest.mark.parametrize("workers", [0, 1])
def test_a_sweep_that_was_priced_as_short_is_saved_once_its_job_has_a_folder(workers, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import latdist.support.journal as j; j.SAVE_SECONDS = 0.2\n"
        "import latdist.service.folders.checkpoints as c; c.LONG_SECONDS = 3\n"
        "begin = c.Checkpoints.begin\n"
        "c.Checkpoints.begin = lambda self, plan, seconds: begin(self, plan, 0)"
    )
    rows = ",".join(map(str, [5, 4, 3, 2, 1] * 24))
    job = ["tables", "--rows", rows, "--cols", rows, "--binary", "--workers", workers]
    process = start(*job, env=os.environ | {"PYTHONPATH": str(tmp_path)})
    try:
        (saved,) = wait_for(lambda: list(tmp_path.glob("state/jobs/*/journals/[!.]*")))
    finally:
        kill_tree(process)
    assert "progress is being saved" in process.stderr.read()
    assert status(saved.parents[1])["fraction"] > 0
