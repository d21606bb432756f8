"""The job folder: the question, the frozen plan and the finished ranges (docs/job-folder.md)."""

import contextlib
import errno
import hashlib
import inspect
import json
import logging
import shutil
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock, Timeout

from latdist.errors import InputError, RunError
from latdist.merge import PartialSum
from latdist.plans import Plan
from latdist.questions.question import Question
from latdist.service.encoding import decode, encode
from latdist.service.folders.records import Reading, Records
from latdist.service.folders.validation import plan_fault
from latdist.support.folders import JOURNALS, write_atomically
from latdist.support.journal import Journal
from latdist.version import __version__

FORMAT = 5
"""Earlier formats only lack some methods, and some fields that have defaults."""

LOG = "log.txt"
_MANIFESTS = ("job.json", "job.copy.json")
_RECORDS = "records"
_LOCK = "lock"
_CANCEL = "cancel"
_HEARTBEAT = "progress.json"
_LOCK_PATIENCE = 1.0  # seconds; `status` holds the lock for an instant, to see whether it is free
_NO_LOCKS = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)
_DEAD_SECONDS = 30.0  # a running coordinator writes its progress every few seconds

_log = logging.getLogger("latdist")


@dataclass(frozen=True)
class Manifest:
    question: Question
    plan: Plan


class Stored(NamedTuple):
    manifest: Manifest
    digest: str
    content: bytes


def _digest(job: Any) -> str:
    return hashlib.sha256(
        json.dumps(job, sort_keys=True, separators=(",", ":")).encode()
    ).hexdigest()


class JobFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._records: Records | None = None

    @property
    def holds_job(self) -> bool:
        with self._errors("read", InputError):
            return any((self.path / name).exists() for name in _MANIFESTS)

    @contextlib.contextmanager
    def _errors(self, verb: str, kind: type[Exception] = RunError) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise kind(
                f"cannot {verb} the job folder {self.path}: {error.strerror or error}"
            ) from None

    def load(self) -> Stored:
        """Read and check the manifest, or its copy if it is damaged. Writes nothing."""
        if not self.holds_job:
            raise InputError(f"{self.path} is not a job folder: it has no {_MANIFESTS[0]}")
        for name in _MANIFESTS:
            try:
                with self._errors("read", InputError), contextlib.suppress(FileNotFoundError):
                    content = (self.path / name).read_bytes()
                    data = json.loads(content)
                    if data["format"] > FORMAT:
                        raise InputError(
                            f"{self.path} has folder format {data['format']}, but latdist "
                            f"{__version__} reads up to {FORMAT}: upgrade latdist"
                        )
                    if data["format"] >= 1 and data["sha256"] == _digest(data["job"]):
                        manifest = decode(Manifest, data["job"])
                        if fault := plan_fault(manifest.plan):
                            raise InputError(f"{self.path / name}: the plan is not valid: {fault}")
                        return Stored(manifest, data["sha256"], content)
            except InputError:
                raise
            except (ValueError, TypeError, KeyError, RecursionError, OverflowError):
                continue
        raise InputError(f"{self.path}: {' and '.join(_MANIFESTS)} are damaged or not latdist's")

    def read(self, stored: Stored) -> Reading:
        """Read the records. It writes nothing, so it works while the job runs."""
        with self._errors("read", InputError):
            return Records(self.path / _RECORDS, stored.digest, stored.manifest.plan).read()

    def check_vacant(self) -> None:
        """A new job must not mix its files with someone else's."""
        with self._errors("use", InputError):
            names = [path.name for path in self.path.iterdir()] if self.path.exists() else []
        if foreign := [
            n for n in names if n not in (_LOCK, "lost+found") and not n.startswith(".")
        ]:
            raise InputError(
                f"{self.path} is not a job folder and not empty (it has {min(foreign)!r})"
            )

    def _lock(self) -> FileLock:
        # From version 4, filelock would fall back on a marker file, which outlives a crash.
        is_new = "fallback_to_soft" in inspect.signature(FileLock.__init__).parameters
        strict: dict[str, Any] = {"fallback_to_soft": False} if is_new else {}
        return FileLock(self.path / _LOCK, timeout=0.1, thread_local=False, **strict)

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """The operating system holds the lock, so it goes with the process however that ends."""
        lock = self._lock()
        with self._errors("use", InputError):
            self.path.mkdir(parents=True, exist_ok=True)
            try:
                lock.acquire(timeout=_LOCK_PATIENCE)
            except Timeout:
                raise InputError(f"another latdist is running the job in {self.path}") from None
            except (NotImplementedError, OSError) as error:
                if getattr(error, "errno", errno.ENOSYS) not in _NO_LOCKS:
                    raise
                raise InputError(f"the file system of {self.path} has no locks") from None
        try:
            yield
        finally:
            lock.release()

    @property
    def is_running(self) -> bool:
        if not (self.path / _LOCK).exists():
            return False
        try:
            with self._lock():
                return False
        except Timeout:
            return True
        except (OSError, NotImplementedError):  # we may not lock it, so go by its heartbeat
            return self.heartbeat().get("state") == "running" and self._silence() < _DEAD_SECONDS

    def _silence(self) -> float:
        with contextlib.suppress(OSError):
            return time.time() - (self.path / _HEARTBEAT).stat().st_mtime
        return _DEAD_SECONDS

    @property
    def age(self) -> float:
        """The seconds since the manifest was written."""
        with self._errors("read", InputError):
            made = (
                path.stat().st_mtime for name in _MANIFESTS if (path := self.path / name).exists()
            )
            return max(0.0, time.time() - min(made))

    @property
    def journals(self) -> Path:
        return self.path / JOURNALS

    def saved_share(self, plan: Plan) -> float:
        """The share of the plan's work that unfinished chunks have saved in their journals."""
        with contextlib.suppress(OSError):
            paths = self.journals.glob("[!.]*")
            return sum(Journal(path).saved_work for path in paths) / (plan.seconds or 1)
        return 0.0

    def drop_journals(self) -> None:
        shutil.rmtree(self.journals, ignore_errors=True)

    def drop_records(self) -> None:
        """Delete the records. Any that survive will fail the next plan's checksums."""
        shutil.rmtree(self.path / _RECORDS, ignore_errors=True)

    def create(self, manifest: Manifest) -> None:
        """Needs the lock, as do `reopen` and `record`."""
        job = encode(manifest)
        data = {"format": FORMAT, "written_by": __version__, "sha256": _digest(job), "job": job}
        with self._errors("write"):
            for name in _MANIFESTS:
                write_atomically(self.path / name, json.dumps(data, separators=(",", ":")).encode())
        self._records = Records(self.path / _RECORDS, data["sha256"], manifest.plan)

    def reopen(self, stored: Stored) -> PartialSum:
        """Mend what is damaged, and return the sum of what is recorded."""
        reading = self.read(stored)
        for place in reading.damage[:5]:
            _log.warning(f"{self.path}: damaged record ({place}); its ranges will be recomputed")
        if len(reading.damage) > 5:
            _log.warning(f"{self.path}: {len(reading.damage) - 5} more damaged records")
        with self._errors("write"):
            Records.repair(reading)
            for path in (self.path / name for name in _MANIFESTS):
                if not path.exists() or path.read_bytes() != stored.content:
                    _log.warning(f"{path} was damaged or missing, and is restored from its copy")
                    write_atomically(path, stored.content)
            (self.path / _CANCEL).unlink(missing_ok=True)
        self._records = Records(self.path / _RECORDS, stored.digest, stored.manifest.plan)
        return reading.total

    def record(self, partial: PartialSum) -> None:
        assert self._records is not None
        with self._errors("write"):
            self._records.append(partial)

    def beat(self, fields: dict[str, Any]) -> None:
        """Write the heartbeat. It only reports progress, so a failure does no harm."""
        with contextlib.suppress(OSError):
            write_atomically(self.path / _HEARTBEAT, json.dumps(fields).encode(), durable=False)

    def heartbeat(self) -> dict[str, Any]:
        with contextlib.suppress(OSError, ValueError, RecursionError):
            if isinstance(fields := json.loads((self.path / _HEARTBEAT).read_bytes()), dict):
                return fields
        return {}

    def request_cancel(self) -> None:
        with self._errors("write"):
            (self.path / _CANCEL).touch()

    @property
    def cancel_requested(self) -> bool:
        return (self.path / _CANCEL).exists()
