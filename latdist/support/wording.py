"""Sizes and durations as people read and write them."""

import re
from collections.abc import Collection
from itertools import islice
from math import log10

from latdist.errors import InputError

_UNITS = ("B", "kB", "MB", "GB", "TB", "PB")
_NAMED = 5
_DURATIONS = (
    ("years", 365.25 * 86400, 2),
    ("days", 86400, 2),
    ("hours", 3600, 2),
    ("minutes", 60, 2),
)


def in_figures(number: int | float) -> str:
    if number < 10**15:
        return f"{round(number):,}"
    exponent, fraction = divmod(log10(number) + 1e-9, 1)
    return f"{min(10**fraction, 9.9):.1f} × 10^{exponent:.0f}"


def counted(number: int, noun: str) -> str:
    return f"{in_figures(number)} {noun}{'' if number == 1 else 's'}"


def in_bytes(size: int) -> str:
    for power, unit in enumerate(_UNITS):
        if size < 999.5 * 1000**power:
            return f"{size / 1000**power:.3g} {unit}"
    return f"{in_figures(size)} bytes"


def in_time(seconds: float) -> str:
    for unit, length, least in _DURATIONS:
        if seconds >= least * length:
            amount = seconds / length
            return f"{amount:.1f} {unit}" if amount < 10 else f"{in_figures(amount)} {unit}"
    return f"{seconds:.0f} s" if seconds >= 10 else f"{max(seconds, 0.01):.2g} s"


def parse_bytes(text: str) -> int:
    match = re.fullmatch(r"(\d{1,18}(?:\.\d{1,9})?) ?(?:([kmgtp])(i?))?b?", text.strip().lower())
    if not match:
        raise InputError(f"memory must be a size such as 16MB or 2GiB, not {shown(text)}")
    power = " kmgtp".index(match[2] or " ")
    return int(float(match[1]) * (1024 if match[3] else 1000) ** power)


def shown(value: object) -> str:
    """A user's value in a message: quoted, on one line, short, and with no control character."""
    if isinstance(value, int) and value.bit_length() > 128:
        return f"a number of about {log10(abs(value)):.0f} digits"
    try:
        text = repr(value)
    except ValueError:  # it holds an integer too long for Python to print
        text = f"a {type(value).__name__}"
    text = " ".join(text.split())
    return text if len(text) <= 40 else f"{text[:37]}..."


def some_of(values: Collection[object]) -> str:
    """The first few, and how many more there are."""
    more = f" and {len(values) - _NAMED:,} more" * (len(values) > _NAMED)
    return ", ".join(map(shown, islice(values, _NAMED))) + more
