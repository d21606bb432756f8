"""Which latdist this is."""

import hashlib
from functools import cache
from pathlib import Path

__version__ = "0.1.0"


@cache
def fingerprint(folder: str = "") -> str:
    """A digest of the package's source, or one folder's: equal digests compute equal sums."""
    digest = hashlib.sha256()
    for path in sorted((Path(__file__).parent / folder).rglob("*.py"), key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def build() -> str:
    return f"{__version__}+{fingerprint()}"
