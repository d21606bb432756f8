"""Load a kernel from the cache, compiling it first if need be. A call releases the GIL.

Numba's own cache needs Numba imported, which takes longer than most counts, and it writes two
files without a lock. Here a kernel is one checksummed file, replaced atomically and named after
the source and the processor, so any number of unlike machines may share the folder.
"""

import contextlib
import ctypes
import hashlib
import os
import subprocess
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite
import llvmlite.binding as llvm
import numpy as np

from latdist.errors import RunError
from latdist.jit.processor import SETTINGS, SYMBOL, processor, target_machine
from latdist.support import pacing
from latdist.support.folders import cache_folder, write_atomically
from latdist.support.processes import start_python
from latdist.version import kernel_fingerprint

_SCALARS: dict[str, Any] = {"i": ctypes.c_int64, "d": ctypes.c_double}
_ARRAYS = {"I": np.dtype(np.int64), "D": np.dtype(np.float64)}
_DIGEST_BYTES = 32  # the SHA-256 at the start of a cached file
_lock = threading.Lock()


def can_run_kernels() -> bool:
    try:
        llvm.check_jit_execution()
    except OSError:
        return False
    return True


class Kernel:
    def __init__(self, name: str) -> None:
        if not can_run_kernels():
            raise RunError(
                "this system denies executable memory, which the kernels need; allow it, or use "
                "method sparse"
            )
        self.fingerprint = kernel_fingerprint(name)
        signature, _, code = _cached(name).partition(b"\n")
        self._signature = signature.decode()
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        arguments = (_SCALARS.get(letter, ctypes.c_void_p) for letter in self._signature)
        prototype = ctypes.CFUNCTYPE(ctypes.c_double, *arguments)
        self._function = prototype(self._engine.get_function_address(SYMBOL))

    def __call__(self, *arguments: Any) -> float:
        raw = []
        for letter, value in zip(self._signature, arguments, strict=True):
            if letter in _ARRAYS:
                assert value.dtype == _ARRAYS[letter] and value.flags.c_contiguous
                value = value.ctypes.data
            raw.append(value)
        return self._function(*raw)


_load: Callable[[str], Kernel] = cache(Kernel)


def kernel(name: str) -> Kernel:
    """The name is `module:function`, within latdist. That module is not imported here."""
    with pacing.current().idle(), _lock:
        return _load(name)


def aligned_zeros(count: int) -> np.ndarray:
    """Doubles that start on a cache line, so that no vector straddles two."""
    padded = np.zeros(count + 8)
    skip = -padded.ctypes.data % 64 // 8
    return padded[skip : skip + count]


def _cached(name: str) -> bytes:
    identity = repr((name, kernel_fingerprint(name), llvmlite.__version__, processor())).encode()
    if (folder := cache_folder()) is None:
        return _compile(name)
    path = folder / f"{name.partition(':')[2]}-{hashlib.sha256(identity).hexdigest()[:24]}.kernel"
    with contextlib.suppress(OSError), path.open("rb") as file:
        digest, code = file.read(_DIGEST_BYTES), file.read()
        if _trusted(os.fstat(file.fileno())) and digest == hashlib.sha256(identity + code).digest():
            return code
    code = _compile(name)
    with contextlib.suppress(OSError):  # without a cache, each process compiles for itself
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        digest = hashlib.sha256(identity + code).digest()
        write_atomically(path, digest, code, durable=False, shared=True)
    return code


def _compile(name: str) -> bytes:
    unset = [key for key in os.environ if key.startswith("NUMBA_") and key not in SETTINGS]
    with start_python(
        "latdist.jit.compiler",
        [name],
        unset,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        cwd=os.path.dirname(__file__),  # Numba also reads settings from the working directory
    ) as process:
        try:
            while True:
                with contextlib.suppress(subprocess.TimeoutExpired):
                    code, errors = process.communicate(timeout=pacing.ALARM_SECONDS)
                    break
                pacing.current().check()
        finally:
            process.kill()
    if process.returncode:
        *_, cause = [f"status {process.returncode}", *errors.decode(errors="replace").splitlines()]
        raise RunError(f"cannot compile the kernel {name}: {cause}")
    return code


def _trusted(status: os.stat_result) -> bool:
    """Only run code that nobody but this user or root could have written."""
    if not hasattr(os, "getuid"):
        return True
    return status.st_uid in (0, os.getuid()) and not status.st_mode & 0o022
