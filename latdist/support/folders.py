"""Where latdist keeps files of its own, and how it replaces one."""

import contextlib
import os
import time
from collections.abc import Iterable
from pathlib import Path

JOURNALS = "journals"
"""The subfolder of a job's folder in which long chunks save their work."""
_REPLACE_SECONDS = 2.0


def cache_folder() -> Path | None:
    return _own_folder("LATDIST_CACHE_DIR", "user_cache_path")


def state_folder() -> Path | None:
    return _own_folder("LATDIST_STATE_DIR", "user_state_path")


def _own_folder(variable: str, kind: str) -> Path | None:
    """None for a user who has no home directory."""
    if named := os.environ.get(variable):
        return Path(named)
    import platformdirs

    with contextlib.suppress(RuntimeError, KeyError, OSError):
        if (path := getattr(platformdirs, kind)("latdist")).is_absolute():
            return path
    return None


def write_atomically(
    path: Path,
    *parts: bytes | memoryview,
    more: Iterable[memoryview] = (),
    durable: bool = True,
    shared: bool = False,
) -> None:
    """Write a temporary file and rename it to `path`. With `shared`, several processes may do so
    at once, and only this user may read or write the file."""
    temporary = path.with_name(f".{path.name}.{os.urandom(4).hex() if shared else 'new'}")

    def opener(name: str, flags: int) -> int:
        return os.open(name, flags, 0o600 if shared else 0o666)

    try:
        with open(temporary, "wb", opener=opener) as file:
            file.writelines(parts)
            file.writelines(more)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        _replace(temporary, path)
    except BaseException:
        with contextlib.suppress(OSError):
            temporary.unlink()
        raise
    if durable:
        _sync_folder(path.parent)


def _replace(source: Path, target: Path) -> None:
    """Rename with retries: Windows refuses while a reader, such as `status`, has the target."""
    deadline = time.monotonic() + _REPLACE_SECONDS
    while True:
        try:
            return os.replace(source, target)
        except PermissionError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.02)


def _sync_folder(folder: Path) -> None:
    with contextlib.suppress(OSError):  # not every system can
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
