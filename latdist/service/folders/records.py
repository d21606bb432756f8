"""The finished ranges of a job folder: log files of checksummed lines (docs/job-folder.md).

Each run appends to files of its own, so nothing is ever written after a torn line, and nothing
depends on appends being atomic, which on a network file system they are not.
"""

import contextlib
import hashlib
import json
import os
from bisect import bisect_left, insort
from pathlib import Path
from typing import NamedTuple

from latdist import merge
from latdist.errors import RunError
from latdist.merge import PartialSum
from latdist.partition import Chunk
from latdist.plans import Plan
from latdist.service.encoding import decode_sum, encode_sum
from latdist.support.folders import write_atomically

LINES_PER_FILE = 256
"""A full file is replaced by the sum of its lines, so the folder stays small and quick to read."""
_BYTES_PER_FILE = 2**24
_SUFFIX = ".log"


class Reading(NamedTuple):
    total: PartialSum
    damage: list[str]
    """The places of the lines that were passed over."""
    repairs: dict[Path, bytes]
    """What each damaged file should hold."""


class Records:
    def __init__(self, folder: Path, job_digest: str, plan: Plan) -> None:
        self._plan = plan
        self._folder, self._salt = folder, job_digest.encode()
        self._path: Path | None = None
        self._written, self._lines = PartialSum(), 0

    def _checksum(self, payload: bytes) -> bytes:
        return hashlib.sha256(self._salt + payload).hexdigest()[:24].encode()

    def _line(self, partial: PartialSum) -> bytes:
        payload = json.dumps(encode_sum(partial), separators=(",", ":")).encode()
        return self._checksum(payload) + b" " + payload + b"\n"

    def _files(self) -> list[Path]:
        paths = self._folder.glob(f"*{_SUFFIX}")
        return sorted(path for path in paths if path.stem.isascii() and path.stem.isdigit())

    def _parsed(self, line: bytes) -> PartialSum | None:
        checksum, _, payload = line.partition(b" ")
        if checksum != self._checksum(payload):
            return None
        try:
            fields = json.loads(payload)
            for index, runs in fields["values"].items():
                if sum(abs(n) for _, n in runs) != self._plan.parts[int(index)].vector_length:
                    return None
            partial = merge.add([decode_sum(fields)])
        except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RunError):
            return None
        if not all(0 <= start < stop <= self._plan.size for start, stop in partial.ranges):
            return None
        met = {index for chunk in partial.ranges for index, _ in self._plan.segments.overlap(chunk)}
        return partial if met == partial.values.keys() else None

    def read(self) -> Reading:
        total, damage, repairs = PartialSum(), [], {}
        for path in self._files():
            lines = path.read_bytes().splitlines()
            covered, good, sums = list(total.ranges), [], [total]
            for number, line in enumerate(lines, 1):
                partial = self._parsed(line)
                if partial and not any(_overlaps(covered, chunk) for chunk in partial.ranges):
                    for chunk in partial.ranges:
                        insort(covered, chunk)
                    good.append(line + b"\n")
                    sums.append(partial)
                else:
                    damage.append(f"{self._folder.name}/{path.name}, line {number}")
            total = merge.add(sums)
            if not lines:
                damage.append(f"{self._folder.name}/{path.name}, which is empty")
            if len(good) < len(lines) or not lines:
                repairs[path] = b"".join(good)
        return Reading(total, damage, repairs)

    @staticmethod
    def repair(reading: Reading) -> None:
        for path, content in reading.repairs.items():
            if content:
                write_atomically(path, content)
            else:
                path.unlink()

    def append(self, partial: PartialSum) -> None:
        if self._path is None:
            self._folder.mkdir(exist_ok=True)
            number = max((int(path.stem) for path in self._files()), default=0) + 1
            path = self._folder / f"{number:06}{_SUFFIX}"
            write_atomically(path, self._line(partial))
            self._path, self._written, self._lines = path, partial, 1
            return
        path, self._path = self._path, None  # after a failure, never write to this file again
        with path.open("r+b", buffering=0) as file:
            end, line = file.seek(0, os.SEEK_END), self._line(partial)
            try:
                while line:
                    line = line[file.write(line) :]
                os.fsync(file.fileno())
            except OSError:
                with contextlib.suppress(OSError):
                    file.truncate(end)
                raise
        self._written, self._lines = merge.add([self._written, partial]), self._lines + 1
        if self._lines >= LINES_PER_FILE or end >= _BYTES_PER_FILE:
            write_atomically(path, self._line(self._written))
        # Long lines stay in one file, or the folder would still grow quickly.
        self._path = path if self._lines < LINES_PER_FILE else None


def _overlaps(covered: list[Chunk], chunk: Chunk) -> bool:
    place = bisect_left(covered, (chunk.stop,))
    return place > 0 and covered[place - 1].stop > chunk.start
