"""A scheduler and two workers on three hosts, which are network namespaces that the test makes.

The bridge between them lies in the scheduler's namespace, so nothing reaches this machine's
network.
"""

import os
import signal
import subprocess
import sys
import threading
import time

import problems
import pytest
from processes import LATDIST, kill_tree, run, status, wait_for

from latdist.support.journal import Journal

pytestmark = pytest.mark.long
SCHEDULER = "tcp://10.77.0.1:8786"
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def ip(*arguments):
    subprocess.run(["ip", *map(str, arguments)], check=True, capture_output=True)


class Hosts:
    def __init__(self, folder):
        self._names = [f"latdist-{os.getpid()}-{k}" for k in range(3)]
        self._folder, self._processes, self.workers = folder, [], {}

    def make(self):
        hub = self._names[0]
        for name in self._names:
            ip("netns", "add", name)
            ip("-n", name, "link", "set", "lo", "up")
        ip("-n", hub, "link", "add", "eth0", "type", "bridge")
        for k in (1, 2):
            ip(
                "-n",
                hub,
                "link",
                "add",
                f"port{k}",
                "type",
                "veth",
                "peer",
                "eth0",
                "netns",
                self._names[k],
            )
            ip("-n", hub, "link", "set", f"port{k}", "master", "eth0", "up")
        for k, name in enumerate(self._names):
            ip("-n", name, "address", "add", f"10.77.0.{k + 1}/24", "dev", "eth0")
            ip("-n", name, "link", "set", "eth0", "up")

    def start(self, host, *command, **options):
        inside = ["ip", "netns", "exec", self._names[host], *map(str, command)]
        self._processes.append(subprocess.Popen(inside, text=True, **options))
        return self._processes[-1]

    def start_cluster(self, hidden):
        """The workers have an empty file system in place of the folder `hidden`."""
        dask = [sys.executable, "-m", "dask"]
        options = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--interface", "eth0"]
        self.start(0, *dask, "scheduler", *options, **QUIET)
        hide = ["sh", "-c", 'mount -t tmpfs none "$0" && exec "$@"', hidden]
        options += ["--no-nanny", "--nthreads", 1, "--local-directory", self._folder]
        for k in (1, 2):
            self.workers[k] = self.start(k, *hide, *dask, "worker", SCHEDULER, *options, **QUIET)

    def cut(self, host):
        ip("-n", self._names[0], "link", "set", f"port{host}", "nomaster")
        self.workers[host].send_signal(signal.SIGSTOP)

    def heal(self, host):
        self.workers[host].send_signal(signal.SIGCONT)
        ip("-n", self._names[0], "link", "set", f"port{host}", "master", "eth0")

    def close(self):
        for process in self._processes:
            kill_tree(process)
        for name in self._names:
            subprocess.run(["ip", "netns", "delete", name], **QUIET)


@pytest.fixture
def hosts(tmp_path):
    hosts = Hosts(tmp_path)
    try:
        hosts.make()
    except (OSError, subprocess.CalledProcessError) as error:
        hosts.close()
        pytest.skip(f"cannot make network namespaces: {getattr(error, 'stderr', error)}")
    yield hosts
    hosts.close()


def listened_to(process):
    """The lines of its standard error so far."""
    lines = []
    threading.Thread(target=lambda: any(map(lines.append, process.stderr)), daemon=True).start()
    return lines


def fraction(folder):
    return float(status(folder).get("fraction", 0))


@pytest.mark.parametrize("kind", ["sum", "sweep"])
def test_a_cut_link_is_named_worked_round_and_healed(kind, hosts, tmp_path):
    (jobs := tmp_path / "jobs").mkdir()
    job = ["tables", "--rows", "420,415,183,124", "--cols", "208,546,141,247"]
    method = ["--method", "ring"]
    if kind == "sweep":
        job, method = problems.independent_sets(26).arguments(tmp_path), ["--method", "sparse"]
    hosts.start_cluster(jobs)
    folder, streams = jobs / "job", {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    command = [*LATDIST, *job, *method, "--scheduler", SCHEDULER, "--checkpoint", folder]
    process = hosts.start(0, *command, **streams)
    said = listened_to(process)
    wait_for(lambda: fraction(folder) > 0.1, 300)

    hosts.cut(1)
    cut_at = time.monotonic()
    wait_for(lambda: any("10.77.0.2" in line and "silent" in line for line in said))
    assert time.monotonic() - cut_at < 15
    before = fraction(folder)
    wait_for(lambda: fraction(folder) > before + 0.1, 300)
    hosts.heal(1)

    if kind == "sweep":  # which only the coordinator can have saved
        wait_for(lambda: any(Journal(p).saved_work > 1 for p in folder.glob("journals/[!.]*")), 300)
        kill_tree(process)
        process = hosts.start(0, *command, **streams)
        said = listened_to(process)
    assert process.wait(600) == 0, said
    assert process.stdout.read() == run(*job, "--workers", 0, timeout=600).stdout
    assert not any("busy with other tasks" in line or "resuming at 0%" in line for line in said), (
        said
    )
    assert kind == "sum" or any("resuming at" in line for line in said)
