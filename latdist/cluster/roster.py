"""Which of a cluster's workers can be believed."""

import contextlib
import logging
import time
from collections.abc import Callable

from latdist.cluster.connection import ASK_SECONDS, Connection
from latdist.errors import RunError
from latdist.version import build

_PATIENCE_SECONDS = 5.0  # before saying that there are no workers
_GRACE_SECONDS = 5.0  # before giving up on a cluster whose workers are all incompatible

_log = logging.getLogger("latdist")


def _probe() -> Callable[[], str]:
    # A nested function travels by value, so it also runs where latdist is missing.
    def installed_build() -> str:
        try:
            from latdist.version import build

            return f"latdist {build()}"
        except ImportError:
            return "no latdist"

    return installed_build


class Roster:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._compatible: dict[str, bool] = {}
        self._complaint = ""
        self._last_staffed = time.monotonic()
        self._said_empty = False
        self.threads = 0
        self.allowed: list[str] | None = None
        """The workers that tasks should go to; None for any."""

    def refresh(self) -> None:
        present = self._connection.threads()
        if present is None:
            return
        self._compatible = {name: ok for name, ok in self._compatible.items() if name in present}
        if strangers := [name for name in present if name not in self._compatible]:
            self._vet(strangers)
        good = [name for name in present if self._compatible.get(name, True)]
        self.threads = sum(present[name] for name in good)
        self.allowed = None if len(good) == len(present) else good

        now = time.monotonic()
        if good:
            self._last_staffed, self._said_empty = now, False
        elif present and now - self._last_staffed > _GRACE_SECONDS:
            raise RunError(f"no worker is compatible: {self._complaint}")
        elif not present and not self._said_empty and now - self._last_staffed > _PATIENCE_SECONDS:
            self._said_empty = True
            _log.warning("the cluster has no workers; waiting for some to join")

    def _vet(self, names: list[str]) -> None:
        client = self._connection.client
        with contextlib.suppress(Exception):  # they are asked again next time
            answers = client.run(
                _probe(), workers=names, on_error="return", callback_timeout=ASK_SECONDS
            )
            for name, answer in answers.items():
                if isinstance(answer, OSError):
                    continue
                self._compatible[name] = answer == f"latdist {build()}"
                if not self._compatible[name]:
                    has = (
                        answer
                        if isinstance(answer, str)
                        else f"an environment that fails with {answer!r}"
                    )
                    self._complaint = f"worker {name} has {has}, but this is latdist {build()}"
                    _log.warning(f"{self._complaint}; not using it")
