"""Where chunks run: in this process, on a local cluster or on the user's.

Dask starts only if it is needed.
"""

import logging
import os
from math import ceil
from typing import TYPE_CHECKING

from latdist.errors import RunError
from latdist.planner import rates
from latdist.plans import Plan
from latdist.service import resources
from latdist.service.execution.executor import Executor, InProcess
from latdist.service.options import Options
from latdist.support.wording import counted, in_bytes

if TYPE_CHECKING:
    from latdist.service.cluster.connection import Connection

_TABLE_SHARE = 0.5  # of a thread's memory
_UNKNOWN_MEMORY = 1 << 30  # bytes for a thread's table, if its worker has no limit
_LEAST_GAIN = 2  # times the start of a cluster, whose workers then load the kernels again
_SMALL_TABLE = 50_000_000  # bytes; a smaller table is assumed to fit

_log = logging.getLogger("latdist")


class Placement:
    """One placement may serve several jobs in turn."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._connection: Connection | None = None
        named = (options.scheduler, options.scheduler_file, options.client)
        self._is_free = options.workers is None and not options.dashboard
        from_environment = self._is_free and bool(os.environ.get("DASK_SCHEDULER_ADDRESS"))
        self.is_remote = from_environment or any(place is not None for place in named)

    def __enter__(self) -> "Placement":
        return self

    def __exit__(self, *_: object) -> None:
        if self._connection is not None:
            self._connection.close()
            self._connection = None

    def adopt_configured_cluster(self, plan: Plan) -> bool:
        """Switch to the cluster that Dask's configuration files name, if the job wants one."""
        if self.is_remote or not self._is_free or plan.seconds < 4 * rates.CLUSTER_START:
            return False
        from latdist.service.cluster.connection import configured_scheduler

        self.is_remote = configured_scheduler() is not None
        return self.is_remote

    def table_memory(self) -> int:
        """The bytes that one chunk's tables may take."""
        asked = self._options.memory
        if self.is_remote:
            shares = [
                (
                    resources.table_room(limit, asked or int(_TABLE_SHARE * limit))
                    or _UNKNOWN_MEMORY * threads
                )
                // threads
                for threads, limit, *_ in self._connect().hosts()
            ]
            return min(shares, default=asked or _UNKNOWN_MEMORY)
        processes = resources.cores() if self._options.workers is None else self._options.workers
        return asked or int(_TABLE_SHARE * resources.free_memory() / max(1, processes))

    def local_workers(self, plan: Plan, seconds: float) -> int:
        """How many processes to start for so much of a plan's work; 0 stays in this one."""
        if self._options.workers is not None:
            return self._options.workers
        count = min(resources.cores(), 2 + int(seconds))
        # In this process, a chunk's own threads share it better than workers would.
        is_threaded = plan.size == 1 and plan.parts[0].most_threads > 1
        speedup = 1 if is_threaded else plan.speedup(count)
        count = min(count, plan.size) if speedup <= plan.size else count
        if count < 2 or seconds * (1 - 1 / speedup) < _LEAST_GAIN * rates.CLUSTER_START:
            return int(self._options.dashboard)
        return count

    def most_threads(self) -> int:
        if self.is_remote:
            return max(1, sum(host.threads for host in self._connect().hosts()))
        asked = self._options.workers
        return resources.cores() if asked is None else max(1, min(asked, resources.cores()))

    def threads(self, plan: Plan) -> int:
        """How many threads will work on the plan."""
        threads = self.most_threads()
        if not self.is_remote:
            if not (started := self.local_workers(plan, plan.seconds)):
                return min(threads, plan.main_part.most_threads) if plan.main_part else 1
            threads = min(threads, started)
        return min(threads, ceil(plan.speedup(threads)))

    def executor(self, plan: Plan, seconds: float) -> Executor:
        workers = 0 if self.is_remote else _fitting(self.local_workers(plan, seconds), plan)
        if not (workers or self.is_remote):
            return InProcess(plan, self.threads(plan))
        connection = self._connect(workers)
        from latdist.service.cluster.executor import DaskExecutor

        return DaskExecutor(connection, plan, self._options.memory)

    def _connect(self, workers: int = 0) -> "Connection":
        from latdist.service.cluster.connection import Borrowed, Remote
        from latdist.service.cluster.local import Local

        options = self._options
        if self._connection is None and options.client is not None:
            self._connection = Borrowed(options.client)
        elif self._connection is None:
            self._connection = (
                Remote(options.scheduler, options.scheduler_file)
                if self.is_remote
                else Local(self.table_memory(), options.dashboard)
            )
        if isinstance(self._connection, Local):
            self._connection.grow(workers)
        return self._connection


def _fitting(workers: int, plan: Plan) -> int:
    """Cut the workers down to what the free memory holds. The plan may have been made elsewhere."""
    if plan.fixed_memory < _SMALL_TABLE:
        return workers
    free, needs = resources.free_memory(), f"the plan needs {in_bytes(plan.fixed_memory)} a worker"
    if not (most := free // plan.fixed_memory):
        raise RunError(f"{needs}, but this machine has {in_bytes(free)} free")
    if most < workers:
        _log.warning(f"{needs}, so there is only memory for {counted(most, 'worker')}")
    return min(workers, most)
