"""A Dask client that notices when its scheduler has gone, and gets it back if it can."""

import contextlib
import json
import logging
import time
import warnings
from pathlib import Path
from typing import Any

from latdist.errors import InputError, RunError

ASK_SECONDS = 3.0
_RECONNECT_SECONDS = 2
_OUTAGE_SECONDS = 900.0

_log = logging.getLogger("latdist")


class Connection:
    client: Any

    @property
    def is_up(self) -> bool:
        return self.client.status == "running"

    def maintain(self) -> None:
        """Called about once a second while a job runs."""

    def close(self) -> None:
        """Release what we started, and only that."""

    def threads(self) -> dict[str, int] | None:
        """By worker; None if the scheduler does not answer."""
        with contextlib.suppress(Exception):
            return self.client.nthreads(callback_timeout=ASK_SECONDS)
        return None

    def workers(self) -> list[tuple[int, int]]:
        """Each worker's threads and memory limit, which is 0 if it has none."""
        if not self.is_up:
            raise RunError("the Dask client is not connected")
        found = self.client.scheduler_info(n_workers=-1)["workers"].values()
        return [(worker["nthreads"], worker["memory_limit"] or 0) for worker in found]


class Borrowed(Connection):
    """The user's own client, which reconnects by itself for as long as its timeout allows."""

    def __init__(self, client: Any) -> None:
        if client.asynchronous:
            raise InputError("latdist needs a Dask client made with asynchronous=False")
        self.client = client

    def maintain(self) -> None:
        if self.client.status in ("closing", "closed"):
            raise RunError("the Dask client has closed")


class Remote(Connection):
    """A scheduler that someone else runs. With neither argument, Dask's configuration names it."""

    def __init__(self, address: str | None, scheduler_file: Path | None) -> None:
        self._address, self._file = address, scheduler_file
        self._down_since: float | None = None
        try:
            self.client = self._connect(timeout=None)
        except (ValueError, TypeError, KeyError) as error:
            raise InputError(f"cannot use {self._name}: {_one_line(error)}") from None
        except (OSError, RuntimeError) as error:
            raise RunError(
                f"cannot reach {self._name}: {_one_line(error.__cause__ or error)}"
            ) from None

    @property
    def _name(self) -> str:
        return (
            f"the scheduler at {self._address}"
            if self._address
            else f"the scheduler of {self._file or 'the Dask configuration'}"
        )

    def _connect(self, timeout: float | None) -> Any:
        import dask
        from distributed import Client
        from distributed.versions import VersionMismatchWarning

        configured = dask.config.get("distributed.comm.timeouts.connect")
        timeout = timeout or float(dask.utils.parse_timedelta(configured))
        # Dask would wait for a missing file for ever.
        address = _address_in(self._file, timeout) if self._file else self._address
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


def _address_in(path: Path, timeout: float) -> str:
    deadline = time.monotonic() + timeout
    while True:
        try:
            return json.loads(path.read_text())["address"]
        except (FileNotFoundError, json.JSONDecodeError):  # the scheduler may be just starting
            if time.monotonic() > deadline:
                raise ValueError("the file is missing or is not a Dask scheduler file") from None
            time.sleep(0.1)


def _one_line(error: BaseException) -> str:
    return " ".join(str(error).split()) or type(error).__name__
