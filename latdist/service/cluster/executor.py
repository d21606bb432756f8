"""Chunks as Dask tasks, and the tree of tasks that adds their sums on the workers.

Finished nodes wait on their level until FAN_IN of them can be added. Every few seconds all that
are waiting are added into one root, and only roots travel to the coordinator. Every key is new, as
Dask would answer a repeated one with the old task's result.
"""

import contextlib
import itertools
import json
import queue
import time
from collections import Counter, defaultdict
from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from typing import Any

from latdist.errors import RunError
from latdist.merge import FAN_IN, DamagedSum, PartialSum, add
from latdist.partition import Chunk
from latdist.plans import Plan
from latdist.service.cluster import tasks
from latdist.service.cluster.calls import call
from latdist.service.cluster.connection import ASK_SECONDS, Connection, one_line
from latdist.service.cluster.roster import Roster
from latdist.service.cluster.shared_chunks import SharedChunks
from latdist.service.encoding import encode
from latdist.service.execution.executor import News
from latdist.worker import Journals

HARVEST_SECONDS = 3.0
_WINDOW_PER_THREAD = 3  # the window is the number of chunks submitted and not yet finished
_LEAST_WINDOW = 4  # with no task waiting, an adaptive cluster would never grow
_QUICK_WINDOW = 128  # for chunks so short that the round trip would starve the workers
_QUICK_CHUNKS_PER_SECOND = 20
_UPKEEP_SECONDS = 1.0
_EAGER_SECONDS = 0.02  # while no worker is at work yet, or at the start some are not
_STARTING_SECONDS = 3.0
_MOST_FAILURES = 8  # of one range
_MERGE_PRIORITY = 10


@dataclass(eq=False)
class _Node:
    future: Any
    ranges: tuple[Chunk, ...]
    workers: frozenset[str] | None
    """Where it may run."""
    level: int = 0
    is_root: bool = False
    children: list["_Node"] = field(default_factory=list)
    """Held until it finishes, so that they can be saved if the job stops first."""


class DaskExecutor:
    def __init__(self, connection: Connection, plan: Plan, memory: int | None) -> None:
        self._connection, self._client = connection, connection.client
        self._roster = Roster(connection, plan, memory)
        self._name, self._serial = self._roster.job, itertools.count()
        self._running: dict[Any, _Node] = {}
        self._chunks_running = 0
        self._waiting: dict[int, list[_Node]] = defaultdict(list)
        self._ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._failures: Counter[int] = Counter()
        self._started = self._harvested = self._upkept = time.monotonic()
        self._finished_lately, self._quick = 0, False
        self._abandoned: frozenset[str] = frozenset()
        self._shared = SharedChunks(connection, self._roster, plan, lambda: self._ended.put(None))
        self._roster.refresh()

    @property
    def slots(self) -> int:
        return max(self._roster.threads, 2)

    @property
    def room(self) -> int:
        if not self._connection.is_up or self._roster.allowed == frozenset():
            return 0
        window = max(
            _WINDOW_PER_THREAD * self._roster.threads,
            _QUICK_WINDOW if self._quick else _LEAST_WINDOW,
        )
        free = window - self._chunks_running - len(self._shared)
        return free if free >= window // 4 else 0  # submitting in batches is much cheaper

    def submit(self, chunks: Sequence[Chunk], journals: Journals) -> None:
        chunks = [rest for chunk in chunks for rest in self._shared.taken(chunk, journals)]
        if not chunks:
            self._ended.put(None)  # so that the next poll starts on them at once
            return
        keys = [(f"latdist-chunk-{self._name}", next(self._serial)) for _ in chunks]
        place = str(folder.absolute()) if (folder := journals()) else None
        calls = [call(tasks.sum_chunk, self._name, json.dumps(encode(c)), place) for c in chunks]
        try:
            futures = self._client.map(eval, *zip(*calls), key=keys, **self._placement())
        except Exception:
            if self._connection.is_up:
                raise
            futures = [None] * len(chunks)  # the upkeep will give them back
        self._chunks_running += len(chunks)
        for key, future, chunk in zip(keys, futures, chunks):
            self._track(key, _Node(future, (chunk,), self._roster.allowed))

    def poll(self, timeout: float, last: bool) -> News:
        news, roster = News(), self._roster
        is_starting = time.monotonic() - self._started < _STARTING_SECONDS
        expected = max(len(roster.present), self._connection.own_workers)
        is_eager = not roster.threads or (is_starting and len(roster.ready) < expected)
        with contextlib.suppress(queue.Empty):
            key = self._ended.get(timeout=_EAGER_SECONDS if is_eager else timeout)
            while True:
                if node := self._running.pop(key, None):
                    self._settle(key, node, news)
                key = self._ended.get_nowait()
        if time.monotonic() - self._upkept >= (_EAGER_SECONDS if is_eager else _UPKEEP_SECONDS):
            self._upkeep(news)
        self._shared.poll(news)
        if self._connection.is_up and self._roster.allowed != frozenset():
            self._grow_tree(finishing=last and not self._chunks_running)
        return news

    def drain(self) -> list[PartialSum]:
        running = list(self._running.values())
        nodes = [
            *itertools.chain(*self._waiting.values()),
            *(c for n in running for c in n.children or [n]),
        ]
        ready = [
            node for node in nodes if node.future is not None and node.future.status == "finished"
        ]
        sums, deadline = self._shared.drain(), time.monotonic() + ASK_SECONDS
        for node in ready:
            if self._connection.is_up and (patience := deadline - time.monotonic()) > 0:
                with contextlib.suppress(Exception):
                    sums.append(self._checked(node, node.future.result(timeout=patience)))
        self._forget()
        self._roster.close()
        return sums

    def _placement(self) -> dict[str, Any]:
        # The restriction to workers is strict, or unfit ones would steal tasks. That can strand a
        # task, which `_recall` then takes back.
        allowed = self._roster.allowed
        return {"pure": False, "workers": sorted(allowed) if allowed else None}

    def _track(self, key: Any, node: _Node) -> None:
        self._running[key] = node
        if node.future is not None:
            ended = self._ended
            node.future.add_done_callback(lambda _: ended.put(key))

    def _settle(self, key: Any, node: _Node, news: News) -> None:
        status = node.future.status
        if status in ("pending", "lost"):  # its worker died just now, and Dask is at it again
            self._track(key, node)
            return
        if status != "finished":
            self._withdraw(node, news)
            if status == "error":
                self._blame(node)
            return
        is_chunk = node.level == 0
        self._chunks_running -= is_chunk
        node.children = []
        if is_chunk:
            news.finished += node.ranges
            self._finished_lately += 1
        if not node.is_root:
            self._waiting[node.level].append(node)
            return
        try:
            signed = node.future.result(timeout=ASK_SECONDS)
        except Exception:
            self._give_up(node, news, was_finished=True)
        else:
            news.sums.append(self._checked(node, signed))

    def _checked(self, node: _Node, signed: str) -> PartialSum:
        partial = tasks.unsigned(self._name, signed)
        if partial.ranges != node.ranges:
            raise DamagedSum("a worker returned the sum of another task")
        return partial

    def _withdraw(self, node: _Node, news: News) -> None:
        """Take back a task. Its finished children wait to be added again; the rest is lost."""
        if node.level == 0:
            self._chunks_running -= 1
        if not node.children:
            self._give_up(node, news, was_finished=node.level > 0)
        for child in node.children:
            if child.future.status == "finished":
                self._waiting[child.level].append(child)
            else:
                self._give_up(child, news, was_finished=True)

    @staticmethod
    def _give_up(node: _Node, news: News, was_finished: bool) -> None:
        news.lost += node.ranges
        news.undone += node.ranges if was_finished else ()

    def _blame(self, node: _Node) -> None:
        """Count a failure against the node's range, and end the job after too many. Failures that
        may be due to a worker which was never admitted do not count."""
        try:
            error = node.future.exception(timeout=ASK_SECONDS)
        except Exception:
            return
        if (refusal := str(error)).startswith(tasks.REFUSAL):
            self._roster.readmit(refusal.removeprefix(tasks.REFUSAL))
        self._roster.refresh()
        was_exposed = node.workers is None and self._roster.allowed is not None
        if refusal.startswith(tasks.REFUSAL) or (
            was_exposed and "Killed" not in type(error).__name__
        ):
            return
        start = node.ranges[0].start
        self._failures[start] += 1
        if self._failures[start] >= _MOST_FAILURES:
            reason = f"{type(error).__name__}: {one_line(error)}"[:300]
            raise RunError(f"a chunk failed {_MOST_FAILURES} times, last with {reason}")

    def _upkeep(self, news: News) -> None:
        now, connection = time.monotonic(), self._connection
        self._quick = self._finished_lately > _QUICK_CHUNKS_PER_SECOND * (now - self._upkept)
        has_progressed, self._finished_lately, self._upkept = self._finished_lately > 0, 0, now
        was_up = connection.is_up
        connection.maintain()
        unsent = any(node.future is None for node in self._running.values())
        if unsent or not was_up or connection.client is not self._client:
            # A scheduler remembers nothing, so all that has not reached us is gone.
            self._give_up_all(news)
        self._client = connection.client
        if connection.is_up:
            paused = set(self._roster.paused)
            self._roster.refresh(has_progressed)
            self._abandon_silent(news)
            self._recall(bool(self._roster.paused.keys() - paused), news)
            alive = {node.ranges[0] for node in self._running.values() if node.level == 0}
            news.running = {c: s for c, s in self._roster.running.items() if c in alive}
            news.running |= self._shared.efforts

    def _abandon_silent(self, news: News) -> None:
        """Any finished sum may lie on a worker that has gone silent, so only the chunks that others
        are running are kept. What it sends if it comes back has no key that we still hold."""
        silent, self._abandoned = self._roster.silent, self._abandoned & self._roster.silent
        if silent == self._abandoned or not self._roster.ready:
            return
        self._abandoned = silent
        self._give_up_all(news, sparing=self._roster.running)

    def _give_up_all(self, news: News, sparing: Container[Chunk] = ()) -> None:
        """Every task and every sum that has not reached us, except these running chunks."""
        for key, node in list(self._running.items()):
            if node.level or node.ranges[0] not in sparing:
                self._chunks_running -= not node.level
                self._give_up(self._running.pop(key), news, was_finished=node.level > 0)
        for node in itertools.chain(*self._waiting.values()):
            self._give_up(node, news, was_finished=True)
        self._waiting.clear()

    def _recall(self, is_one_paused: bool, news: News) -> None:
        """Take back the tasks that may be waiting for a worker which will never run them."""
        allowed, present, running = self._roster.allowed, self._roster.present, self._roster.running
        for key, node in list(self._running.items()):
            usable = present if allowed is None else allowed
            is_stranded = node.workers is not None and node.workers.isdisjoint(usable)
            is_idle = node.future.status != "finished" and node.ranges[0] not in running
            if (is_stranded or is_one_paused) and is_idle:
                self._withdraw(self._running.pop(key), news)

    def _forget(self) -> None:
        """Releasing the last reference to a future cancels its task."""
        self._running.clear()
        self._waiting.clear()
        self._chunks_running = 0

    def _grow_tree(self, finishing: bool) -> None:
        for level in sorted(self._waiting):
            nodes = self._waiting[level]
            while len(nodes) >= FAN_IN:
                self._add([nodes.pop() for _ in range(FAN_IN)], level + 1, is_root=False)
        if finishing or time.monotonic() - self._harvested >= HARVEST_SECONDS:
            nodes = list(itertools.chain(*self._waiting.values()))
            if nodes:
                self._waiting.clear()
                self._harvested = time.monotonic()
            for first in range(0, len(nodes), FAN_IN):
                group = nodes[first : first + FAN_IN]
                self._add(group, 1 + max(node.level for node in group), is_root=True)

    def _add(self, nodes: list[_Node], level: int, is_root: bool) -> None:
        key = (f"latdist-add-{self._name}", next(self._serial))
        ranges = add(PartialSum(node.ranges) for node in nodes).ranges
        future = nodes[0].future
        if len(nodes) > 1:
            try:
                futures = (node.future for node in nodes)
                future = self._client.submit(
                    eval,
                    *call(tasks.add_sums, self._name, *futures),
                    key=key,
                    priority=_MERGE_PRIORITY,
                    **self._placement(),
                )
            except Exception:  # one was cancelled with its scheduler; the upkeep starts afresh
                future = None
        self._track(key, _Node(future, ranges, self._roster.allowed, level, is_root, nodes))
