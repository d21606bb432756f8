"""Compile a kernel with Numba into machine code that stands on its own.

This runs as a process of its own, so that a worker never holds Numba's memory and none of a user's
settings for Numba reaches it. It prints the kernel's signature, a line break and the object code.
"""

import pkgutil
import sys
from typing import get_type_hints

import llvmlite.binding as llvm
from numba import cfunc, types

from latdist.kernels.processor import SYMBOL, target_machine
from latdist.kernels.vectors import DOUBLES, WORDS, Doubles, Words

_TYPES = {
    int: ("i", types.int64),
    float: ("d", types.float64),
    Words: ("I", WORDS),
    Doubles: ("D", DOUBLES),
}
_C_LIBRARY = ("llvm.", "memset", "memcpy", "memmove")


def compiled(name: str) -> bytes:
    """The function's annotations are its signature. It must return a float."""
    function = pkgutil.resolve_name(name)
    hints = get_type_hints(function, include_extras=True)
    letters, kinds = zip(*(_TYPES[hint] for key, hint in hints.items() if key != "return"))
    native = cfunc(types.float64(*kinds), error_model="numpy")(function)
    module, target = llvm.parse_assembly(native.inspect_llvm()), target_machine()

    # With one entry point left, LLVM sees that nothing raises and drops Numba's calls to Python.
    for value in (*module.functions, *module.global_variables):
        if value.name == native.native_name:
            value.name = SYMBOL
        elif not value.is_declaration:
            value.linkage = llvm.Linkage.internal
    passes = llvm.create_new_module_pass_manager()
    passes.add_ipsccp_pass()
    passes.add_simplify_cfg_pass()
    passes.add_global_dead_code_eliminate_pass()
    passes.add_strip_dead_prototype_pass()
    passes.run(module, llvm.create_pass_builder(target, llvm.create_pipeline_tuning_options()))

    foreign = [f.name for f in module.functions if f.is_declaration]
    if foreign := [name for name in foreign if not name.startswith(_C_LIBRARY)]:
        raise RuntimeError(f"it would need Numba's runtime for {', '.join(foreign)}")
    return f"{''.join(letters)}\n".encode() + target.emit_object(module)


if __name__ == "__main__":
    sys.stdout.buffer.write(compiled(sys.argv[1]))
