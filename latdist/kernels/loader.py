"""Load a kernel from the cache, compiling it first if need be. A call releases the GIL.

Numba's own cache needs Numba imported, which takes longer than most counts, and it writes two
files without a lock. Here a kernel is one checksummed file, replaced atomically and named after
the source and the processor, so any number of unlike machines may share the folder.
"""

import contextlib
import ctypes
import hashlib
import os
import tempfile
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm
import numpy as np

from latdist.folders import cache_folder
from latdist.version import fingerprint

# i: int64, d: float64, I and D: arrays of them. Every kernel returns a float64.
_SIGNATURES = {
    "lanes": "IiiDIIiiDDiid",
    "table": "IiiDIIiiDDiid",
    "points": "IiiI",
    "signs": "iIIIDDDIiDIiDiDiD",
}
_SCALARS: dict[str, Any] = {"i": ctypes.c_int64, "d": ctypes.c_double}
_ARRAYS = {"I": np.dtype(np.int64), "D": np.dtype(np.float64)}
_DIGEST_BYTES = 32
_lock = threading.Lock()


class Kernel:
    def __init__(self, name: str) -> None:
        self._signature = _SIGNATURES[name]
        symbol = f"latdist_{name}"
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target())
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(_object_code(name, symbol)))
        self._engine.finalize_object()
        arguments = (_SCALARS.get(letter, ctypes.c_void_p) for letter in self._signature)
        prototype = ctypes.CFUNCTYPE(ctypes.c_double, *arguments)
        self._function = prototype(self._engine.get_function_address(symbol))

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
    with _lock:
        return _load(name)


def aligned_zeros(count: int) -> np.ndarray:
    """Doubles that start on a cache line, so that no vector straddles two."""
    padded = np.zeros(count + 8)
    skip = -padded.ctypes.data % 64 // 8
    return padded[skip : skip + count]


@cache
def _processor() -> tuple[str, str, str]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    if name := os.environ.get("NUMBA_CPU_NAME"):
        return llvm.get_process_triple(), name, os.environ.get("NUMBA_CPU_FEATURES", "")
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def _target() -> Any:
    triple, name, features = _processor()
    target = llvm.Target.from_triple(triple)
    return target.create_target_machine(name, features, opt=3, codemodel="jitdefault", jit=True)


def _object_code(name: str, symbol: str) -> bytes:
    identity = repr((fingerprint("kernels"), llvmlite.__version__, _processor())).encode()
    path = cache_folder() / f"{name}-{hashlib.sha256(identity).hexdigest()[:24]}.kernel"
    with contextlib.suppress(OSError), path.open("rb") as file:
        digest, code = file.read(_DIGEST_BYTES), file.read()
        if _trusted(os.fstat(file.fileno())) and digest == hashlib.sha256(identity + code).digest():
            return code

    from latdist.kernels.compiler import object_code

    code = object_code(name, _SIGNATURES[name], symbol, _target())
    with contextlib.suppress(OSError):  # without a cache, each process compiles for itself
        _replace(path, hashlib.sha256(identity + code).digest() + code)
    return code


def _trusted(status: os.stat_result) -> bool:
    """Only run code that nobody but this user or root could have written."""
    if not hasattr(os, "getuid"):
        return True
    return status.st_uid in (0, os.getuid()) and not status.st_mode & 0o022


def _replace(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as file:
        file.write(content)
    os.replace(file.name, path)
