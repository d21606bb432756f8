"""How much of this machine a job may count on."""

import contextlib
import math
import os
from pathlib import Path

_CGROUP = Path("/sys/fs/cgroup")


def _limits(controller: str, new_name: str, old_name: str) -> list[str]:
    """A control-group file of this process's group and of those above it, in either version."""
    paths = [_CGROUP / new_name, _CGROUP / controller / old_name]
    with contextlib.suppress(OSError):
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            _, controllers, place = line.split(":", 2)
            for folder in (Path(place.lstrip("/")), *Path(place.lstrip("/")).parents):
                if not controllers:
                    paths.append(_CGROUP / folder / new_name)
                elif controller in controllers.split(","):
                    paths.append(_CGROUP / controller / folder / old_name)
    found = []
    for path in paths:
        with contextlib.suppress(OSError):
            found.append(path.read_text().strip())
    return found


def cores() -> int:
    count = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    for text in _limits("cpu", "cpu.max", "cpu.cfs_quota_us"):
        quota, _, period = text.partition(" ")
        if quota.isdigit():
            count = min(count, math.ceil(int(quota) / int(period or 100_000)))
    return count


def free_memory() -> int:
    import psutil

    limits = [
        int(text)
        for text in _limits("memory", "memory.max", "memory.limit_in_bytes")
        if text.isdigit()
    ]
    if hasattr(psutil, "RLIMIT_AS"):
        limits += [limit for limit in psutil.Process().rlimit(psutil.RLIMIT_AS) if limit > 0]
    return min([psutil.virtual_memory().available, *limits])
