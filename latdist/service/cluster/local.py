"""A Dask cluster on this machine, listening on loopback only.

The scheduler runs in this process. We start the workers ourselves, because Dask's nannies import
the user's script again and can outlive a coordinator that was killed.
"""

import contextlib
import importlib.util
import json
import logging
import os
import subprocess
import sys
import tempfile
import webbrowser
from pathlib import Path

from latdist.errors import InputError, RunError
from latdist.service.cluster.connection import Connection, check_tls, one_line
from latdist.support.processes import start_python
from latdist.support.scratch import spill_folder

LOOPBACK = "127.0.0.1"
_HELD_SHARE = 2  # divides the memory, for the states of a shared sweep that wait their turn
_MOST_FAILED_STARTS = 3

_log = logging.getLogger("latdist")


class Local(Connection):
    def __init__(self, memory: int, dashboard: bool = False) -> None:
        """`memory` is the bytes that each worker may use."""
        if dashboard and not importlib.util.find_spec("bokeh"):
            raise InputError('the dashboard needs Bokeh: pip install "bokeh>=3.1"')
        self._memory, self._dashboard = memory, dashboard
        self._processes: list[subprocess.Popen[bytes]] = []
        self._scratch = tempfile.TemporaryDirectory(
            prefix="latdist-", dir=spill_folder(), ignore_cleanup_errors=True
        )
        self._errors = Path(self._scratch.name, "errors")
        self._orders: dict[str, object] | None = None
        self._tickets: dict[subprocess.Popen[bytes], str] = {}
        self._failed_starts = 0
        self._cluster = self.client = None

    @property
    def own_workers(self) -> int:
        return len(self._processes)

    def grow(self, count: int) -> None:
        # The workers import Dask while we do.
        fresh = [self._spawn() for _ in range(count - len(self._processes))]
        self._processes += fresh
        if self._orders is None:
            try:
                self._start_scheduler()
            except InputError:
                raise
            except (OSError, RuntimeError, ValueError, TypeError) as error:
                cause = one_line(error.__cause__ or error)
                raise RunError(f"cannot start a local cluster: {cause}") from None
        for process in fresh:
            self._instruct(process)

    def _start_scheduler(self) -> None:
        import dask
        from distributed import Client, LocalCluster, Security

        if is_secure := Security().require_encryption:
            check_tls("scheduler", "worker", "client")
        with dask.config.set({"distributed.worker.profile.enabled": False}):
            self._cluster = cluster = LocalCluster(
                n_workers=0,
                host=LOOPBACK,
                protocol="tls" if is_secure else "tcp",
                scheduler_port=0,
                # Even without a dashboard there is an HTTP server, which by default binds
                # everywhere.
                dashboard_address=None,
                scheduler_kwargs={
                    "dashboard": self._dashboard,
                    "dashboard_address": f"{LOOPBACK}:0",
                },
                silence_logs=logging.CRITICAL,
            )
        self.client = Client(cluster, set_as_default=False, name="latdist")
        if self._dashboard:
            link = f"http://{LOOPBACK}:{cluster.scheduler.http_server.port}/status"
            _log.warning(f"the dashboard is at {link}")
            if sys.stderr is not None and sys.stderr.isatty() and _has_screen():
                webbrowser.open(link)
        self._orders = {
            "address": cluster.scheduler_address,
            "scratch": self._scratch.name,
            "held": self._memory // _HELD_SHARE,
            "comm": dask.config.get("distributed.comm"),
        }

    def _spawn(self) -> "subprocess.Popen[bytes]":
        with self._errors.open("ab") as errors:
            return start_python(
                "latdist.service.cluster.local_worker",
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=errors,
                bufsize=0,
            )

    def _instruct(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdin is not None and self._orders is not None
        self._tickets[process] = ticket = os.path.join(self._scratch.name, os.urandom(8).hex())
        with contextlib.suppress(OSError):  # it has died, which `maintain` will see
            process.stdin.write(json.dumps(self._orders | {"ticket": ticket}).encode() + b"\n")

    def maintain(self) -> None:
        """Replace the workers that have died."""
        for index, process in enumerate(self._processes):
            if (status := process.poll()) is not None:
                # An exit status cannot always tell a kill from a failed start, so a worker touches
                # its ticket file once it has started.
                has_served = os.path.exists(self._tickets.pop(process))
                self._failed_starts = 0 if has_served else self._failed_starts + 1
                if self._failed_starts > _MOST_FAILED_STARTS * len(self._processes):
                    said = self._errors.read_text(errors="replace").splitlines()
                    raise RunError(
                        f"the local workers fail to start: {said[-1] if said else status}"
                    )
                _end(process)
                self._processes[index] = self._spawn()
                self._instruct(self._processes[index])

    def close(self) -> None:
        for process in self._processes:
            _end(process)
        for part in (self.client, self._cluster):
            if part is not None:
                with contextlib.suppress(Exception):
                    part.close(timeout=2)
        self._scratch.cleanup()


def _end(process: "subprocess.Popen[bytes]") -> None:
    process.kill()  # a worker holds nothing that we still want
    process.wait()
    if process.stdin is not None:
        process.stdin.close()


def _has_screen() -> bool:
    """Whether there is a display. Without one, a text browser would take over the terminal."""
    return sys.platform != "linux" or bool({"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys())
