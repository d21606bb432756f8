"""The ways to run a arrangement, and the batches that they take."""

from typing import Literal

Engine = Literal["lanes", "table", "signs", "reference"]

IN_WORDS: dict[Engine, str] = {
    "lanes": "32 points at a time in vector lanes",
    "table": "one pass over the table for each variable",
    "signs": "all moduli are 2, so points follow a Gray code",
    "reference": "small enough for plain Python",
}

PREFIX_BATCH = 2048
SUFFIX_NUMBERS = 50_000  # they are read again for every 32 prefixes, so they must stay in the cache
