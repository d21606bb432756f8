"""Which of a cluster's workers may run a job's chunks, and what they are doing.

A worker is admitted once it has shown the same latdist and enough memory, and has been sent the
plan. All asking is done on the client's event loop, so a worker that is slow holds up no other.
"""

import asyncio
import contextlib
import json
import logging
import time
import uuid
from typing import Any

from latdist.errors import RunError
from latdist.partition import Chunk
from latdist.plans import Plan
from latdist.service.cluster import tasks
from latdist.service.cluster.calls import PROBE, call
from latdist.service.cluster.connection import ASK_SECONDS, Connection, Host
from latdist.service.cluster.silence import Silence
from latdist.service.encoding import decode
from latdist.service.resources import table_room
from latdist.support.pacing import Effort
from latdist.support.wording import in_bytes
from latdist.version import build

PATIENCE_SECONDS = 5.0
"""The wait before saying that there are no workers, or giving up if none of them is fit."""
STALL_SECONDS = 10.0
PAUSE_SECONDS = 30.0
"""The wait before giving up on a cluster whose workers are all paused."""
_SENDING_SECONDS = 600.0
_PULSE_SECONDS, _WORKERS_A_PULSE = 0.9, 500  # between looks at the heartbeats, for so many workers
_SENT_AT_ONCE = 8  # copies of the plan

_log = logging.getLogger("latdist")


class Roster:
    def __init__(self, connection: Connection, plan: Plan, memory: int | None) -> None:
        """`memory` is the user's limit for each worker."""
        self.job = uuid.uuid4().hex[:12]
        self._connection, self._memory = connection, memory
        self._packed, self._need = tasks.pack(plan), plan.fixed_memory
        self._client: Any = None
        self._sending = asyncio.Semaphore(_SENT_AT_ONCE)
        self._members: dict[str, Any] = {}
        """By address, a future of its slots or of what is wrong with it."""
        self._unfit: dict[str, str] = {}
        self._refusers: set[str] = set()
        self._survey: Any = None
        self._staffed = self._active = time.monotonic()
        self._said = ""
        self.threads = 0
        self.allowed: frozenset[str] | None = None
        """The workers that tasks must go to; None if any will do, or there are none yet."""
        self.paused: dict[str, Host] = {}
        self.ready: dict[str, int] = {}
        """The slots of each worker that can be used now."""
        self._running: dict[str, dict[Chunk, Effort]] = {}
        self._thread_memory: dict[str, int | None] = {}
        self._silence, self._pulsed = Silence(), 0.0
        self._pulse: Any = None

    @property
    def silent(self) -> frozenset[str]:
        return self._silence.silent

    @property
    def running(self) -> dict[Chunk, Effort]:
        heard = (own for name, own in self._running.items() if name not in self.silent)
        return {chunk: effort for own in heard for chunk, effort in own.items()}

    @property
    def thread_memory(self) -> int | None:
        """The bytes that every ready thread may use; None if nothing limits them."""
        return min(filter(None, map(self._thread_memory.get, self.ready)), default=None)

    def refresh(self, has_progressed: bool = False) -> None:
        if self._client is not self._connection.client:
            self._client, self._sending = self._connection.client, asyncio.Semaphore(_SENT_AT_ONCE)
            self._members, self._survey, self._pulse, self.ready = {}, None, None, {}
        now = time.monotonic()
        self._active = now if has_progressed else self._active
        if (present := self._connection.threads()) is None:
            self._say_if_stalled("the scheduler does not answer")
            return
        if present and not self._members:  # the wait for workers is over, and another begins
            self._staffed = self._active = now
        refusers, self._refusers = self._refusers, set()
        self._members = {
            name: each
            for name, each in self._members.items()
            if not (_has_failed(each) or (name in refusers and self._slots(name)))
        }
        hosts = (
            self._start(self._connection.ask_hosts()) if present.keys() - self._members else None
        )
        self._members = {
            name: self._members.get(name) or self._start(self._admit(name, hosts))
            for name in present
        }
        self._take_pulse()
        self._watch(has_progressed)
        slots = {name: count for name in present if (count := self._slots(name))}
        ready = slots.keys() - self.paused.keys() - self.silent
        self.allowed = None if len(ready) == len(present) else frozenset(ready)
        self.ready = {name: slots[name] for name in ready}
        self.threads = sum(self.ready.values())

        self._staffed = now if ready else self._staffed
        unfit = [self._unfit[name] for name in present if name in self._unfit]
        if not present:
            self._say_if_stalled("the cluster has no workers; waiting for some to join", True)
        elif len(unfit) == len(present) and now - self._staffed > PATIENCE_SECONDS:
            raise RunError(f"no worker can be used: {unfit[-1]}")
        elif self.paused and now - self._staffed > PAUSE_SECONDS:
            raise RunError(f"no worker can go on: {_paused(*min(self.paused.items()))}")
        elif self.silent or self._silence.has_suspects:
            return
        elif ready:
            self._say_if_stalled("no chunk has started: the workers are busy with other tasks")
        elif not self.paused and len(unfit) < len(present):
            self._say_if_stalled("no worker has taken the plan yet: they are slow or cut off")

    @property
    def present(self) -> frozenset[str]:
        return frozenset(self._members)

    def readmit(self, name: str) -> None:
        """Have a worker admitted afresh, because it turns out not to have the plan."""
        self._refusers.add(name)

    def close(self) -> None:
        """Stop the job's chunks, and free its plan."""
        held = [name for name in self._members.keys() - self.silent if name not in self._unfit]
        for pending in (*self._members.values(), self._survey, self._pulse):
            if pending is not None:
                pending.cancel()
        if held and self._connection.is_up:
            with contextlib.suppress(Exception):
                self._start(self._ask(held, *call(tasks.release, self.job))).result(1.0)

    def _start(self, work: Any) -> Any:
        return asyncio.run_coroutine_threadsafe(work, self._client.loop.asyncio_loop)

    async def _ask(self, names: list[str], *arguments: Any) -> dict[str, Any]:
        return await self._client.run(eval, *arguments, workers=names, on_error="return")

    async def _admit(self, name: str, hosts: Any) -> int | str:
        async with asyncio.timeout(_SENDING_SECONDS):
            found = (await self._ask([name], *PROBE))[name]
            if isinstance(found, OSError):
                raise found
            if found != build():
                return f"worker {name} has {_described(found)}, but this is latdist {build()}"
            host = (await asyncio.shield(asyncio.wrap_future(hosts)))[name]
            room = table_room(host.limit, self._memory)
            if room is not None and room < self._need:
                return (
                    f"worker {name} has room for {in_bytes(room)} of table, but the plan needs "
                    f"{in_bytes(self._need)}"
                )
            slots = min(host.threads, room // max(1, self._need)) if room else host.threads
            self._thread_memory[name] = share = room and room // host.threads
            # A chunk that was refused may only have overtaken the plan.
            if (await self._ask([name], *call(tasks.holds, self.job)))[name] is True:
                return slots
            async with self._sending:
                held = await self._ask(
                    [name], *call(tasks.hold, self.job, self._packed, slots, share)
                )
            if isinstance(failure := held[name], OSError):
                raise failure
            return slots if failure is None else f"worker {name} fails with {failure!r}"

    def _slots(self, name: str) -> int:
        admission = self._members[name]
        if not admission.done() or _has_failed(admission):
            return 0
        if isinstance(verdict := admission.result(), int):
            return verdict
        if name not in self._unfit:
            self._unfit[name] = verdict
            _log.warning(f"{verdict}; not using it")
        return 0

    def _take_pulse(self) -> None:
        """This asks only the scheduler."""
        if self._pulse is not None and self._pulse.done():
            with contextlib.suppress(Exception):
                self._silence.look(self._pulse.result())
            self._pulse = None
        wait = _PULSE_SECONDS * (1 + len(self._members) // _WORKERS_A_PULSE)
        if self._pulse is None and time.monotonic() - self._pulsed >= wait:
            self._pulse, self._pulsed = self._start(self._connection.ask_hosts()), time.monotonic()

    def _watch(self, has_progressed: bool) -> None:
        """Ask which chunks are running and which workers are paused. To spare a large cluster,
        no new round of asking starts while chunks keep finishing."""
        if self._survey is not None and self._survey.done():
            with contextlib.suppress(Exception):
                self._running, paused = self._survey.result()
                for name in paused.keys() - self.paused.keys():
                    _log.warning(_paused(name, paused[name]))
                self.paused = paused
                self._active = time.monotonic() if self.running else self._active
            self._survey = None
        self.paused = {name: host for name, host in self.paused.items() if name in self._members}
        admitted = [name for name in self._members if self._slots(name)]
        admitted = [name for name in admitted if name not in self.silent]
        if (
            self._survey is None
            and admitted
            and (self.paused or self.running or not has_progressed)
        ):
            self._survey = self._start(self._look(admitted))
        self._running = self._running if admitted else {}

    async def _look(
        self, names: list[str]
    ) -> tuple[dict[str, dict[Chunk, Effort]], dict[str, Host]]:
        async with asyncio.timeout(ASK_SECONDS):
            hosts = await self._connection.ask_hosts()
            answers = await self._ask(names, *call(tasks.running, self.job))
        running = {
            name: {decode(Chunk, json.loads(chunk)): Effort(*effort) for chunk, *effort in answer}
            for name, answer in answers.items()
            if not isinstance(answer, Exception)
        }
        return running, {
            name: hosts[name] for name in names if name in hosts and hosts[name].is_paused
        }

    def _say_if_stalled(self, cause: str, soon: bool = False) -> None:
        if time.monotonic() - self._active < (PATIENCE_SECONDS if soon else STALL_SECONDS):
            self._said = ""
        elif cause != self._said:
            self._said = cause
            _log.warning(cause)


def _described(found: object) -> str:
    if isinstance(found, ModuleNotFoundError) and (found.name or "").startswith("latdist"):
        return "no latdist"
    return f"latdist {found}" if isinstance(found, str) else f"a latdist that fails with {found!r}"


def _has_failed(admission: Any) -> bool:
    """Whether the admission ended with no answer from the worker, which is then asked again."""
    return admission.done() and (admission.cancelled() or admission.exception() is not None)


def _paused(name: str, host: Host) -> str:
    return (
        f"Dask has paused worker {name}, which uses {in_bytes(host.used)} of its memory limit of "
        f"{in_bytes(host.limit)}"
    )
