"""One worker of the local cluster. It exits when its standard input closes, which the system does
for us however the coordinator ends."""

import asyncio
import json
import logging
import os
import shutil
import sys
import threading
from pathlib import Path

from latdist.service.cluster.local import LOOPBACK


def _exit_with_parent(scratch: str) -> None:
    os.read(sys.stdin.fileno(), 1)
    shutil.rmtree(scratch, ignore_errors=True)
    os._exit(0)


async def _serve() -> None:
    import dask
    from distributed import Worker
    from distributed.spill import SpillBuffer

    logging.disable(logging.CRITICAL)  # a task's error reaches the user through the coordinator
    if not (line := sys.stdin.buffer.readline()):
        return
    orders = json.loads(line)
    threading.Thread(target=_exit_with_parent, args=(orders["scratch"],), daemon=True).start()
    dask.config.set(
        {"distributed.comm": orders["comm"], "distributed.worker.profile.enabled": False}
    )
    worker = Worker(
        orders["address"],
        nthreads=1,
        host=LOOPBACK,
        protocol=orders["address"].partition(":")[0],
        dashboard=False,
        dashboard_address=f"{LOOPBACK}:0",
        memory_limit=0,  # the plan keeps to its own limit
        data=SpillBuffer(orders["ticket"] + "-spilled", orders["held"]),
        local_directory=orders["scratch"],
    )
    async with worker:
        Path(orders["ticket"]).touch()
        await worker.finished()


if __name__ == "__main__":
    asyncio.run(_serve())
    os._exit(0)  # without waiting for a chunk that is still running
