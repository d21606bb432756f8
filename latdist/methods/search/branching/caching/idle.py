"""Searches that are between chunks, kept for their caches.

Each new search replaces an idle one, so a process never has more caches than running threads.
"""

import threading
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from latdist.methods.search.branching.caching.part import CachingPart
    from latdist.methods.search.branching.caching.search import Search

_KEPT_SECONDS = 5.0

_idle: "dict[threading.Timer, Search]" = {}
_lock = threading.Lock()


def keep(search: "Search") -> None:
    def drop() -> None:
        with _lock:
            _idle.pop(timer, None)

    timer = threading.Timer(_KEPT_SECONDS, drop)
    timer.daemon = True
    with _lock:
        _idle[timer] = search
    timer.start()


def take(part: "CachingPart") -> "Search | None":
    """An idle search that can count the part's cubes."""

    def suits(timer: threading.Timer) -> bool:
        search = _idle[timer]
        own = search.degree_weight, (network := search.network).carried.rows, network.aim
        return (*own, network.ranged) == (part.degree_weight, part.carried, part.aim, part.ranged)

    with _lock:
        if (timer := max(_idle, key=suits, default=None)) is None:
            return None
        timer.cancel()
        is_suitable, search = suits(timer), _idle.pop(timer)
    return search if is_suitable else None
