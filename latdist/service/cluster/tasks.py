"""What runs on a Dask worker. Only builtins and arrays travel: see `calls.py`."""

import json
import threading
import time
import zlib
from collections.abc import Callable
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from latdist import merge
from latdist.merge import PartialSum
from latdist.partition import Chunk
from latdist.plans import Plan
from latdist.service.encoding import decode, decode_sum, encode, encode_sum
from latdist.support.pacing import ALARM_SECONDS, Pacer, Stopped
from latdist.worker import Worker

_T = TypeVar("_T")
REFUSAL = "latdist cannot use worker "
_PLAN_PATIENCE = 3.0  # seconds; a task may reach a new worker before its plan does
_ABANDONED_SECONDS = 600.0


class _Guest:
    """One job's plan, while this worker serves that job."""

    def __init__(self, packed_plan: bytes, slots: int, memory: int | None) -> None:
        self._packed, self._memory = packed_plan, memory
        self._decoding = threading.Lock()
        self.slots = threading.Semaphore(slots)
        self.running: dict[Chunk, Pacer] = {}
        self.last_used = time.monotonic()

    @cached_property
    def _worker(self) -> Worker:
        plan = decode(Plan, json.loads(zlib.decompress(self._packed)))
        return Worker(plan if self._memory is None else plan.within(self._memory))

    def worker(self) -> Worker:
        with self._decoding:
            return self._worker


_guests: dict[str, _Guest] = {}
_arrival = threading.Condition()


def pack(plan: Plan) -> bytes:
    return zlib.compress(json.dumps(encode(plan), separators=(",", ":")).encode(), 1)


def hold(job: str, packed_plan: bytes, slots: int, memory: int | None) -> None:
    """Keep a job's plan, and run at most `slots` of its chunks at once. Plans that have long been
    idle are dropped here, since a killed coordinator never releases its own."""
    with _arrival:
        for name, guest in list(_guests.items()):
            if not guest.running and time.monotonic() - guest.last_used > _ABANDONED_SECONDS:
                del _guests[name]
        _guests.setdefault(job, _Guest(packed_plan, slots, memory))
        _arrival.notify_all()


def holds(job: str) -> bool:
    return job in _guests


def release(job: str) -> None:
    _guests.pop(job, None)


def running(job: str) -> list[tuple[str, float, float]]:
    """The job's chunks that are being summed, each with its seconds so far and its share done."""
    chunks = dict(_guests[job].running) if job in _guests else {}
    return [(json.dumps(encode(chunk)), *pacer.effort) for chunk, pacer in chunks.items()]


def sum_chunk(job: str, chunk_text: str, folder: str | None) -> str:
    chunk, journals = decode(Chunk, json.loads(chunk_text)), Path(folder) if folder else None
    return _as_guest(
        job, chunk, lambda own, pacer: signed(job, own.partial_sum(chunk, pacer, lambda: journals))
    )


def share_chunk(job: str, chunk_text: str, module: str, function: str, *arguments: Any) -> Any:
    """One task of a chunk that the workers sum together. It lies within one part."""
    chunk = decode(Chunk, json.loads(chunk_text))

    def work(worker: Worker, pacer: Pacer) -> Any:
        ((index, within),) = worker.plan.segments.overlap(chunk)
        with pacer:
            return getattr(import_module(module), function)(
                worker.summer(index), within, *arguments
            )

    return _as_guest(job, chunk, work)


def _as_guest(job: str, chunk: Chunk, work: Callable[[Worker, Pacer], _T]) -> _T:
    """Do the work in one of the job's slots, for as long as somebody wants it."""
    from distributed import get_worker

    host: Any = get_worker()
    key = host.get_current_task()
    with _arrival:
        guest = _arrival.wait_for(lambda: _guests.get(job), _PLAN_PATIENCE)

    def is_unwanted() -> bool:
        # Dask only marks a task that nobody waits for any more, and lets it run.
        state = getattr(host.state.tasks.get(key), "state", "cancelled")
        return job not in _guests or state == "cancelled" or host.status.name.startswith("clos")

    while guest and not is_unwanted():
        if guest.slots.acquire(timeout=ALARM_SECONDS):
            try:
                worker = guest.worker()
                guest.running[chunk] = pacer = Pacer(is_unwanted, scratch=host.local_directory)
                return work(worker, pacer)
            except Stopped:
                break
            finally:
                guest.running.pop(chunk, None)
                guest.last_used = time.monotonic()
                guest.slots.release()
    raise LookupError(REFUSAL + host.address)


def add_sums(job: str, *sums: str) -> str:
    return signed(job, merge.add(unsigned(job, text) for text in sums))


def signed(job: str, partial: PartialSum) -> str:
    return json.dumps([job, encode_sum(partial)])


def unsigned(job: str, text: str) -> PartialSum:
    owner, fields = json.loads(text)
    if owner != job:
        raise merge.DamagedSum("a worker returned the sum of another job")
    return decode_sum(fields)
