"""A file's bytes → its text, whatever program saved it."""

import codecs
import logging
import os
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from latdist.errors import InputError
from latdist.limits import MAX_FILE_BYTES

Source = str | os.PathLike[str]

# UTF-32 comes first, as its little-endian mark starts with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or zip archive, where text is needed",
    b"\xd0\xcf\x11\xe0": "an Excel workbook, where text is needed",
    b"\x93NUMPY": "a NumPy array, where text is needed",
    b"\x1f\x8b": "compressed twice; pipe it through zcat",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; pipe it through zstdcat",
    b"\x80\x04\x95": "a pickle, which latdist never loads",
    b"\x80\x05\x95": "a pickle, which latdist never loads",
    b"PAR1\x15": "a Parquet file; save it as CSV",
    b"%PDF": "a PDF",
    b"MATLAB": "a MATLAB file",
}
# Byte-order marks, zero-width and direction marks, and DOS's end of file. They are dropped.
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u202a-\u202e\u2060\x1a]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
# A spreadsheet's error values also start with #.
_COMMENT = re.compile(r"\s*(#(?!DIV/0|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|##+[,;\t])|%|//)")

_log = logging.getLogger("latdist")


@dataclass(frozen=True)
class Text:
    name: str
    content: str
    """With \\n for every line ending."""
    is_legacy: bool = False
    """Decoded as Latin-1 because it is not Unicode. Letters outside ASCII may come out wrong, but
    different letters stay different."""

    def lines(self) -> Iterator[tuple[int, str]]:
        """The lines that are neither blank nor comments, with their numbers."""
        for number, line in enumerate(self.content.split("\n"), 1):
            if line.strip() and not _COMMENT.match(line):
                yield number, line

    def comments(self) -> list[tuple[int, str]]:
        if not any(mark in self.content for mark in ("#", "%", "//")):
            return []
        return [line for line in enumerate(self.content.split("\n"), 1) if _COMMENT.match(line[1])]

    def line_at(self, offset: int) -> int:
        return self.content.count("\n", 0, offset) + 1

    def error(self, line: int | None, cause: str) -> InputError:
        return InputError(f"{self.name}{'' if line is None else f', line {line}'}: {cause}")

    def note(self, decision: str) -> None:
        _log.warning(f"{self.name}: {decision}")


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def display_name(source: Source) -> str:
    name = os.fspath(source)
    return "standard input" if name == "-" else name if name.isprintable() else ascii(name)


def read_text(source: Source) -> Text:
    return decode(display_name(source), read_bytes(source))


def read_bytes(source: Source) -> bytes:
    """The source "-" is standard input. A compressed file is unpacked."""
    from latdist.readers.compressed import unpacked

    name = display_name(source)
    try:
        if source == "-":
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            with Path(source).open("rb") as file:
                too_big = os.fstat(file.fileno()).st_size > MAX_FILE_BYTES
                data = b"" if too_big else file.read(MAX_FILE_BYTES + 1)
            if too_big:
                raise _too_big(name)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{name}: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > MAX_FILE_BYTES:
        raise _too_big(name)
    if len(data := unpacked(name, data, MAX_FILE_BYTES + 1)) > MAX_FILE_BYTES:
        raise _too_big(name, "unpacked file")
    return data


def _too_big(name: str, what: str = "file") -> InputError:
    return InputError(f"{name}: the {what} is larger than the limit of {MAX_FILE_BYTES >> 20} MiB")


def suffixes_of(source: Source) -> list[str]:
    """In lower case, and without a last .gz, .bz2 or .xz."""
    from latdist.readers.compressed import unpacked_name

    return Path(unpacked_name(os.fspath(source)).lower()).suffixes


def decode(name: str, data: bytes) -> Text:
    for magic, what in _NOT_TEXT.items():
        if data.startswith(magic):
            raise InputError(f"{name}: this is {what}")
    encoding = next((wide for mark, wide in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if encoding is None and len(data) > 1:
        # UTF-16 with no byte-order mark shows in the zero byte of each ASCII character.
        even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
        if max(even, odd) > min(len(data), 2000) // 5:
            encoding = "utf-16-le" if odd > even else "utf-16-be"
    try:
        content, is_legacy = data.decode(encoding or "utf-8"), False
    except UnicodeDecodeError:
        if encoding:
            raise InputError(
                f"{name}: this is not text, or it is {encoding.upper()} that is cut short"
            ) from None
        content, is_legacy = data.decode("latin-1"), True
    content = _INVISIBLE.sub("", content.rstrip("\0")).replace("\r\n", "\n").replace("\r", "\n")
    text = Text(name, content, is_legacy)
    if control := _CONTROL.search(content):
        raise text.error(
            text.line_at(control.start()),
            "this is not text: it has control characters",
        )
    return text
