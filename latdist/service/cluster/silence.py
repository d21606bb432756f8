"""Notice a worker that is frozen or cut off. Dask itself waits five minutes."""

import logging
import time
from typing import NamedTuple

from latdist.service.cluster.connection import Host

SILENT_SECONDS = 7.0
"""Without a heartbeat. Dask's interval between them grows by a second for every 200 workers."""
_WORKERS_A_SECOND = 100
_LEAST_LOOKS = 3  # as the silence may have been the scheduler's, or our own

_log = logging.getLogger("latdist")


class _Heard(NamedTuple):
    last_seen: float
    """By the scheduler's clock."""
    since: float
    """By ours."""
    looks: int = 0


class Silence:
    def __init__(self) -> None:
        self._heard: dict[str, _Heard] = {}
        self._patience: dict[str, int] = {}
        self.silent: frozenset[str] = frozenset()

    @property
    def has_suspects(self) -> bool:
        return any(heard.looks for heard in self._heard.values())

    def look(self, hosts: dict[str, Host]) -> None:
        now, old, self._heard = time.monotonic(), self._heard, {}
        for name, host in hosts.items():
            is_same = name in old and old[name].last_seen == host.last_seen
            heard = old[name] if is_same else _Heard(host.last_seen, now)
            self._heard[name] = heard._replace(looks=heard.looks + is_same)
        usual = SILENT_SECONDS + len(hosts) / _WORKERS_A_SECOND
        silent = frozenset(
            name
            for name, (_, since, looks) in self._heard.items()
            if looks >= _LEAST_LOOKS and now - since > usual * self._patience.get(name, 1)
        )
        for name in sorted(silent - self.silent):
            _log.warning(f"worker {name} has gone silent; its work goes to the others, if any")
        for name in sorted((self.silent - silent) & hosts.keys()):
            # It may only have been busy, and would be given up on in every chunk.
            self._patience[name] = 2 * self._patience.get(name, 1)
            _log.warning(f"worker {name} answers again")
        self.silent = silent
