"""Files compressed with gzip, bzip2 or xz, recognised by their first bytes."""

import io
import re
import zlib
from importlib import import_module

from latdist.errors import InputError

_MAGIC = {
    "gzip": rb"\x1f\x8b",
    "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90)",
    "lzma": rb"\xfd7zXZ\x00",
}
"""The first bytes of each format, keyed by the module that unpacks it."""
_SUFFIX = re.compile(r"\.(gz|bz2|xz)\Z", re.IGNORECASE)


def unpacked_name(name: str) -> str:
    return _SUFFIX.sub("", name)


def unpacked(name: str, data: bytes, most: int) -> bytes:
    """The first `most` bytes of the unpacked data. Uncompressed data is returned whole."""
    if not (packer := next((p for p, magic in _MAGIC.items() if re.match(magic, data)), None)):
        return data
    try:
        module = import_module(packer)
    except ImportError:
        raise InputError(f"{name}: this Python lacks the {packer} module; unpack it") from None
    try:
        with module.open(io.BytesIO(data)) as file:
            return file.read(most)
    except (OSError, EOFError, zlib.error, getattr(module, "LZMAError", OSError)):
        raise InputError(f"{name}: it is compressed, but damaged or cut short") from None
