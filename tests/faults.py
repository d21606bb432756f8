"""Count under random kills and damage, and insist on the right answer every time.

PYTHONPATH=benchmarks python tests/faults.py --rounds 50 --seed 1
"""

import argparse
import json
import random
import signal
import subprocess
import tempfile
import time
from collections import Counter
from contextlib import nullcontext, suppress
from functools import cache
from itertools import product
from pathlib import Path

import models
import problems
import psutil
from processes import (
    SLOW_ANSWER,
    SLOW_JOB,
    Cluster,
    another_latdist,
    kill_tree,
    run,
    start,
    wait_for,
)

FAULTS_PER_ROUND = 4
FAULTS = ["coordinator", "damage", "damage", "worker", "scheduler"]
CLUSTER_FAULTS = ["joining", "leaving", "freeze"]


def _line_sums(total):
    cells = list(product(range(3), repeat=3))
    lines = [(axis, rest) for axis in range(3) for rest in product(range(3), repeat=2)]
    A = [[int(cell[:axis] + cell[axis + 1 :] == rest) for cell in cells] for axis, rest in lines]
    return {"A": A, "y": [total] * len(A)}


def _margin(values, scale=1):
    return ",".join(str(value * scale) for value in values)


JOBS = {
    "ring": SLOW_JOB,
    "modular": ["tables", "--rows", _margin([31] * 9), "--cols", _margin([31] * 9), "--verify"],
    "halving": [
        "tables",
        "--rows",
        _margin([3, 5, 7, 9], 7**12),
        "--cols",
        _margin([2, 4, 5, 6, 7], 7**12),
        "--method",
        "halving",
    ],
    "cones": ["tables", "--rows", "302,597,700,417,582", "--cols", "810,689,470,430,100,50,49"],
    "large plan": ["ehrhart", "coins.json", "--values", "0..2500", "--method", "halving"],
    "sparse": ["count", "cube.json", "--method", "sparse"],
    "histogram": ["graphs", "--degrees", _margin([14, 10, 8, 6, 5, 4, 3, 3, 2, 1] * 3 + [2])],
    "shared sweep": ["count", "grid.json", "--method", "sparse"],
    "shared meeting": ["count", "subsets.json", "--method", "sparse"],
    "search": ["count", "covers.opb", "--method", "branching"],
    "branching": ["matchings", "skolem.txt", "--method", "branching"],
}


def _prepare(folder):
    (folder / "covers.opb").write_text(models.random_clauses("", 66, 66, 5, (1,)).content)
    coins = [1, 2, 5, 10, 20, 25, 50, 100, 200, 500, 1000, 2000]
    (folder / "coins.json").write_text(json.dumps({"A": [coins], "y": [1]}))
    pairs = [f"n{k} {at} {at + k}" for k in range(1, 14) for at in range(26 - k)]
    (folder / "skolem.txt").write_text("\n".join(pairs))
    (folder / "cube.json").write_text(json.dumps(_line_sums(17)))
    (folder / "grid.json").write_text(problems.independent_sets(25).content)
    (folder / "subsets.json").write_text(problems.subsets(48).content)


@cache
def undisturbed_answer(name):
    if JOBS[name] is SLOW_JOB:
        return f"{SLOW_ANSWER}\n"
    with tempfile.TemporaryDirectory() as folder:
        _prepare(Path(folder))
        result = run(*JOBS[name], "--workers", 0, "--checkpoint", "job", cwd=folder)
    assert result.returncode == 0, result.stderr
    return result.stdout


def saved_files(job):
    return sorted([*job.glob("records/*.log"), *job.glob("journals/[!.]*")])


def damage(job, rng):
    if not (files := saved_files(job)):
        return False
    path = rng.choice(files)
    data = bytearray(path.read_bytes())
    place = rng.randrange(len(data) or 1)
    kind = rng.choice(["flip", "tear", "repeat", "zero", "delete"])
    if kind == "flip" and data:
        data[place] ^= 1 << rng.randrange(8)
    elif kind == "tear":
        del data[place:]
    elif kind == "repeat":
        data *= 2
    elif kind == "zero":
        data[place:] = bytes(len(data) - place)
    path.unlink() if kind == "delete" else path.write_bytes(data)
    return True


def _disturb(cluster, fault, rng):
    worker = rng.choice(cluster.workers)
    if fault == "freeze":  # for less or for more than it takes to be noticed
        worker.send_signal(signal.SIGSTOP)
        time.sleep(rng.uniform(1, 14))
        worker.send_signal(signal.SIGCONT)
        return
    if fault == "leaving":
        worker.send_signal(signal.SIGINT)
        cluster.unfit.append(cluster.workers.pop(cluster.workers.index(worker)))
    cluster.add_worker()


def one_round(seed, folder, faults=FAULTS_PER_ROUND):
    """The faults that were inflicted."""
    rng = random.Random(seed)
    name, inflicted = sorted(JOBS)[seed % len(JOBS)], Counter()
    expected = undisturbed_answer(name)
    _prepare(folder)
    with Cluster(folder) if rng.random() < 0.6 else nullcontext() as cluster:

        def coordinator():
            where = (
                ["--scheduler", cluster.address] if cluster else ["--workers", rng.randint(0, 3)]
            )
            return start(*JOBS[name], "--checkpoint", "job", *where, cwd=folder)

        for _ in range(2 if cluster else 0):
            cluster.add_worker()
        if cluster and rng.random() < 0.6:
            cluster.add_worker(**another_latdist(folder))
            cluster.unfit.append(cluster.workers.pop())
            inflicted["unfit worker"] += 1
        process = coordinator()
        try:
            for _ in range(faults):
                with suppress(subprocess.TimeoutExpired):
                    process.wait(rng.uniform(0.2, 4.5))
                assert not process.poll(), process.communicate()[1]
                fault = rng.choice(FAULTS + CLUSTER_FAULTS * bool(cluster))
                if fault == "damage":
                    wait_for(lambda p=process: saved_files(folder / "job") or p.poll() is not None)
                if (
                    process.poll() is not None
                    or fault in ("coordinator", "damage")
                    or (fault == "scheduler" and not cluster)
                ):
                    inflicted["coordinator"] += process.poll() is None
                    process.send_signal(rng.choice([signal.SIGKILL] * 3 + [signal.SIGTERM]))
                    output, _ = process.communicate(timeout=30)
                    assert output in ("", expected)
                    inflicted["damage"] += fault != "coordinator" and damage(folder / "job", rng)
                    process = coordinator()
                elif fault == "scheduler":
                    cluster.restart_scheduler()
                    inflicted[fault] += 1
                elif fault in CLUSTER_FAULTS:
                    _disturb(cluster, fault, rng)
                    inflicted[fault] += 1
                elif cluster:
                    cluster.kill_worker(rng.randrange(2))
                    cluster.add_worker()
                    inflicted[fault] += 1
                else:
                    with suppress(psutil.NoSuchProcess):
                        for worker in psutil.Process(process.pid).children()[:1]:
                            worker.kill()
                            inflicted[fault] += 1
            output, errors = process.communicate(timeout=180)
        finally:
            kill_tree(process)
    assert (process.returncode, output) == (0, expected), f"seed {seed}, {name}: {errors}"
    assert "Traceback" not in errors, errors
    return +inflicted


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=50)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    total = Counter()
    for seed in range(options.seed, options.seed + options.rounds):
        with tempfile.TemporaryDirectory() as folder:
            faults = one_round(seed, Path(folder))
        total += faults
        print(f"seed {seed}: right after {dict(faults)}", flush=True)
    print(f"{options.rounds} rounds right, after {dict(total)}")
