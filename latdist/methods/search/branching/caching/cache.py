"""The memory of the search's cache. It grows up to a limit, and then forgets its oldest entries."""

from math import log2

import numpy as np

from latdist.methods.search.branching.caching.kernels import layout as at

_FIRST_WORDS, _LEAST_WORDS = 1 << 16, 32  # of the log
_PAGES_AHEAD = 16
_SECTIONS = 4  # of the log, one of which is forgotten at a time
_WORDS_A_SLOT = 3  # an entry has at least six, so the index is at most half full
_BYTES_A_WORD = 8 * (1 + 1 / _WORDS_A_SLOT) * 1.5  # while it doubles, the old arrays count too
_LOOKUP_WORK, _NEAR_WORDS, _WORK_A_DOUBLING = 10, 1 << 17, 12  # past so many words it slows down


class Cache:
    def __init__(self, call: np.ndarray, memory: int) -> None:
        self._call = call
        self.log = self._pages = np.empty(0, np.int64)
        self.allow(memory)
        self._enlarge(_FIRST_WORDS)

    def allow(self, memory: int) -> None:
        """Set the limit, though not below what it has. A slot has 31 bits for a place."""
        words = min(int(memory / _BYTES_A_WORD), (1 << at.PLACE_BITS) - 2)
        self._most = max(words, _LEAST_WORDS, len(self.log))
        self._call[at.MOST_ENTRY] = self._most // _SECTIONS

    def make_room(self) -> np.ndarray:
        """Returns the old index, for the kernel to move into the new one."""
        call, old, words = self._call, self.index, len(self.log)
        call[at.OLD_SLOTS], call[at.STEP] = call[at.SLOTS], at.REINDEX
        if words < self._most:
            self._enlarge(words + words // 2)
        else:
            section = words // _SECTIONS
            first = call[at.LOG_LIMIT] if call[at.LOG_LIMIT] + section <= words else 0
            call[[at.LOG, at.FORGET_FROM]] = first
            call[[at.LOG_LIMIT, at.FORGET_TO]] = first + section
        return old

    def _enlarge(self, least: int) -> None:
        """To a size that doubling takes to the limit."""
        call, old, words = self._call, self.log, self._most
        while words // 2 >= least:
            words //= 2
        if words > len(self._pages):  # those not yet written to cost nothing
            self._pages = np.empty(min(_PAGES_AHEAD * words, self._most), np.int64)
            self._pages[: len(old)] = old
        self.log = self._pages[:words]
        self.index = np.zeros(words // _WORDS_A_SLOT + at.MOST_PROBES, np.int64)
        call[at.LOG], call[at.LOG_LIMIT], call[at.SLOTS] = len(old), words, words // _WORDS_A_SLOT
        call[at.FORGET_FROM] = call[at.FORGET_TO] = 0
        call[at.LOOKUP_WORK] = _LOOKUP_WORK + _WORK_A_DOUBLING * max(0, log2(words / _NEAR_WORDS))
