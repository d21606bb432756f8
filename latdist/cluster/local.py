"""A Dask cluster on this machine, listening on loopback only.

The scheduler runs in this process. We start the workers ourselves, because Dask's nannies import
the user's script again and can outlive a coordinator that was killed.
"""

import contextlib
import json
import logging
import subprocess
import tempfile

from latdist.cluster.connection import Connection
from latdist.errors import RunError
from latdist.processes import start_python

LOOPBACK = "127.0.0.1"
_MOST_FAILED_STARTS = 3


class Local(Connection):
    def __init__(self) -> None:
        self._processes: list[subprocess.Popen[bytes]] = []
        self._scratch = tempfile.TemporaryDirectory(prefix="latdist-", ignore_cleanup_errors=True)
        self._orders: bytes | None = None
        self._failed_starts = 0
        self._cluster = self.client = None

    def grow(self, count: int) -> None:
        # The workers import Dask while we do.
        fresh = [self._spawn() for _ in range(count - len(self._processes))]
        self._processes += fresh
        if self._orders is None:
            self._start_scheduler()
        for process in fresh:
            self._instruct(process)

    def _start_scheduler(self) -> None:
        import dask
        from distributed import Client, LocalCluster, Security

        self._cluster = cluster = LocalCluster(
            n_workers=0,
            host=LOOPBACK,
            protocol="tls" if Security().require_encryption else "tcp",
            scheduler_port=0,
            # Even without a dashboard there is an HTTP server, which by default binds everywhere.
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"},
            silence_logs=logging.CRITICAL,
        )
        self.client = Client(cluster, set_as_default=False, name="latdist")
        orders = {
            "address": cluster.scheduler_address,
            "scratch": self._scratch.name,
            "comm": dask.config.get("distributed.comm"),
        }
        self._orders = json.dumps(orders).encode() + b"\n"

    @staticmethod
    def _spawn() -> "subprocess.Popen[bytes]":
        return start_python(
            "latdist.cluster.local_worker",
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            bufsize=0,
        )

    def _instruct(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdin is not None and self._orders is not None
        with contextlib.suppress(OSError):  # it has died, which `maintain` will see
            process.stdin.write(self._orders)

    def maintain(self) -> None:
        """Replace the workers that have died."""
        for index, process in enumerate(self._processes):
            if (status := process.poll()) is not None:
                self._failed_starts += status > 0  # a kill is negative
                if self._failed_starts > _MOST_FAILED_STARTS * len(self._processes):
                    raise RunError(f"the local workers keep exiting, last with status {status}")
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
