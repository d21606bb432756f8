"""A Dask client that notices when its scheduler has gone, and gets it back if it can."""

import contextlib
import json
import logging
import os
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

from latdist.errors import InputError, RunError

ASK_SECONDS = 3.0
_RECONNECT_SECONDS = 2
_OUTAGE_SECONDS = 900.0

_log = logging.getLogger("latdist")


def _renew_thread_pool() -> None:
    """Replace Dask's thread pool for long messages after a fork. The child inherits the pool but
    not its thread, and would wait for it for ever."""
    if hasattr(utils := sys.modules.get("distributed.utils"), "_offload_executor"):
        vars(utils)["_offload_executor"] = ThreadPoolExecutor(1, "Dask-Offload")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_thread_pool)


class Host(NamedTuple):
    """A worker, as its scheduler sees it."""

    threads: int
    limit: int
    """Its memory limit in bytes; 0 if it has none."""
    used: int
    is_paused: bool
    last_seen: float
    """The time of its last heartbeat."""


class Connection:
    client: Any

    @property
    def own_workers(self) -> int:
        """How many we have started ourselves. Those see the job's folder."""
        return 0

    @property
    def is_up(self) -> bool:
        return self.client.status == "running"

    def maintain(self) -> None:
        """Called about once a second while a job runs."""

    def close(self) -> None:
        """Release what we started, and only that."""

    def threads(self) -> dict[str, int] | None:
        """Each worker's number of threads; None if the scheduler does not answer."""
        with contextlib.suppress(Exception):
            return self.client.nthreads(callback_timeout=ASK_SECONDS)
        return None

    def hosts(self) -> list[Host]:
        if not self.is_up:
            raise RunError("the Dask client is not connected")
        return list(self.client.sync(self.ask_hosts).values())

    async def ask_hosts(self) -> dict[str, Host]:
        """The workers by address. It must run on the client's event loop."""
        workers = (await self.client.scheduler.identity(n_workers=-1))["workers"]
        return {
            name: Host(
                worker["nthreads"],
                worker["memory_limit"] or 0,
                worker["metrics"].get("memory", 0),
                worker["status"] == "paused",
                worker["last_seen"],
            )
            for name, worker in workers.items()
        }


class Borrowed(Connection):
    """The user's own client, which reconnects by itself for as long as its timeout allows."""

    def __init__(self, client: Any) -> None:
        self.client = client

    def maintain(self) -> None:
        if self.client.status in ("closing", "closed"):
            raise RunError("the Dask client has closed")


class Remote(Connection):
    """A scheduler that someone else runs. With neither argument, Dask's configuration names it."""

    def __init__(self, address: str | None, scheduler_file: Path | None) -> None:
        if address is None and scheduler_file is None:
            address = os.environ.get("DASK_SCHEDULER_ADDRESS") or configured_scheduler()
        self._address, self._file = address, scheduler_file
        self._down_since: float | None = None
        try:
            self.client = self._connect(timeout=None)
        except (ValueError, TypeError, KeyError) as error:
            raise InputError(f"cannot use {self._name}: {one_line(error)}") from None
        except (OSError, RuntimeError) as error:
            if isinstance(error, FileNotFoundError | PermissionError):
                check_tls("client")
            raise RunError(
                f"cannot reach {self._name}: {one_line(error.__cause__ or error)}"
            ) from None

    @property
    def _name(self) -> str:
        return "the scheduler " + (f"of {self._file}" if self._file else f"at {self._address}")

    def _connect(self, timeout: float | None) -> Any:
        import dask
        from distributed import Client
        from distributed.versions import VersionMismatchWarning

        configured = dask.config.get("distributed.comm.timeouts.connect")
        timeout = timeout or float(dask.utils.parse_timedelta(configured))
        # Dask would wait for a missing file for ever.
        address = _address_in(self._file, timeout) if self._file else self._address
        if not (address and isinstance(address, str)):
            # Given none, Dask would start a cluster of its own, which listens on every interface.
            raise ValueError("it has no address")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", VersionMismatchWarning)  # we check what matters
            return Client(address, timeout=timeout, set_as_default=False, name="latdist")

    def maintain(self) -> None:
        if self.is_up:
            self._down_since = None
            return
        if self._down_since is None:
            self._down_since = time.monotonic()
            _log.warning(f"lost {self._name}; waiting up to 15 minutes for it to come back")
        if time.monotonic() - self._down_since > _OUTAGE_SECONDS:
            raise RunError(f"{self._name} did not come back")
        with contextlib.suppress(OSError, RuntimeError, ValueError, KeyError):
            fresh = self._connect(_RECONNECT_SECONDS)
            self.close()
            self.client = fresh
            _log.warning("the scheduler is back")

    def close(self) -> None:
        with contextlib.suppress(Exception):
            self.client.close(timeout=1)


def configured_scheduler() -> str | None:
    import dask

    return dask.config.get("scheduler-address", None) or None


def check_tls(*roles: str) -> None:
    """Name any TLS file that cannot be read. Dask's own error does not say which it is."""
    import dask

    settings = dask.config.get("distributed.comm.tls")
    named = {"ca-file": settings.get("ca-file")}
    for role in roles:
        named |= {f"{role} {kind}": path for kind, path in (settings.get(role) or {}).items()}
    for what, path in named.items():
        if isinstance(path, str) and "\n" not in path and not os.access(path, os.R_OK):
            raise InputError(f"cannot read {path}, the TLS {what} in Dask's configuration")


def _address_in(path: Path, timeout: float) -> str:
    deadline = time.monotonic() + timeout
    while True:
        try:
            return json.loads(path.read_text())["address"]
        except (FileNotFoundError, json.JSONDecodeError):  # the scheduler may be just starting
            if time.monotonic() > deadline:
                raise ValueError("the file is missing or is not a Dask scheduler file") from None
            time.sleep(0.1)


def one_line(error: BaseException) -> str:
    return " ".join(str(error).split()) or type(error).__name__
