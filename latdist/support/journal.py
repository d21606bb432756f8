"""A long chunk's work so far, in a file: the kernel calls that have ended, and one that has not.

A call is known by a digest of its program and all its arguments, so whatever the file holds is
either right for the call that asks or not found. Losing the file only loses time.
"""

import contextlib
import hashlib
import json
import time
from pathlib import Path
from typing import Any

from latdist.support.folders import write_atomically

SAVE_SECONDS = 20.0
_WORK_PER_SAVE = 3  # even for a vast table, saving takes at most a quarter of the time
_MOST_RESULTS = 100_000
_MOST_HEADER_BYTES = 100 * _MOST_RESULTS


class Journal:
    """The file is a checksum, a line of JSON, and the unfinished call's memory."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._opened = time.monotonic()
        self._due = self._opened + SAVE_SECONDS
        self.results: dict[str, int] = {}
        self.earlier_seconds = 0.0
        self._unfinished: dict[str, Any] = {}
        self._offset = 0
        with contextlib.suppress(OSError, ValueError, TypeError, KeyError), path.open("rb") as file:
            checksum, _, header = file.readline(_MOST_HEADER_BYTES).partition(b" ")
            if checksum.decode() == _digest(header):
                fields = json.loads(header)
                self.results = {key: int(value) for key, value in dict(fields["results"]).items()}
                self.earlier_seconds = max(0.0, float(fields["seconds"]))
                self._unfinished, self._offset = dict(fields["unfinished"]), file.tell()

    def has_begun(self, call: str) -> bool:
        return self._unfinished.get("call") == call

    def restore(self, memory: memoryview) -> Any:
        """Where that call had got to, with its memory filled in; or None, with it spoilt."""
        with contextlib.suppress(OSError), self._path.open("rb") as file:
            file.seek(self._offset)
            file.readinto(memory)
            if _digest(memory) == self._unfinished.get("sha256"):
                return self._unfinished.get("place")
        return None

    def pause(self, call: str, place: list[int], memory: memoryview) -> None:
        if time.monotonic() >= self._due:
            self._save({"call": call, "place": place}, memory)

    def finish(self, call: str, result: int) -> None:
        if len(self.results) < _MOST_RESULTS:
            self.results[call] = result
        if time.monotonic() >= self._due:
            self._save({}, b"")

    def close(self) -> None:
        """The sum may yet be lost on its way to the records, so the results stay."""
        if self._offset:
            self._save({}, b"")

    def _save(self, unfinished: dict[str, Any], memory: memoryview | bytes) -> None:
        began = time.monotonic()
        with contextlib.suppress(OSError):  # the count goes on without
            self._path.parent.mkdir(exist_ok=True)
            fields = {
                "results": self.results,
                "seconds": self.earlier_seconds + began - self._opened,
                "unfinished": unfinished | {"sha256": _digest(memory)},
            }
            header = json.dumps(fields).encode() + b"\n"
            line = _digest(header).encode() + b" " + header
            write_atomically(self._path, line, memory)
            self._unfinished, self._offset = {}, len(line)
        ended = time.monotonic()
        self._due = ended + max(SAVE_SECONDS, _WORK_PER_SAVE * (ended - began))


def _digest(content: memoryview | bytes) -> str:
    return hashlib.sha256(content).hexdigest()
