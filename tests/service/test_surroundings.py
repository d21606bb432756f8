"""Odd machines and settings."""

import errno
import fcntl
import json
import os
import pwd
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from processes import ENDLESS_JOB, Cluster, kill_tree, run, start, wait_for

import latdist
from latdist.jit import loader
from latdist.service import resources
from latdist.service.folders import checkpoints, folder_commands
from latdist.support import folders, scratch
from latdist.support.pacing import Pacer

PROBLEM, ANSWER = latdist.tables(rows=[10, 62, 13, 11, 39], cols=[65, 25, 45]), 239382173
POINTS = "methods.fourier.kernels.points:successors"


def test_a_file_system_without_locks_is_refused_and_a_dead_job_looks_stopped(tmp_path, monkeypatch):
    folder = shutil.copytree(Path(__file__).parents[1] / "fixtures/format-1/ring", tmp_path / "old")
    (folder / "lock").touch()
    (folder / "progress.json").write_text('{"state": "running"}')

    def no_locks(*_):
        raise OSError(errno.ENOSYS, os.strerror(errno.ENOSYS))

    monkeypatch.setattr(fcntl, "flock", no_locks)
    with pytest.raises(latdist.InputError, match="has no locks"):
        latdist.count(PROBLEM, checkpoint=tmp_path / "new")
    assert folder_commands.status(folder).progress.state == "running"
    os.utime(folder / "progress.json", (0, 0))
    assert folder_commands.status(folder).progress.state == "stopped"


def test_no_home_directory(monkeypatch, caplog, tmp_path):
    def nobody(_):
        raise KeyError

    for name in (
        "HOME",
        "LATDIST_STATE_DIR",
        "LATDIST_CACHE_DIR",
        "XDG_CACHE_HOME",
        "XDG_STATE_HOME",
    ):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(pwd, "getpwuid", nobody)
    monkeypatch.setattr(checkpoints, "LONG_SECONDS", 0)
    monkeypatch.chdir(tmp_path)
    assert loader.Kernel(POINTS)._signature == "IiiI"
    assert latdist.count([[1, 1, 3], [1, 1, 1]], [5, 3]) == 3
    assert "no home directory" in caplog.text and not list(tmp_path.iterdir())


def test_numbas_settings_do_not_reach_the_kernels(monkeypatch):
    plain = loader._compile(POINTS)
    for name, value in {"DISABLE_JIT": "1", "OPT": "0", "DEBUGINFO": "1"}.items():
        monkeypatch.setenv(f"NUMBA_{name}", value)
    assert loader._compile(POINTS) == plain


def test_a_full_cache_disk_leaves_no_file(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setenv("LATDIST_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(loader, "_compile", lambda name: b"code")
    monkeypatch.setattr(os, "replace", full)
    assert loader._cached(POINTS) == b"code" and not list(tmp_path.iterdir())


def test_executable_memory_denied():
    script = """
import ctypes, sys, latdist
if ctypes.CDLL(None).prctl(65, 1, 0, 0, 0):  # PR_SET_MDWE
    sys.exit(77)
try:
    latdist.count([[1, 2, 3, 4], [4, 1, 1, 2]], [10**9, 10**9], method="halving")
except latdist.RunError as error:
    print(error)
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    if result.returncode == 77:
        pytest.skip("this kernel cannot deny it")
    assert result.returncode == 0 and "denies executable memory" in result.stdout


def test_a_file_that_a_reader_holds_open_is_replaced_once_it_lets_go(tmp_path, monkeypatch):
    refusals, replace = [PermissionError()] * 3, os.replace

    def as_on_windows(source, target):
        if refusals:
            raise refusals.pop()
        replace(source, target)

    monkeypatch.setattr(os, "replace", as_on_windows)
    folders.write_atomically(tmp_path / "file", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"new"]


@pytest.mark.parametrize(
    ("own", "files", "cores", "memory"),
    [
        ("0::/a/b", {"a/cpu.max": "250000 100000", "a/b/cpu.max": "max 100000"}, 3, None),
        ("0::/a", {"a/memory.max": "max", "a/memory.high": "5000"}, 64, 5000),
        (
            "4:cpu,cpuacct:/a\n3:memory:/a",
            {
                "cpu,cpuacct/a/cpu.cfs_quota_us": "100000",
                "cpu,cpuacct/a/cpu.cfs_period_us": "25000",
                "cpu/cpu.cfs_quota_us": "-1",
                "cpu/cpu.cfs_period_us": "100000",
                "memory/a/memory.limit_in_bytes": "7000",
            },
            4,
            7000,
        ),
    ],
)
def test_control_groups_of_both_versions(own, files, cores, memory, tmp_path, monkeypatch):
    for name, content in (files | {"own": own}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content + "\n")
    monkeypatch.setattr(resources, "_CGROUP", tmp_path)
    monkeypatch.setattr(resources, "_OWN_CGROUPS", tmp_path / "own")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64))
    assert resources.cores() == cores
    assert resources.free_memory() == memory if memory else resources.free_memory() > 10**6


def test_a_resumed_plan_is_compared_with_this_machines_memory(tmp_path, monkeypatch):
    problem = latdist.tables(rows=[6 * 10**60] * 4, cols=[4 * 10**60] * 6)
    job = latdist.submit(problem, method="halving", workers=0, checkpoint=tmp_path / "job")
    wait_for(lambda: job.progress().state == "running")
    job.cancel()
    monkeypatch.setattr(resources, "free_memory", lambda: 10**6)
    with pytest.raises(latdist.RunError, match="but this machine has 1 MB free"):
        latdist.count(problem, checkpoint=tmp_path / "job")


def test_jobs_lists_our_own_folders_and_removes_only_finished_ones(monkeypatch):
    assert run("jobs").stdout == ""
    monkeypatch.setattr(checkpoints, "LONG_SECONDS", 0)
    assert latdist.count(PROBLEM) == ANSWER
    process = start(*ENDLESS_JOB, "--workers", 0)
    try:
        wait_for(lambda: run("jobs").stdout.count("\n") == 2)
        finished, running = map(json.loads, run("jobs", "--json").stdout.splitlines())
        assert (finished["state"], running["state"]) == ("finished", "running")
        assert finished["age_seconds"] >= running["age_seconds"]
        assert str(ANSWER) in run("jobs", "--remove-finished").stdout
        assert not Path(finished["folder"]).exists() and Path(running["folder"]).exists()
    finally:
        kill_tree(process)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_forked_child_can_use_a_cluster_after_its_parent_has():
    script = """
import os, signal, latdist
table = latdist.tables(rows=[9, 8, 7], cols=[10, 8, 6])
print(latdist.count(table, workers=1), flush=True)
if not (child := os.fork()):
    signal.alarm(60)
    print(latdist.count(table, workers=1), flush=True)
    os._exit(0)
os.waitpid(child, 0)
"""
    first, second = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert first == second


def test_states_spill_to_the_first_folder_that_is_not_memory(tmp_path, monkeypatch):
    own, temporary = (str(tmp_path / name) for name in ("own", "temporary"))
    os.mkdir(own), os.mkdir(temporary)
    kinds = {own: "ext4", temporary: "ext4"}
    monkeypatch.setattr("tempfile.tempdir", temporary)
    monkeypatch.setattr(scratch, "file_system", lambda folder: kinds.get(folder, "tmpfs"))
    with Pacer(scratch=own):
        for folder in (own, temporary):
            assert scratch.spill_folder() == folder and scratch.free_disk() > 0
            del kinds[folder]
        assert scratch.spill_folder() is None and scratch.free_disk() == 0


@pytest.mark.skipif(not os.path.ismount("/dev/shm"), reason="there is no tmpfs to try")
def test_a_real_tmpfs_is_passed_over(monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", "/dev/shm")
    assert scratch.file_system("/dev/shm") == "tmpfs" and scratch.spill_folder() != "/dev/shm"


@pytest.mark.skipif(sys.platform != "linux", reason="it finds nameless files through /proc")
def test_a_worker_spills_into_its_local_directory(tmp_path):
    def spills(worker):
        with suppress(OSError):
            files = map(os.readlink, Path(f"/proc/{worker.pid}/fd").iterdir())
            return any(f.startswith(str(tmp_path)) and f.endswith("(deleted)") for f in files)

    if scratch.file_system(str(tmp_path)) == "tmpfs":
        pytest.skip("the test's own folder is memory")
    rows = ",".join(map(str, range(1, 24)))
    job = ["tables", "--rows", rows, "--cols", rows, "--method", "histogram", "--memory", "1MB"]
    with Cluster(tmp_path) as cluster:
        worker = cluster.add_worker()
        process = start(*job, "--scheduler", cluster.address)
        try:
            assert wait_for(lambda: spills(worker))
        finally:
            kill_tree(process)
