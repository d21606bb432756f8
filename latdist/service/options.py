"""The options of every counting call, checked."""

import operator
import os
from collections.abc import Iterable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from latdist.errors import InputError
from latdist.methods import CHOICES, METHODS
from latdist.planner.preferences import Preferences
from latdist.support.wording import parse_bytes, shown

MAX_WORKERS = 1024
_LEAST_MEMORY = 1000  # bytes


@dataclass(frozen=True)
class Options:
    method: str = "auto"
    workers: int | None = None
    scheduler: str | None = None
    scheduler_file: Path | None = None
    client: Any = None
    checkpoint: Path | None = None
    memory: int | None = None
    verify: bool = False
    stable_set: tuple[int, ...] | None = None
    modulus: int | None = None
    chunks: int | None = None
    dashboard: bool = False

    @staticmethod
    def of(**given: Any) -> "Options":
        if unknown := given.keys() - {field.name for field in fields(Options)}:
            raise TypeError(f"unknown option {min(unknown)!r}")
        given = {name: value for name, value in given.items() if value is not None}
        if isinstance(given.get("memory"), str):
            given["memory"] = parse_bytes(given["memory"])
        for name, least in (
            ("workers", 0),
            ("memory", _LEAST_MEMORY),
            ("modulus", 1),
            ("chunks", 1),
        ):
            if name in given:
                given[name] = whole(given[name], name, least)
        for name in given.keys() & {"scheduler_file", "checkpoint"}:
            if not isinstance(given[name], str | os.PathLike) or given[name] == "":
                raise InputError(f"{name} must be a path, not {shown(given[name])}")
            given[name] = Path(os.path.expanduser(given[name]))
        if "stable_set" in given:
            given["stable_set"] = _rows(given["stable_set"])
        options = Options(**given)
        options._check()
        return options

    def _check(self) -> None:
        if self.method not in CHOICES:
            raise InputError(
                f"method must be one of {', '.join(CHOICES)}, not {shown(self.method)}"
            )
        if (self.workers or 0) > MAX_WORKERS:
            raise InputError(
                f"workers must be at most {MAX_WORKERS}; for more, start a Dask cluster"
            )
        places = [
            n
            for n in ("workers", "scheduler", "scheduler_file", "client")
            if getattr(self, n) is not None
        ]
        if len(places) > 1:
            raise InputError(f"give only one of {' and '.join(places)}".replace("_", "-"))
        if self.client is not None and not hasattr(self.client, "nthreads"):
            raise InputError(f"client must be a distributed.Client, not {shown(self.client)}")
        # A client's `asynchronous` depends on the calling thread, and a job's thread is another.
        if any(getattr(self.client, name, False) for name in ("asynchronous", "_asynchronous")):
            raise InputError("latdist needs a Dask client made with asynchronous=False")
        if self.scheduler is not None and not (self.scheduler and isinstance(self.scheduler, str)):
            raise InputError(f"scheduler must be an address, not {shown(self.scheduler)}")
        if self.dashboard and (self.workers == 0 or set(places) - {"workers"}):
            raise InputError("the dashboard is for local workers; another cluster has its own")
        if self._overrides_the_sum and self.method != "auto" and not METHODS[self.method].sums_rows:
            raise InputError(f"the {self.method} method has no stable set or modulus")

    @property
    def _overrides_the_sum(self) -> bool:
        return self.stable_set is not None or self.modulus is not None

    def preferences(self, memory: int, threads: int) -> Preferences:
        method = self.method
        if method == "auto" and self._overrides_the_sum:
            method = next(name for name, each in METHODS.items() if each.sums_rows)
        return Preferences(
            method, memory, self.stable_set, self.modulus, bool(self.verify), threads
        )


def whole(value: Any, name: str, least: int) -> int:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if not hasattr(value, "__index__") or value < least:
        unit = " bytes" if name == "memory" else ""
        raise InputError(
            f"{name} must be a whole number, at least {least}{unit}, not {shown(value)}"
        )
    return operator.index(value)


def _rows(rows: Any) -> tuple[int, ...]:
    if isinstance(rows, str) and rows == "none":
        return ()
    if isinstance(rows, str) or not isinstance(rows, Iterable):
        raise InputError(f"stable_set must be a list of rows or 'none', not {shown(rows)}")
    return tuple(sorted({whole(row, "a row of the stable set", 0) for row in rows}))
