"""Real latdist commands and real Dask clusters, on loopback."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

import latdist
from latdist.cli.output import status_fields
from latdist.service.folders import folder_commands

LATDIST = [sys.executable, "-m", "latdist"]

# Several seconds of work that splits finely, and its published answer (Diaconis and Gangolli).
SLOW_JOB = ["tables", "--rows", "220,215,93,64", "--cols", "108,286,71,127", "--method", "ring"]
SLOW_ANSWER = "1225914276768514"
# Years of work, in points that each take a moment. Naming the kept rows spares a search.
ENDLESS_JOB = ["tables", "--rows", "60,70,80,90,100,110", "--cols", "50,52,54,56,57,58,59,60,64"]
ENDLESS_JOB += ["--stable-set", "1,2,3,4,5,6"]
# One index of it is one sweep, of many seconds, over a table of more than 25 MB.
LONG_SWEEP = ["tables", "--method", "halving"]
LONG_SWEEP += ["--rows", ",".join([str(6 * 10**60)] * 4), "--cols", ",".join([str(4 * 10**60)] * 6)]


def another_latdist(folder):
    """The environment of a worker whose latdist is a little different, and wrong."""
    other = shutil.copytree(Path(latdist.__file__).parent, folder / "other" / "latdist")
    with (other / "merge.py").open("a") as source:
        source.write("\nadd = lambda sums: next(iter(sums))\n")
    return {"PYTHONPATH": str(other.parent)}


def no_latdist(folder):
    (hook := folder / "without").mkdir(exist_ok=True)
    (hook / "sitecustomize.py").write_text("import sys; sys.modules['latdist'] = None")
    return {"PYTHONPATH": str(hook)}


def run(*arguments, timeout=180, **options):
    command = [*LATDIST, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=timeout, **options)


def start(*arguments, **options):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.Popen([*LATDIST, *map(str, arguments)], text=True, **streams)


def status(folder):
    """The fields of `latdist status --json`, without the cost of a process."""
    try:
        return status_fields(folder_commands.status(Path(folder)))
    except latdist.InputError:
        return {"state": "absent", "done": "0"}


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.1)
    return value


def has_records(folder):
    return any(folder.glob("records/*.log"))


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def kill_tree(process):
    with suppress(psutil.NoSuchProcess):
        for each in [*psutil.Process(process.pid).children(recursive=True), process]:
            with suppress(psutil.NoSuchProcess):
                each.kill()
    process.wait()


class Cluster:
    """A scheduler and workers started with Dask's own commands."""

    def __init__(self, folder, protocol="tcp", environment=None, scheduler_environment=None):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.folder, self.protocol = folder, protocol
        self.address = f"{protocol}://127.0.0.1:{self.port}"
        self.file = folder / "scheduler.json"
        self.environment = environment or {}
        self.scheduler_environment = scheduler_environment or {}
        self.workers, self.unfit = [], []
        self.start_scheduler()

    def _dask(self, *arguments, **environment):
        command = [sys.executable, "-m", "dask", *map(str, arguments), "--host", "127.0.0.1"]
        command += [
            "--protocol",
            self.protocol,
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
        ]
        environment = {**os.environ, **self.environment, **environment}
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        return subprocess.Popen(command, env=environment, cwd=self.folder, **quiet)

    def start_scheduler(self):
        self.file.unlink(missing_ok=True)
        self.scheduler = self._dask(
            "scheduler",
            "--port",
            self.port,
            "--scheduler-file",
            self.file,
            **self.scheduler_environment,
        )
        wait_for(self.file.exists)

    def add_worker(self, *arguments, **environment):
        options = ["--no-nanny", "--nthreads", 1, "--local-directory", self.folder, *arguments]
        self.workers.append(self._dask("worker", self.address, *options, **environment))
        return self.workers[-1]

    def kill_worker(self, index=0):
        kill_tree(self.workers.pop(index))

    def restart_scheduler(self):
        """Dask's workers close with their scheduler, so they are replaced too."""
        count = len(self.workers)
        self.__exit__()
        self.start_scheduler()
        for _ in range(count):
            self.add_worker()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        kill_tree(self.scheduler)
        while self.unfit:
            kill_tree(self.unfit.pop())
        while self.workers:
            self.kill_worker()
