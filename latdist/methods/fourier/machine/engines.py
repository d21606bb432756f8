"""The ways to evaluate the terms, and the sizes of their batches."""

from typing import Literal

Engine = Literal["lanes", "table", "signs", "reference"]
"""Job folders store these names. "signs" is Glynn's formula along a Gray code."""

IN_WORDS: dict[Engine, str] = {
    "lanes": "32 points at a time in vector lanes",
    "table": "one pass over the table for each variable",
    "signs": "all moduli are 2, so points follow a Gray code",
    "reference": "small enough for plain Python",
}

PREFIX_BATCH = 2048  # prefixes in one call of the kernel
SUFFIX_NUMBERS = 50_000  # doubles in one call; every 32 prefixes reread them, so keep them cached
