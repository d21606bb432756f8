"""Where states go that outgrow the memory limit. A file on a tmpfs would only be more memory."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from latdist.support import pacing
from latdist.support.folders import cache_folder

_IN_MEMORY = ("tmpfs", "ramfs", "devtmpfs")


def spill_folder() -> str | None:
    """A folder on disk for spill files; None if every writable one is held in memory."""
    return next(filter(_is_on_disk, _folders()), None)


def free_disk() -> int:
    with suppress(OSError):
        return shutil.disk_usage(folder).free if (folder := spill_folder()) else 0
    return 0


def _folders() -> Iterator[str]:
    """The folders to try, the worker's own first."""
    if own := pacing.current().scratch:
        yield own
    with suppress(OSError):
        yield tempfile.gettempdir()
    yield "/var/tmp"
    if cache := cache_folder():
        yield str(cache)


def _is_on_disk(folder: str) -> bool:
    return os.access(folder, os.W_OK | os.X_OK) and file_system(folder) not in _IN_MEMORY


@lru_cache(16)
def file_system(folder: str) -> str:
    """The type of the folder's file system, from Linux's list of mounts; empty if unknown."""
    place, kinds = Path(folder).resolve(), {}
    with suppress(OSError, ValueError):
        for line in Path("/proc/self/mounts").read_text(errors="replace").splitlines():
            _, mount, kind, *_ = line.split()
            kinds[Path(mount.replace("\\040", " "))] = kind  # a later mount hides an earlier one
    return next((kinds[each] for each in (place, *place.parents) if each in kinds), "")
