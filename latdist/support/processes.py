"""Starting another latdist process.

It runs a module of ours, never the user's script, so no `__main__` guard is needed.
"""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def use_one_thread() -> None:
    """Dask supplies the parallelism, and a BLAS thread pool only slows the start."""
    for name in _THREAD_LIMITS:
        os.environ.setdefault(name, "1")


def start_python(
    module: str, arguments: Sequence[str] = (), unset: Sequence[str] = (), **streams: Any
) -> "subprocess.Popen[bytes]":
    """Run a module with our import path, in a new session that the terminal's signals miss."""
    home = str(Path(__file__).absolute().parents[2])
    path = [os.path.abspath(entry or home) for entry in sys.path if isinstance(entry, str)]
    environment = {
        **dict.fromkeys(_THREAD_LIMITS, "1"),
        **{name: value for name, value in os.environ.items() if name not in unset},
        "PYTHONPATH": os.pathsep.join(path),
    }
    command = [sys.executable, "-P", "-m", module, *arguments]
    if sys.platform == "win32":  # which has no sessions
        streams["creationflags"] = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
    return subprocess.Popen(command, env=environment, start_new_session=True, **streams)
