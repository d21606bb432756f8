"""Real loopback clusters with something wrong: other code, little memory, large plans, cancels."""

import asyncio
import json
import os
import signal
import subprocess
import sys
import time
import urllib.request
from dataclasses import replace
from pathlib import Path

import psutil
import pytest
import yaml
from distributed import Client
from oracles import plan_of
from processes import (
    ENDLESS_JOB,
    LONG_SWEEP,
    SLOW_JOB,
    Cluster,
    another_latdist,
    has_records,
    kill_tree,
    no_latdist,
    run,
    start,
    status,
    wait_for,
)

import latdist
from latdist.service import job
from latdist.service.cluster import roster, tasks

PROBLEM, ANSWER = latdist.tables(rows=[10, 62, 13, 11, 39], cols=[65, 25, 45]), 239382173
SMALL = {"method": "ring", "chunks": 20}


@pytest.fixture
def cluster(tmp_path):
    """Its scheduler has no latdist."""
    with (
        Cluster(tmp_path, scheduler_environment=no_latdist(tmp_path)) as cluster,
        Client(cluster.address, set_as_default=False) as cluster.client,
    ):
        yield cluster


def join(cluster, *arguments, **environment):
    before = set(cluster.client.nthreads())
    cluster.add_worker(*arguments, **environment)
    return wait_for(lambda: set(cluster.client.nthreads()) - before).pop()


def executing(client):
    return sum(client.run(lambda dask_worker: len(dask_worker.active_threads)).values())


@pytest.mark.parametrize("to_the_end", [False, pytest.param(True, marks=pytest.mark.long)])
def test_a_plan_of_50_mb_goes_once_to_each_worker_even_a_late_one(to_the_end, cluster, monkeypatch):
    problem = latdist.tables(rows=[220, 215, 193, 164, 100], cols=[208, 286, 171, 227])
    if to_the_end:
        problem = latdist.tables(rows=[320, 315, 143, 94], cols=[158, 416, 111, 187])
    plan = replace(plan_of(problem, method="ring"), requested=os.urandom(45_000_000).hex())
    monkeypatch.setattr(job, "plan_for", lambda *_: plan)
    monkeypatch.setattr(
        "latdist.service.folders.checkpoints.Checkpoints._open_state_folder", lambda *_, **__: None
    )
    sent, ask = [], cluster.client.run

    def counting(function, *given, **options):
        if len(given) > 1 and given[1].get("function") == tasks.hold.__name__:
            sent.append((*options["workers"], len(given[1]["arguments"][1]) // 50_000_000))
        return ask(function, *given, **options)

    monkeypatch.setattr(cluster.client, "run", counting)
    early = join(cluster)
    running = latdist.submit(problem, client=cluster.client)
    wait_for(lambda: running.progress().done)
    late = join(cluster)
    wait_for(lambda: len(sent) > 1 and executing(cluster.client) > 1)
    if to_the_end:
        assert running.result(600) == latdist.count(problem, workers=0)
    running.cancel()
    assert sent == [(early, 1), (late, 1)]


def test_unfit_workers_are_named_and_can_neither_steal_nor_end_a_job(
    cluster, tmp_path, caplog, monkeypatch
):
    monkeypatch.setattr(roster, "PATIENCE_SECONDS", 1.0)
    monkeypatch.setattr("latdist.service.cluster.executor._MOST_FAILURES", 1)
    other = join(cluster, **another_latdist(tmp_path))
    with pytest.raises(latdist.RunError, match=f"worker {other} has latdist"):
        latdist.count(PROBLEM, client=cluster.client, **SMALL)
    cluster.kill_worker()
    join(cluster)
    problem = latdist.tables(rows=[170, 165, 73, 54], cols=[88, 216, 61, 97])
    running = latdist.submit(problem, client=cluster.client, method="ring", chunks=100)
    wait_for(lambda: running.progress().done)
    cluster.add_worker(PYTHONPATH=str(tmp_path / "other"))
    bare = join(cluster, **no_latdist(tmp_path))
    assert running.result(120) == latdist.count(problem, workers=0)
    cluster.client.wait_for_workers(3)
    assert latdist.count(PROBLEM, client=cluster.client, **SMALL) == ANSWER
    assert "has no latdist" in caplog.text and bare in caplog.text
    assert len(cluster.client.nthreads()) == 3


def test_nothing_of_ours_travels_as_bytecode_or_by_name():
    import pickletools

    import cloudpickle

    from latdist.service.cluster.calls import PROBE, call

    for arguments in (PROBE, call(tasks.sum_chunk, "job", "[0, 1]", None)):
        codes = [code.name for code, *_ in pickletools.genops(cloudpickle.dumps(arguments))]
        assert not {"GLOBAL", "STACK_GLOBAL", "REDUCE"} & set(codes)


def test_a_small_worker_with_a_cold_cache_counts_and_refuses_what_it_cannot_hold(
    cluster, tmp_path, monkeypatch
):
    monkeypatch.setattr(roster, "PATIENCE_SECONDS", 1.0)
    join(cluster, "--memory-limit", "300MB", LATDIST_CACHE_DIR=str(tmp_path / "cold"))
    assert latdist.count(PROBLEM, client=cluster.client, method="halving") == ANSWER
    assert cluster.client.run(lambda: "numba" in sys.modules).popitem()[1] is False
    assert latdist.plan(PROBLEM, client=cluster.client, method="sparse").memory == 25_000_000

    planned = start(*LONG_SWEEP, "--workers", 0, "--checkpoint", tmp_path / "job")
    wait_for((tmp_path / "job" / "job.copy.json").exists)
    kill_tree(planned)
    resumed = run("resume", tmp_path / "job", "--scheduler", cluster.address)
    assert resumed.returncode == 1 and "has room for 25 MB of table" in resumed.stderr


def test_threads_that_join_later_share_the_memory_and_a_cancel_frees_them(cluster, tmp_path):
    need = int(json.loads(run(*LONG_SWEEP, "--dry-run", "--json").stdout)["plan"]["memory"])
    options = ["--scheduler", cluster.address, "--memory", need * 3 // 2]
    for stop in (signal.SIGINT, signal.SIGKILL):
        process = start(*LONG_SWEEP, *options, "--checkpoint", tmp_path / "job")
        try:
            wait_for((tmp_path / "job" / "job.copy.json").exists)
            cluster.workers or join(cluster, "--nthreads", 3)
            wait_for(lambda: status(tmp_path / "job").get("fraction"))
            held = "[len(g.running) for g in __import__('sys').modules[name]._guests.values()]"
            assert cluster.client.run(eval, held, {"name": tasks.__name__}).popitem()[1][-1] == 1
            assert status(tmp_path / "job")["done"] == "0"
            process.send_signal(stop)
            wait_for(lambda: not executing(cluster.client), seconds=8)
        finally:
            kill_tree(process)


def test_a_paused_worker_is_reported_and_its_chunks_go_elsewhere(cluster, caplog, monkeypatch):
    monkeypatch.setattr(roster, "PAUSE_SECONDS", 2.0)
    paused = join(cluster, "--memory-limit", "50MB")
    with pytest.raises(latdist.RunError, match=f"paused worker {paused}.*limit of 50 MB"):
        latdist.count(PROBLEM, client=cluster.client, **SMALL)
    join(cluster)
    assert latdist.count(PROBLEM, client=cluster.client, **SMALL) == ANSWER


def test_a_cluster_that_is_busy_with_other_work_is_reported(cluster, caplog, monkeypatch):
    monkeypatch.setattr(roster, "STALL_SECONDS", 1.0)
    join(cluster)
    other = cluster.client.submit(time.sleep, 5)
    wait_for(lambda: executing(cluster.client))
    assert latdist.count(PROBLEM, client=cluster.client, **SMALL) == ANSWER
    assert other.done() and "busy with other tasks" in caplog.text


def test_an_asynchronous_client_is_refused_and_a_late_address_is_used(cluster, monkeypatch):
    async def attempt():
        async with Client(cluster.address, asynchronous=True, set_as_default=False) as client:
            with pytest.raises(latdist.InputError, match="asynchronous"):
                latdist.count(PROBLEM, client=client)
            with pytest.raises(latdist.InputError, match="asynchronous"):
                await asyncio.to_thread(latdist.count, PROBLEM, client=client)

    asyncio.run(attempt())
    join(cluster)
    monkeypatch.setenv("DASK_SCHEDULER_ADDRESS", cluster.address)  # Dask is imported already
    assert latdist.count(PROBLEM, **SMALL) == ANSWER
    assert cluster.client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks) >= 20


def test_a_missing_tls_file_is_named(tmp_path):
    prefix = "DASK_DISTRIBUTED__COMM__"
    settings = {f"{prefix}REQUIRE_ENCRYPTION": "True", f"{prefix}TLS__CA_FILE": "gone.pem"}
    settings |= {f"{prefix}TLS__{role}__CERT": "gone.pem" for role in ("CLIENT", "SCHEDULER")}
    for place in (["--workers", 1], ["--scheduler", "tls://127.0.0.1:1"]):
        result = run(*SLOW_JOB, *place, env=os.environ | settings)
        assert result.returncode == 2 and "cannot read gone.pem" in result.stderr
        assert "Traceback" not in result.stderr


def test_local_workers_that_cannot_start_say_why(tmp_path):
    hook = "import sys\nif 'local_worker' in str(sys.orig_argv): sys.modules['distributed'] = None"
    (tmp_path / "sitecustomize.py").write_text(hook)
    result = run(*SLOW_JOB, "--workers", 1, env=os.environ | {"PYTHONPATH": str(tmp_path)})
    assert result.returncode == 1 and "fail to start: ModuleNotFoundError" in result.stderr


def test_the_dashboard_is_served_on_loopback():
    process = start(*ENDLESS_JOB, "--workers", 1, "--dashboard")
    try:
        link = next(line for line in process.stderr if "dashboard is at" in line).split()[-1]
        assert link.startswith("http://127.0.0.1:")
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        assert b"Dask Diagnostic UI" in opener.open(link, timeout=60).read()
    finally:
        kill_tree(process)


def test_the_kubernetes_runner_resumes_a_crash_but_not_bad_input_or_a_cancel(tmp_path, write):
    *_, manifest = yaml.safe_load_all(
        (Path(__file__).parents[2] / "deploy/kubernetes.yaml").read_text()
    )
    (container,) = manifest["spec"]["job"]["spec"]["containers"]
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    }

    def runner(problem):
        command = [*container["command"], container["args"][0], write(problem), tmp_path / "job"]
        return subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True)

    refused = runner("{")
    assert refused.communicate(timeout=30)[1].count("\n") == 1 and refused.returncode == 2
    rows = [[int(cell // 7 == i) for cell in range(49)] for i in range(7)]
    columns = [[int(cell % 7 == i) for cell in range(49)] for i in range(7)]
    process = runner(json.dumps({"A": rows + columns, "y": [10**6] * 14}))
    try:
        wait_for(lambda: status(tmp_path / "job")["state"] == "running")
        (first,) = psutil.Process(process.pid).children()
        first.kill()
        wait_for(lambda: has_records(tmp_path / "job"))
        run("cancel", tmp_path / "job")
        assert process.wait(30) == 1 and status(tmp_path / "job")["state"] == "cancelled"
    finally:
        kill_tree(process)
