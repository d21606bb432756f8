import errno
import json
import operator
import os
import re
import resource
import shlex
import shutil
import signal
from functools import reduce
from pathlib import Path

import psutil
import pytest
from processes import (
    ENDLESS_JOB,
    SLOW_ANSWER,
    SLOW_JOB,
    has_records,
    is_gone,
    kill_tree,
    run,
    start,
    status,
    wait_for,
)

import latdist
from latdist.questions import answers
from latdist.service.execution import coordinator
from latdist.service.folders import folder as job_folder
from latdist.service.folders import folder_commands, records
from latdist.service.folders.folder import JobFolder

FIXTURES = Path(__file__).parents[1] / "fixtures"
PROBLEM, ANSWER = latdist.tables(rows=[10, 62, 13, 11, 39], cols=[65, 25, 45]), 239382173


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def finished(tmp_path, monkeypatch):
    """A folder with a record for each of ten chunks."""
    monkeypatch.setattr(coordinator, "RECORD_SECONDS", 0)
    assert latdist.count(PROBLEM, method="ring", chunks=10, checkpoint=tmp_path / "job") == ANSWER
    return tmp_path / "job"


@pytest.mark.parametrize(
    "fixture", sorted(FIXTURES.glob("format-*/*/job.json")), ids=lambda path: path.parent.name
)
def test_half_finished_folders_of_every_format_resume(fixture, tmp_path):
    folder = shutil.copytree(fixture.parent, tmp_path / "job")
    before = status(folder)
    assert before["state"] == "stopped" and 0 < int(before["done"]) < int(before["total"])
    # Format 1's Ehrhart polynomials were printed without their series.
    answer, expected = (
        run("resume", folder, "--workers", 0).stdout,
        fixture.parent.with_suffix(".answer").read_text(),
    )
    assert expected in (answer, answer.partition("series =")[0])


def test_a_finished_folder_answers_without_planning_or_counting(finished, monkeypatch):
    monkeypatch.delattr(answers, "plan_count")
    monkeypatch.delattr(coordinator.Coordinator, "run")
    before = snapshot(finished)
    assert latdist.count(PROBLEM, checkpoint=finished, workers=3) == ANSWER
    assert snapshot(finished) == before


@pytest.mark.parametrize(
    "harm",
    [
        lambda data: data[:-20],
        lambda data: data.replace(b'"values":{"0":[["', b'"values":{"0":[["1', 1),
        lambda data: data + data.splitlines(keepends=True)[3],
        lambda data: data[:100] + bytes(300) + data[400:],
        lambda data: b"",
    ],
    ids=["torn", "altered", "repeated", "zeroed", "emptied"],
)
def test_damage_is_found_reported_and_recomputed(finished, harm, caplog):
    (log,) = finished.glob("records/*.log")
    log.write_bytes(harm(log.read_bytes()))
    assert latdist.count(PROBLEM, checkpoint=finished) == ANSWER
    assert "damaged record" in caplog.text
    caplog.clear()
    assert latdist.count(PROBLEM, checkpoint=finished) == ANSWER
    assert not caplog.text


def test_another_jobs_records_are_not_believed(finished, tmp_path, caplog):
    other = latdist.tables(rows=[11, 61, 13, 11, 39], cols=[65, 25, 45])
    expected = latdist.count(other, method="ring", checkpoint=tmp_path / "other")
    shutil.copytree(finished / "records", tmp_path / "other" / "records", dirs_exist_ok=True)
    assert latdist.count(other, checkpoint=tmp_path / "other") == expected != ANSWER


def test_a_damaged_manifest_is_restored_from_its_copy(finished):
    shutil.rmtree(finished / "records")
    manifest, good = finished / "job.json", (finished / "job.json").read_bytes()
    manifest.write_bytes(good.replace(b"62", b"63"))
    assert latdist.count(PROBLEM, checkpoint=finished) == ANSWER
    assert manifest.read_bytes() == good


def test_refusals_change_nothing(finished, write):
    def refused(problem, message, folder=finished, **options):
        before = snapshot(folder)
        with pytest.raises(latdist.InputError, match=message):
            latdist.count(problem, checkpoint=folder, **options)
        assert snapshot(folder) == before

    refused(latdist.tables(rows=[1], cols=[1]), "different problem")
    refused(PROBLEM, "planned with the ring method", method="halving")
    refused(PROBLEM, "not empty", folder=write("mine").parent)
    manifest = finished / "job.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"format": 99}))
    refused(PROBLEM, "format 99.*upgrade")


def test_the_folder_stays_small_however_many_records_it_gets(tmp_path, monkeypatch):
    monkeypatch.setattr(coordinator, "RECORD_SECONDS", 0)
    monkeypatch.setattr(records, "LINES_PER_FILE", 16)
    assert latdist.count(PROBLEM, method="ring", chunks=64, checkpoint=tmp_path) == ANSWER
    assert [len(path.read_bytes().splitlines()) for path in tmp_path.glob("records/*")] == [1] * 4
    assert folder_commands.status(tmp_path).answer.value == ANSWER


def test_a_failing_disk_stops_the_job_with_its_records_intact(tmp_path, monkeypatch):
    monkeypatch.setattr(coordinator, "RECORD_SECONDS", 0)
    allowed, fsync = iter(range(9)), os.fsync

    def fill_up(descriptor):
        if next(allowed, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        fsync(descriptor)

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fill_up)
        with pytest.raises(latdist.RunError, match=r"No space left.*latdist resume"):
            latdist.count(PROBLEM, method="ring", chunks=10, checkpoint=tmp_path)
    stopped = folder_commands.status(tmp_path)
    assert 0 < stopped.progress.done < stopped.progress.total and not stopped.damaged_records
    assert latdist.count(PROBLEM, checkpoint=tmp_path) == ANSWER


def test_a_disk_too_small_for_the_plan_leaves_a_usable_folder(tmp_path):
    job = ["tables", "--rows", "3,4", "--cols", "5,2", "--checkpoint", tmp_path / "job"]
    result = run(
        *job,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert result.returncode == 1 and re.fullmatch(r"latdist: cannot write .*\n", result.stderr)
    assert run(*job).stdout == "3\n"


def test_detach_status_second_coordinator_cancel_and_resume(tmp_path):
    folder = tmp_path / "my job; $(true)"
    assert (
        run(*ENDLESS_JOB, "--detach", "--workers", 1, "--checkpoint", folder).stdout
        == f"{folder}\n"
    )
    try:
        assert status(folder)["state"] == "running"
        second = run("resume", folder)
        assert second.returncode == 2 and "another latdist" in second.stderr
        wait_for(lambda: (now := status(folder))["seconds_left"] and int(now["done"]))
    finally:
        assert run("cancel", folder).returncode == 0
    cancelled = json.loads(run("status", folder, "--json").stdout)
    assert cancelled["state"] == "cancelled"
    assert shlex.split((folder / "log.txt").read_text().rpartition("run: ")[2]) == [
        "latdist",
        "resume",
        str(folder),
    ]
    run("resume", folder, "--detach", "--workers", 0)
    try:
        wait_for(lambda: int(status(folder)["done"]) > int(cancelled["done"]))
    finally:
        run("cancel", folder)


@pytest.mark.parametrize(
    ("stop", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)]
)
def test_a_signal_leaves_no_process_and_a_long_job_is_never_lost(stop, code, tmp_path):
    process = start(*ENDLESS_JOB, "--workers", 2)
    try:
        folder = Path(shlex.split(process.stderr.readline().rpartition("run: ")[2])[-1])
        wait_for(lambda: has_records(folder))
        children = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(stop)
        _, errors = process.communicate(timeout=15)
        wait_for(lambda: all(map(is_gone, children)), seconds=10)
    finally:
        kill_tree(process)
    assert (process.returncode, len(children)) == (code, 2) and "Traceback" not in errors
    assert folder.is_relative_to(tmp_path) and int(status(folder)["done"]) > 0
    assert not JobFolder(folder).is_running


def test_a_killed_job_resumes_elsewhere_on_other_workers(tmp_path):
    process = start(*SLOW_JOB, "--workers", 0, "--checkpoint", tmp_path / "here")
    wait_for(lambda: has_records(tmp_path / "here"))
    kill_tree(process)
    moved = shutil.move(tmp_path / "here", tmp_path / "there")
    assert run(*SLOW_JOB, "--workers", 2, "--checkpoint", moved).stdout.strip() == SLOW_ANSWER


def edited(name, tmp_path, path, value):
    """A folder with one value of its plan changed, and its digest made to fit."""
    folder = shutil.copytree(next(FIXTURES.glob(f"format-*/{name}")), tmp_path / "job")
    data = json.loads((folder / "job.json").read_text())
    *steps, last = path if path[0] == "counts" else ("parts", 0, *path)
    reduce(operator.getitem, steps, data["job"]["plan"])[last] = value
    data["sha256"] = job_folder._digest(data["job"])
    (folder / "job.json").write_text(json.dumps(data))
    return folder


@pytest.mark.parametrize(
    ("name", "path", "value"),
    [
        ("halving", ("system", "columns", 0, 0, 0, 1), -1),
        ("halving", ("system", "columns", 0, 0, 0, 0), 99),
        ("halving", ("system", "columns", 0, 0, 0, 1), 10**25),
        ("halving", ("system", "columns", 0, 1), 3),
        ("halving", ("system", "y", 0), -5),
        ("halving", ("primes", 0), 2**40),
        ("halving", ("primes",), [1125899906842597]),
        ("modular", ("kept",), 2),
        ("modular", ("classes", 0, 1), 3),
        ("modular", ("split",), 9),
        ("modular", ("engine",), "signs"),
        ("modular", ("primes", 0), 101),
        ("modular-symmetric", ("arc",), 99),
        ("modular-table", ("system", "y", 0), 2**60),
        ("ring", ("modulus",), 5),
        ("ring", ("coordinates",), 7),
        ("ring", ("twig",), 2),
        ("ring", ("unit_seconds",), float("nan")),
        ("sparse", ("slack", 0), -1),
        ("sparse", ("depth",), 9),
        ("sparse", ("system", "columns", 0, 1), None),
        ("sparse", ("counts", 0, 1), [[3, 1]]),
        ("sparse", ("counts", 0, 1), [[0, -1]]),
        ("ehrhart", ("counts",), []),
        ("cones", ("rows", 0), [1, 2]),
        ("cones", ("starts", 1, 0), 99),
        ("cones", ("direction", 0), 2**50),
        ("cones", ("order",), 31),
        ("cones", ("goal",), "series"),
        ("cones-split", ("cones", 0, 0), 2),
        ("cones-series", ("primes",), []),
        ("sparse-joined", ("joined",), 99),
        ("sparse-joined", ("doubt",), 0),
        ("histogram", ("histogram", 0, 0), 99),
        ("histogram", ("histogram", 1), []),
        ("branching-cover", ("system", "columns", 0, 0, 0, 1), 2),
        ("branching-cover", ("pieces",), 0),
        ("branching-lifted", ("cuts", 0, 0), 2**60),
        ("branching-lifted", ("cut",), 99),
    ],
    ids=str,
)
def test_an_invalid_plan_never_reaches_a_kernel(name, path, value, tmp_path):
    with pytest.raises(latdist.InputError, match="the plan is not valid"):
        folder_commands.status(edited(name, tmp_path, path, value))


@pytest.mark.parametrize(
    "payload",
    [
        b"[]",
        b'{"ranges":[[0,99999999]],"values":{"0":[["1",67]]},"seconds":1}',
        b'{"ranges":[[0,1]],"values":{"0":[["1",3]]},"seconds":1}',
        b'{"ranges":[[0,1]],"values":{},"seconds":1}',
    ],
)
def test_a_record_that_does_not_fit_the_plan_is_damage(payload, tmp_path):
    folder = JobFolder(shutil.copytree(FIXTURES / "format-1" / "ring", tmp_path / "job"))
    stored = folder.load()
    checksum = records.Records(folder.path, stored.digest, stored.manifest.plan)._checksum(payload)
    (folder.path / "records" / "000001.log").write_bytes(checksum + b" " + payload + b"\n")
    assert folder_commands.status(folder.path).damaged_records == 1
