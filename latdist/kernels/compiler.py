"""Compile a kernel with Numba into machine code that stands on its own."""

from collections.abc import Callable
from typing import Any

import llvmlite.binding as llvm
from numba import cfunc, types

from latdist.kernels import machine, points, signs
from latdist.kernels.opcodes import LANES
from latdist.kernels.vectors import DOUBLES, WORDS

_SOURCES: dict[str, Callable[[], Callable[..., float]]] = {
    "lanes": lambda: machine.machine(LANES),
    "table": lambda: machine.machine(1),
    "points": lambda: points.successors,
    "signs": lambda: signs.gray_sum,
}
_TYPES = {"i": types.int64, "d": types.float64, "I": WORDS, "D": DOUBLES}
_C_LIBRARY = ("llvm.", "memset", "memcpy", "memmove")


def object_code(name: str, signature: str, symbol: str, target: Any) -> bytes:
    prototype = types.float64(*(_TYPES[letter] for letter in signature))
    compiled = cfunc(prototype, error_model="numpy")(_SOURCES[name]())
    module = llvm.parse_assembly(compiled.inspect_llvm())

    # With one entry point left, LLVM sees that nothing raises and drops Numba's calls to Python.
    for value in (*module.functions, *module.global_variables):
        if value.name == compiled.native_name:
            value.name = symbol
        elif not value.is_declaration:
            value.linkage = llvm.Linkage.internal
    passes = llvm.create_new_module_pass_manager()
    passes.add_ipsccp_pass()
    passes.add_simplify_cfg_pass()
    passes.add_global_dead_code_eliminate_pass()
    passes.add_strip_dead_prototype_pass()
    passes.run(module, llvm.create_pass_builder(target, llvm.create_pipeline_tuning_options()))

    foreign = [f.name for f in module.functions if f.is_declaration]
    foreign = [name for name in foreign if not name.startswith(_C_LIBRARY)]
    if foreign:
        raise RuntimeError(f"kernel {name} would need Numba's runtime for {', '.join(foreign)}")
    return target.emit_object(module)
