import json
import os
import pty
import re
import shlex
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import gmpy2
import pytest
from processes import ENDLESS_JOB, kill_tree, run, start

ROOT = Path(__file__).parents[2]
PAPER = ROOT / "examples" / "paper.json"
EXAMPLES = re.findall(
    r"\| `latdist (.*?)` \| (\d+) \|", (ROOT / "examples" / "README.md").read_text(encoding="utf-8")
)


@pytest.mark.parametrize(("command", "answer"), EXAMPLES)
def test_the_examples_give_the_answers_they_state(command, answer):
    result = run(*shlex.split(command), cwd=ROOT)
    assert (result.returncode, result.stdout) == (0, f"{answer}\n")


def test_json_output_has_the_group_ring_sum():
    result = run(
        "count",
        "-",
        "--method",
        "ring",
        "--stable-set",
        "none",
        "--modulus",
        8,
        "--json",
        input='{"A": [[1, 2], [2, 1]], "y": [7, 5]}',
    )
    fields = json.loads(result.stdout)
    assert (fields["count"], fields["method"], fields["group_ring_sum"][:3]) == (
        "1",
        "ring",
        ["13/8", "3/8", "5/8"],
    )
    assert fields["seconds"] >= 0 and fields["plan"]["modulus"] == 8


def test_k_way_and_binary_tables():
    assert run("tables", "--margin", "1,1", "--margin", "1,1", "--margin", "1,1").stdout == "4\n"
    assert run("tables", "--rows", "2,2,2", "--cols", "2,2,2", "--binary").stdout == "6\n"
    unequal = run("tables", "--rows", "2,2", "--cols", "2,3")
    assert (unequal.returncode, unequal.stdout) == (0, "0\n") and "totals differ" in unequal.stderr


@pytest.mark.parametrize("method", ["auto", "ring", "modular"])
def test_an_answer_of_more_than_4300_digits_is_printed_and_stored_in_full(method, write, tmp_path):
    path = write(json.dumps({"A": [[1, 1]], "y": [500], "weights": [10**10, 10**10]}))
    expected = (501 * gmpy2.mpz(10) ** 5000).digits()
    assert (
        run("count", path, "--method", method, "--checkpoint", tmp_path / "job").stdout
        == expected + "\n"
    )
    assert json.loads(run("status", tmp_path / "job", "--json").stdout)["count"] == expected


@pytest.mark.parametrize(
    "arguments",
    [
        ["count", "no such file"],
        ["count", ROOT],
        ["count", PAPER, "--methd", "ring"],
        ["count", PAPER, "--memory", "much"],
        ["count", PAPER, "--stable-set", "0"],
        ["count", PAPER, "--checkpoint", PAPER],
        ["count", PAPER, "--scheduler", "nonsense://127.0.0.1:1"],
        ["tables", "--rows", "1,2.5", "--cols", "1,2"],
        ["tables", "--rows", "1,2"],
        ["matchings", ROOT / "examples" / "petersen.txt", "--b", "1.5"],
        ["ehrhart", PAPER, "--values", "5..2"],
        ["ehrhart", PAPER, "--values", "0..999999999999999999999"],
        ["status", ROOT / "examples"],
    ],
    ids=lambda arguments: " ".join(map(str, arguments))[-30:],
)
def test_bad_input_gets_one_line_and_status_2(arguments):
    result = run(*arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert re.fullmatch(r"latdist: [^\n]+\n", result.stderr)


def test_a_batch_prints_a_line_for_each_file_and_survives_a_bad_one(write, tmp_path):
    files = [PAPER, write("{", "bad.json"), ROOT / "examples" / "triangle.ine"]
    result = run("count", *files, "--workers", 1, "--checkpoint", tmp_path / "batch")
    assert result.stdout.splitlines() == [
        f"{file}\t{text}" for file, text in zip(files, ["3", "error", "27"])
    ]
    assert result.returncode == 2 and "bad.json, line 1" in result.stderr
    states = run("status", tmp_path / "batch", "--json").stdout.splitlines()
    assert [json.loads(line)["count"] for line in states] == ["3", "27"]


def test_ehrhart_as_text_json_and_b_file():
    birkhoff = subprocess.check_output(
        [sys.executable, ROOT / "examples" / "birkhoff.py", "3"], text=True
    )
    assert (
        "L(t) = 1 + 9/4 t + 15/8 t^2 + 3/4 t^3 + 1/8 t^4"
        in run("ehrhart", "-", input=birkhoff).stdout
    )
    fields = json.loads(run("ehrhart", "-", "--json", input=birkhoff).stdout)
    assert (fields["period"], fields["h_star"], fields["normalized_volume"]) == (
        1,
        ["1", "1", "1"],
        "3",
    )
    assert (
        run("ehrhart", "-", "--values", "0..3", input=birkhoff).stdout == "0 1\n1 6\n2 21\n3 55\n"
    )


def test_a_dry_run_leaves_no_folder(tmp_path):
    fields = json.loads(
        run(*ENDLESS_JOB, "--dry-run", "--json", "--checkpoint", tmp_path / "job").stdout
    )
    assert (
        "count" not in fields
        and fields["estimated_seconds"] > 3600
        and not list(tmp_path.iterdir())
    )


def test_a_job_of_years_says_so_before_it_starts():
    process = start(*ENDLESS_JOB, "--workers", 0)
    try:
        assert re.search(
            r"about [\d,.]+ years", process.stderr.readline() + process.stderr.readline()
        )
    finally:
        kill_tree(process)


def test_a_terminal_gets_a_progress_bar_with_the_time_left():
    screen, terminal = pty.openpty()
    process = start(
        *ENDLESS_JOB, "--workers", 0, stderr=terminal, env=os.environ | {"TERM": "xterm"}
    )
    os.close(terminal)
    shown = b""
    try:
        while b" left" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        with suppress(OSError):
            while os.read(screen, 4096):
                pass
        assert b"counting" in shown and process.wait(15) == 130
    finally:
        kill_tree(process)
        os.close(screen)


@pytest.mark.parametrize("files", [1, 2])
def test_an_internal_error_is_one_line_that_calls_it_our_bug(files, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import latdist.questions.answers as a; a.plan_count = lambda *_: 1 // 0"
    )
    (tmp_path / "p.json").write_text('{"A": [[1, 1]], "y": [2]}')
    job, environment = ["count", *["p.json"] * files], os.environ | {"PYTHONPATH": str(tmp_path)}
    result = run(*job, cwd=tmp_path, env=environment)
    lines = result.stderr.splitlines()
    assert result.returncode == 1 and len(lines) == files
    assert "a bug in latdist" in lines[0] and "LATDIST_TRACEBACK=1" in lines[0]
    result = run(*job, cwd=tmp_path, env=environment | {"LATDIST_TRACEBACK": "1"})
    assert "Traceback" in result.stderr and "ZeroDivisionError" in result.stderr
