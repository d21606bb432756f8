"""How much of this machine a job may count on."""

import contextlib
import math
import os
from pathlib import Path

_CGROUP = Path("/sys/fs/cgroup")
_OWN_CGROUPS = Path("/proc/self/cgroup")
_WORKER_BYTES = 200_000_000  # Python, Dask and the kernels
_UNPAUSED_SHARE = 0.75  # Dask pauses a worker at 80% of its limit
_LEAST_ROOM = 1_000_000  # bytes


def _groups(controller: str) -> list[Path]:
    """The folders of this process's control group and those above it, in cgroup v1 or v2."""
    folders = [_CGROUP, _CGROUP / controller]
    with contextlib.suppress(OSError, ValueError):
        for line in _OWN_CGROUPS.read_text().splitlines():
            _, controllers, place = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = Path(place.lstrip("/"))
                roots = {_CGROUP / controllers, _CGROUP / (controllers and controller)}
                folders += [root / folder for root in roots for folder in (own, *own.parents)]
    return folders


def _numbers(folder: Path, *names: str) -> list[int]:
    """What these files hold, or nothing if one is missing or says that there is no limit."""
    with contextlib.suppress(OSError, ValueError):
        numbers = [int(word) for name in names for word in (folder / name).read_text().split()]
        return numbers if min(numbers) > 0 else []
    return []


def cores() -> int:
    count = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    for folder in _groups("cpu"):
        share = _numbers(folder, "cpu.max") or _numbers(
            folder, "cpu.cfs_quota_us", "cpu.cfs_period_us"
        )
        if len(share) == 2:
            count = min(count, math.ceil(share[0] / share[1]))
    return count


def free_memory() -> int:
    import psutil

    limits = [
        limit
        for folder in _groups("memory")
        for name in ("memory.max", "memory.high", "memory.limit_in_bytes")
        for limit in _numbers(folder, name)
    ]
    if hasattr(psutil, "RLIMIT_AS"):
        limits += [limit for limit in psutil.Process().rlimit(psutil.RLIMIT_AS) if limit > 0]
    return min([psutil.virtual_memory().available, *limits])


def table_room(limit: int, asked: int | None) -> int | None:
    """The bytes that a Dask worker's tables may take together; None if nothing limits them."""
    room = max(_LEAST_ROOM, int(_UNPAUSED_SHARE * limit) - _WORKER_BYTES) if limit else None
    return min(filter(None, (room, asked)), default=None)
