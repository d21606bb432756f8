"""The processor that kernels are compiled for."""

import os
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm

from latdist.version import kernel_fingerprint

SYMBOL = "latdist_kernel"
SETTINGS = ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES")
"""The only environment variables of Numba's that compiling heeds."""


@cache
def processor() -> tuple[str, str, str]:
    """LLVM's target triple, processor name and features."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    name, features = (os.environ.get(setting, "") for setting in SETTINGS)
    if name:
        return llvm.get_process_triple(), name, features
    try:
        features = features or llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def target_machine() -> Any:
    triple, name, features = processor()
    target = llvm.Target.from_triple(triple)
    return target.create_target_machine(name, features, opt=3, codemodel="jitdefault", jit=True)


def translation_path(name: str) -> Path:
    """Where the package's build leaves a kernel's bitcode, for any processor of this platform."""
    marks = (
        kernel_fingerprint(name),
        llvm.get_process_triple(),
        f"llvm{llvm.llvm_version_info[0]}",
    )
    return Path(__file__).with_name("translated") / f"{name.partition(':')[2]}-{'-'.join(marks)}.bc"
