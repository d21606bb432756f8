"""Translate a kernel with Numba into LLVM bitcode, not yet optimised for any processor.

This is most of the time that compiling takes, so hatch_build.py does it when the package is built.
"""

import gc
import os
import pkgutil
import sys
from typing import get_type_hints

import llvmlite.binding as llvm
from numba import cfunc, config, types

from latdist.jit.processor import SYMBOL, translation_path
from latdist.jit.vectors import DOUBLES, WORDS, Doubles, Words

_TYPES = {
    int: ("i", types.int64),
    float: ("d", types.float64),
    Words: ("I", WORDS),
    Doubles: ("D", DOUBLES),
}


def translated(name: str) -> bytes:
    """Its signature, a line break and the bitcode. The function's annotations are its signature,
    and it must return a float."""
    os.environ["NUMBA_OPT"] = "0"
    config.reload_config()
    gc.disable()
    function = pkgutil.resolve_name(f"latdist.{name}")
    hints = get_type_hints(function, include_extras=True)
    letters, kinds = zip(*(_TYPES[hint] for key, hint in hints.items() if key != "return"))
    native = cfunc(types.float64(*kinds), error_model="numpy")(function)
    module = llvm.parse_assembly(native.inspect_llvm())

    # With one entry point left, LLVM sees that nothing raises and drops Numba's calls to Python.
    for value in (*module.functions, *module.global_variables):
        if value.name == native.native_name:
            value.name = SYMBOL
        elif not value.is_declaration:
            value.linkage = llvm.Linkage.internal
    return f"{''.join(letters)}\n".encode() + module.as_bitcode()


if __name__ == "__main__":
    if not (path := translation_path(sys.argv[1])).exists():
        path.parent.mkdir(exist_ok=True)
        path.with_suffix(".part").write_bytes(translated(sys.argv[1]))
        path.with_suffix(".part").replace(path)
    print(path.name)
