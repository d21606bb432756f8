"""Sums over the points on the command line, and as jobs."""

import json
import os
import pty
import time
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import pytest
from processes import run, start, status

import latdist
from latdist.cli.histogram import bars
from latdist.questions.sums import cells, forms, native
from latdist.service.folders import checkpoints
from latdist.service.job import Job
from latdist.service.pace import Pace
from latdist.support.pacing import Stopped

EXAMPLES = Path(__file__).parents[2] / "examples"
PACKING, TRIANGLE = EXAMPLES / "packing.lp", '{"A": [[1, 1]], "y": [3], "relations": "<="}'


@pytest.mark.parametrize(
    ("arguments", "text", "fields"),
    [
        (
            ["count", "--by", "x1/2"],
            "0 4\n1/2 3\n1 2\n3/2 1",
            {"distribution": [["0", "4"], ["1/2", "3"], ["1", "2"], ["3/2", "1"]]},
        ),
        (["count", "--mean"], '["1", "1"]', {"means": ["1", "1"]}),
        (["count", "--sum", "-x1*x2/2"], "-5/2", {"sum": "-5/2"}),
        (["count", "--project", "x2"], "4", {"count": "4"}),
        (["count", "--interior"], "1", {"count": "1"}),
        (
            ["ehrhart", "--sum", "x1", "--values", "1..2"],
            "1 10\n2 56",
            {"values": {"1": "10", "2": "56"}},
        ),
        (
            ["ehrhart", "--sum", "x1"],
            "S(t) = t + 9/2 t^2 + 9/2 t^3",
            {"coefficients": [["0", "1", "9/2", "9/2"]]},
        ),
        (["integrate", "-x1"], "-9/2", {"integral": "-9/2"}),
    ],
)
def test_each_question_as_text_as_json_and_from_its_folder(
    arguments, text, fields, write, tmp_path
):
    command = [arguments[0], write(TRIANGLE), *arguments[1:], "--checkpoint", tmp_path / "job"]
    assert f"\n{text}\n" in f"\n{run(*command).stdout}"
    assert json.loads(run(*command, "--json").stdout).items() >= fields.items()
    assert json.loads(json.dumps(status(tmp_path / "job"))).items() >= fields.items()


def test_a_models_best_points():
    result = run("count", PACKING, "--optimal", "--json")
    assert json.loads(result.stdout).items() >= {"count": "1", "optimum": "37"}.items()
    assert "maximum is 37" in result.stderr and "ignored" not in result.stderr
    best = {"tent": 0, "tarp": 1, "water": 3, "food": 7}
    assert json.loads(run("count", PACKING, "--optimal", "--list").stdout) == best
    listed = run("count", PACKING, "--project", "tarp,tent", "--list").stdout.splitlines()
    assert sorted(listed) == ['{"tarp": 0, "tent": 1}', '{"tarp": 1, "tent": 0}']


def test_means_are_laid_out_as_a_point_is():
    table = run("tables", "--rows", "2,1", "--cols", "1,2", "--mean").stdout
    assert json.loads(table) == [["1/2", "3/2"], ["1/2", "1/2"]]
    path = latdist.matchings([("a", "b"), ("b", "c")], all=True)
    assert latdist.means(path) == ((("a", "b"), Fraction(1, 3)), (("b", "c"), Fraction(1, 3)))
    assert latdist.means(latdist.read(PACKING))["tent"] == Fraction(
        sum(x["tent"] for x in latdist.points(latdist.read(PACKING))), 86
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--by", "total", "--mean"], "--by does not go with --mean"),
        (["--sum", "tent", "--project", "tent"], "--sum does not go with --project"),
        (["--mean", "--list"], "--mean does not go with --list"),
        (["--project", "tent", "--sample", 1], "--project does not go with --sample"),
        (["--by", "tent * food"], "linear form"),
        (["--project", "tent,fod"], "near ones are 'food'"),
    ],
)
def test_what_means_nothing_is_refused_by_name(arguments, message):
    result = run("count", PACKING, *arguments)
    assert (result.returncode, result.stdout) == (2, "") and message in result.stderr


def test_a_terminal_gets_a_histogram():
    reader, terminal = pty.openpty()
    process = start(
        "matchings", EXAMPLES / "petersen.txt", "--all", "--by", "total", stderr=terminal
    )
    os.close(terminal)
    shown = b""
    with suppress(OSError):
        while piece := os.read(reader, 4096):
            shown += piece
    assert process.communicate()[0] == "0 1\n1 15\n2 75\n3 145\n4 90\n5 6\n"
    assert f"3  43.7% {'█' * 50}" in shown.decode()


def test_bars_for_many_values_and_huge_counts():
    lines = list(bars({Fraction(k, 2): 10**400 for k in range(100)}))
    assert len(lines) == 20 and lines[1].split()[:2] == ["5/2", "5.0%"]


@pytest.fixture
def short_rounds(monkeypatch):
    monkeypatch.setattr(cells, "ROUND", 4)
    monkeypatch.setattr(forms, "_MOST_BITS", -1)
    monkeypatch.setattr(native, "_member", lambda *_: None)


@pytest.mark.usefixtures("short_rounds")
@pytest.mark.parametrize("workers", [0, 2])
def test_a_job_of_many_rounds_resumes_in_any_of_them(workers, tmp_path, monkeypatch):
    problem, rounds, summing = latdist.read(PACKING), [], Job._sum
    values = [x["water"] - 3 * x["food"] for x in latdist.points(problem)]

    def stopping(job, plan, *rest, **more):
        rounds.append(plan)
        if len(rounds) % 5 == 0:
            raise latdist.Cancelled("stopped")
        return summing(job, plan, *rest, **more)

    monkeypatch.setattr(Job, "_sum", stopping)
    found, options = None, {"checkpoint": tmp_path / "job", "workers": workers}
    while found is None:
        with suppress(latdist.Cancelled):
            found = latdist.distribution(problem, "water - 3 food", **options)
    assert found == {value: values.count(value) for value in values} and len(rounds) > 5


@pytest.mark.usefixtures("short_rounds")
def test_short_rounds_that_add_up_get_a_folder_and_stop_while_planning(monkeypatch):
    problem, replans, planned_again = latdist.read(PACKING), [], Pace.planned_again
    values = [x["water"] - 3 * x["food"] for x in latdist.points(problem)]

    def slow_then_stopped(pace, plan, **learnt):
        replans.append(plan)
        if len(replans) == 1:
            monkeypatch.setattr(checkpoints, "LONG_SECONDS", 0.5)
            time.sleep(0.5)
        elif len(replans) == 2:
            raise Stopped
        return planned_again(pace, plan, **learnt)

    monkeypatch.setattr(Pace, "planned_again", slow_then_stopped)
    with pytest.raises(latdist.Cancelled, match="latdist resume") as stop:
        latdist.distribution(problem, "water - 3 food")
    folder = str(stop.value).split()[-1]
    assert "cancelled at 0% of a round" in run("cancel", folder).stderr
    assert "more may follow" in run("status", folder).stdout
    resumed = run("resume", folder).stdout
    assert resumed == "".join(f"{v} {values.count(v)}\n" for v in sorted(set(values)))


@pytest.mark.parametrize(
    "option",
    [
        ["--by", "total"],
        ["--mean"],
        ["--optimal", "--mean"],
        ["--sum", "food^2"],
        ["--project", "food"],
    ],
)
def test_workers_give_the_same_answers_and_verify_them(option):
    here = run("count", PACKING, *option)
    there = run("count", PACKING, *option, "--workers", 2, "--verify")
    assert (there.returncode, there.stdout) == (0, here.stdout) and here.stdout
