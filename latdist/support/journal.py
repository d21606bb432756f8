"""A long chunk's work so far, in a file: the kernel calls that have ended, and one that has not.

A call is known by a digest of its program and all its arguments, so whatever the file holds is
either right for the call that asks or not found. Losing the file only loses time.
"""

import contextlib
import hashlib
import json
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, BinaryIO

from latdist.support.digits import decimal, parse_integer
from latdist.support.folders import write_atomically

SAVE_SECONDS = 20.0
_LEAST_SECONDS, _BYTES_A_SECOND = 3.0, 5e6  # the wait between saves grows with their size
_WORK_PER_SAVE = 3  # times the last save's duration, so saving takes at most a quarter of the time
_LEAST_PATIENCE = 0.25  # of the usual wait
_MOST_RESULTS = 100_000
_MOST_HEADER_BYTES = 100 * _MOST_RESULTS

Pieces = Callable[[], Iterable[memoryview]]


class SaveClock:
    """Says when saving is due."""

    def __init__(self) -> None:
        self._saved, self._saving_seconds, self._patience = time.monotonic(), 0.0, 1.0

    def is_due(self, size: int) -> bool:
        """Whether it is time to save so many bytes."""
        wait = self._patience * min(SAVE_SECONDS, _LEAST_SECONDS + size / _BYTES_A_SECOND)
        return time.monotonic() - self._saved >= max(wait, _WORK_PER_SAVE * self._saving_seconds)

    def hurry(self) -> None:
        """Work has been lost, and more may be, so save more often."""
        self._patience = max(self._patience / 2, _LEAST_PATIENCE)

    @contextlib.contextmanager
    def saving(self) -> Iterator[None]:
        began = time.monotonic()
        yield
        self._saved = time.monotonic()
        self._saving_seconds = self._saved - began


class Journal:
    """The file is a checksum, a line of JSON, and the unfinished call's memory."""

    def __init__(self, path: Path, cost: float = 0.0) -> None:
        """`cost` is the chunk's, in modelled seconds."""
        self._path, self._cost = path, cost
        self._opened, self._clock = time.monotonic(), SaveClock()
        self.results: dict[str, int] = {}
        self.earlier_seconds = self.saved_work = 0.0
        self._unfinished: dict[str, Any] = {}
        self._offset = 0
        with contextlib.suppress(OSError, ValueError, TypeError, KeyError), path.open("rb") as file:
            checksum, _, header = file.readline(_MOST_HEADER_BYTES).partition(b" ")
            if checksum.decode() == _digest(header):
                fields = json.loads(header)
                self.results = {
                    k: parse_integer(str(n)) for k, n in dict(fields["results"]).items()
                }
                self.earlier_seconds = max(0.0, float(fields["seconds"]))
                self._unfinished, self._offset = dict(fields["unfinished"]), file.tell()
                self.saved_work = max(0.0, float(self._unfinished.get("work", 0)))

    def has_begun(self, call: str) -> bool:
        return self._unfinished.get("call") == call

    @contextlib.contextmanager
    def reopened(self) -> Iterator[tuple[Any, BinaryIO]]:
        """Where the unfinished call had got to, and its saved memory. Raises OSError if damaged."""
        with self._path.open("rb") as file:
            file.seek(self._offset)
            if hashlib.file_digest(file, "sha256").hexdigest() != self._unfinished.get("sha256"):
                raise OSError("the journal is damaged")
            file.seek(self._offset)
            yield self._unfinished.get("place"), file

    def restore(self, memory: memoryview) -> Any:
        """Fill `memory` from the file, and return where the unfinished call had got to. On failure
        return None; `memory` may then be partly overwritten."""
        with contextlib.suppress(OSError), self.reopened() as (place, file):
            return place if file.readinto(memory) == len(memory) else None  # type: ignore[attr-defined]
        return None

    def is_due(self, size: int) -> bool:
        return self._clock.is_due(size)

    def save(self, call: str, place: Any, memory: Pieces = tuple, share: float = 0.0) -> None:
        self._save({"call": call, "place": place, "work": share * self._cost}, memory)

    def finish(self, call: str, result: int) -> None:
        if len(self.results) < _MOST_RESULTS:
            self.results[call] = result
        if self.is_due(0):
            self._save({})

    def close(self) -> None:
        """Drop the saved memory. The results stay, as the chunk's sum may yet be lost on its way to
        the records."""
        if self._offset:
            self._save({})

    def _save(self, unfinished: dict[str, Any], memory: Pieces = tuple) -> None:
        began, digest = time.monotonic(), hashlib.sha256()
        with self._clock.saving(), contextlib.suppress(OSError):  # the count goes on unsaved
            self._path.parent.mkdir(exist_ok=True)
            for piece in memory():
                digest.update(piece)
            fields = {
                "results": {call: decimal(result) for call, result in self.results.items()},
                "seconds": self.earlier_seconds + began - self._opened,
                "unfinished": unfinished | {"sha256": digest.hexdigest()},
            }
            header = json.dumps(fields).encode() + b"\n"
            line = _digest(header).encode() + b" " + header
            write_atomically(self._path, line, more=memory())
            self._unfinished, self._offset = {}, len(line)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
