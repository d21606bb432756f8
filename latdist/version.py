"""Which latdist this is."""

import hashlib
from functools import cache
from pathlib import Path

__version__ = "0.3.0"


@cache
def fingerprint(*folders: str) -> str:
    """A digest of the package's source, or some folders': equal digests compute equal sums."""
    digest, package = hashlib.sha256(), Path(__file__).parent
    for folder in folders or [""]:
        for path in sorted((package / folder).rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def kernel_fingerprint(name: str) -> str:
    """A digest of the source of the kernel `package.module:function`: that package, `jit`, and
    the `kernels` of the packages around it, on which it may build."""
    *packages, _ = name.split(".")
    return fingerprint("jit", *("/".join([*packages[:n], "kernels"]) for n in range(len(packages))))


def build() -> str:
    return f"{__version__}+{fingerprint()}"
