"""Sweeps that real Dask workers share, and workers that fall silent. All on loopback."""

import signal
import threading
import time
from contextlib import contextmanager

import problems
import psutil
import pytest
from distributed import Client
from processes import (
    SLOW_ANSWER,
    Cluster,
    another_latdist,
    kill_tree,
    no_latdist,
    run,
    start,
    status,
    wait_for,
)

import latdist
from latdist.methods.sweep.sharing.run import SharedRun
from latdist.service.cluster import crew, shared_chunks, silence
from latdist.support import pacing
from latdist.support.journal import SaveClock

SHORT = {
    "sparse": (problems.independent_sets(17).problem(), "sparse"),
    "histogram": (latdist.tables(rows=[6] * 22, cols=[6] * 22, binary=True), "histogram"),
    "meeting": (problems.subsets(36).problem(), "sparse"),
}
LONG = problems.independent_sets(23).problem()  # seconds of work


@pytest.fixture(scope="module")
def long_count():
    return latdist.count(LONG, method="sparse", workers=0)


@pytest.fixture(autouse=True)
def eager_sharing(monkeypatch):
    monkeypatch.setattr(shared_chunks, "LEAST_SECONDS", 0)
    monkeypatch.setattr("latdist.methods.sweep.sharing.scout.LEAST_SHARD", 500)
    monkeypatch.setattr("latdist.planner.rates.DASK_TASK", 1e-6)
    monkeypatch.setattr("latdist.support.journal.SAVE_SECONDS", 0.5)


@pytest.fixture
def release(monkeypatch):
    """A shared sweep waits for this event once it has saved a fifth, or it might end too soon."""
    event, save = threading.Event(), SharedRun._save

    def save_and_wait(*arguments):
        save(*arguments)
        while pacing.current().share > 0.2 and not event.wait(0.1):
            pacing.current().check()

    monkeypatch.setattr(SharedRun, "_save", save_and_wait)
    monkeypatch.setattr(SaveClock, "is_due", lambda *_: True)
    return event


@contextmanager
def cluster_of(folder, workers):
    """Its scheduler has no latdist."""
    with Cluster(folder, scheduler_environment=no_latdist(folder)) as cluster:
        for _ in range(workers):
            cluster.add_worker()
        with Client(cluster.address, set_as_default=False) as cluster.client:
            cluster.client.wait_for_workers(workers)
            yield cluster


def turns_by_worker(client):
    def turns(dask_worker):
        log = dask_worker.state.log
        return {e[0] for e in log if "latdist-turn" in str(e[0]) and e[1] == "executing"}

    return client.run(turns)


def is_clear(client):
    return not any(client.has_what().values()) and not any(client.processing().values())


def test_each_kind_of_sweep_is_shared_by_all_workers_and_leaves_nothing_behind(tmp_path):
    with cluster_of(tmp_path, 2) as cluster:
        cluster.add_worker("--nthreads", 2)
        cluster.client.wait_for_workers(3)
        for problem, method in SHORT.values():
            before = turns_by_worker(cluster.client)
            count = latdist.count(problem, method=method, client=cluster.client)
            assert count == latdist.count(problem, method=method, workers=0)
            assert all(own - before[name] for name, own in turns_by_worker(cluster.client).items())
            wait_for(lambda: is_clear(cluster.client), 20)


def test_several_sweeps_and_other_chunks_share_one_job(tmp_path):
    problem = latdist.tables(rows=[1] * 7, cols=[1] * 7)
    options = {"values": [1, 2, 12, 13, 14], "method": "histogram", "verify": True}
    assert latdist.ehrhart(problem, workers=3, **options) == latdist.ehrhart(
        problem, workers=0, **options
    )


def test_workers_may_be_killed_retire_join_or_be_unfit(tmp_path, long_count):
    with cluster_of(tmp_path, 3) as cluster:
        job = latdist.submit(LONG, method="sparse", client=cluster.client)
        wait_for(lambda: job.progress().fraction > 0.1)
        cluster.kill_worker()
        cluster.add_worker()
        cluster.add_worker(**another_latdist(tmp_path))
        wait_for(lambda: job.progress().fraction > 0.4)
        cluster.client.retire_workers([min(cluster.client.nthreads())], close_workers=True)
        assert job.result(150) == long_count


def test_a_sweep_that_keeps_failing_stops_with_the_cause(tmp_path, monkeypatch):
    monkeypatch.setattr(crew, "_SETTLING_SECONDS", 0)
    monkeypatch.setattr("latdist.methods.sweep.sharing.run.take_turn", divmod)
    with pytest.raises(latdist.RunError, match="failed 8 times, last with TypeError"):
        latdist.count(SHORT["sparse"][0], method="sparse", workers=2)


def test_the_coordinator_may_be_cancelled_or_killed_and_go_on_with_other_workers(
    tmp_path, long_count, release
):
    folder = tmp_path / "job"
    job = latdist.submit(LONG, method="sparse", workers=2, checkpoint=folder)
    wait_for(lambda: float(status(folder).get("fraction", 0)) > 0.2)
    assert run("cancel", folder).returncode == 0
    with pytest.raises(latdist.Cancelled):
        job.result(20)
    assert any(folder.glob("journals/*"))

    process = start("resume", folder, "--workers", 3)
    assert "resuming at 0%" not in (said := process.stderr.readline()) and "resuming" in said
    wait_for(lambda: len(psutil.Process(process.pid).children()) >= 3)
    kill_tree(process)
    process.communicate()
    assert run("resume", folder, "--workers", 0).stdout == f"{long_count}\n"


def test_local_workers_keep_to_a_small_memory_limit_through_more_shards():
    problem, method = SHORT["histogram"]
    expected = latdist.count(problem, method=method, workers=0)
    assert latdist.count(problem, method=method, workers=2, memory="8MB") == expected


@pytest.mark.parametrize("kind", ["sum", "sweep"])
def test_a_frozen_worker_is_named_and_its_work_is_counted_once(
    kind, tmp_path, caplog, monkeypatch, long_count, release
):
    monkeypatch.setattr(silence, "SILENT_SECONDS", 3.0)
    table = latdist.tables(rows=[220, 215, 93, 64], cols=[108, 286, 71, 127])
    problem, method, expected = {
        "sum": (table, "ring", int(SLOW_ANSWER)),
        "sweep": (LONG, "sparse", long_count),
    }[kind]
    with cluster_of(tmp_path, 2) as cluster:
        job = latdist.submit(problem, method=method, client=cluster.client)
        wait_for(lambda: job.progress().fraction > 0.1)
        cluster.workers[0].send_signal(signal.SIGSTOP)
        release.set()
        wait_for(lambda: "has gone silent" in caplog.text, 15)
        before = job.progress().fraction
        wait_for(lambda: job.progress().fraction > min(before + 0.05, 0.999))
        cluster.workers[0].send_signal(signal.SIGCONT)
        assert job.result(120) == expected
    assert "busy with other tasks" not in caplog.text


def test_a_job_that_stands_still_promises_no_time(tmp_path, caplog, monkeypatch):
    monkeypatch.setattr(silence, "SILENT_SECONDS", 2.0)
    monkeypatch.setattr("latdist.service.execution.coordinator._STALLED_SECONDS", 2.0)
    with cluster_of(tmp_path, 1) as cluster:
        table = latdist.tables(rows=[320, 315, 143, 94], cols=[158, 416, 111, 187])
        job = latdist.submit(table, method="ring", client=cluster.client)
        wait_for(lambda: job.progress().seconds_left)
        cluster.workers[0].send_signal(signal.SIGSTOP)
        wait_for(lambda: "has gone silent" in caplog.text)
        time.sleep(3)
        assert job.progress().seconds_left is None
        cluster.workers[0].send_signal(signal.SIGCONT)
        wait_for(lambda: "answers again" in caplog.text and job.progress().seconds_left)
        job.cancel()
