"""Compile a kernel into machine code that needs neither Numba nor Python at run time.

This runs as a process of its own, so that a worker never holds Numba's memory and none of a user's
settings for Numba reaches it. It prints the kernel's signature, a line break and the object code.
"""

import sys

import llvmlite.binding as llvm

from latdist.jit.processor import target_machine, translation_path

_C_LIBRARY = ("llvm.", "memset", "memcpy", "memmove")
_SHORT_LOOPS = ("methods.sweep.", "methods.search.")
"""Kernels whose loops would be over before vectors or unrolling paid."""


def _translation(name: str) -> bytes:
    try:
        return translation_path(name).read_bytes()
    except OSError:
        from latdist.jit.translator import translated

        return translated(name)


def compiled(name: str) -> bytes:
    signature, _, bitcode = _translation(name).partition(b"\n")
    module, target = llvm.parse_bitcode(bitcode), target_machine()
    options = llvm.create_pipeline_tuning_options(speed_level=3)
    if name.startswith(_SHORT_LOOPS):
        options.loop_vectorization = options.loop_unrolling = options.loop_interleaving = False
    builder = llvm.create_pass_builder(target, options)
    builder.getModulePassManager().run(module, builder)

    foreign = [f.name for f in module.functions if f.is_declaration]
    if foreign := [name for name in foreign if not name.startswith(_C_LIBRARY)]:
        raise RuntimeError(f"it would need Numba's runtime for {', '.join(foreign)}")
    return signature + b"\n" + target.emit_object(module)


if __name__ == "__main__":
    sys.stdout.buffer.write(compiled(sys.argv[1]))
