"""What a sum needs of a cluster, to share one chunk among its workers.

Such a chunk is summed on the coordinator, which only starts tasks and reads their small results.
"""

from collections.abc import Callable
from typing import Any, Protocol

Handle = Any
"""Stands for a value on a worker, or for the task that will make it. Dropping it frees that."""


class Lost(Exception):
    """A value is gone for good, with its worker or its scheduler. All handles are now void."""


class Crew(Protocol):
    """Only builtins and NumPy's arrays may travel. A `seat` is any number: equal seats mean the
    same worker if possible, and consecutive ones different threads."""

    @property
    def threads(self) -> int:
        """How many are at the chunk's disposal just now. It waits until there is one."""

    @property
    def memory(self) -> int:
        """The bytes that each thread may use."""

    def put(self, value: Any, seat: int) -> Handle:
        """Send the value to a worker."""

    def start(self, function: Callable[..., Any], arguments: list[list[Any]]) -> list[Handle]:
        """A task for each list of arguments, in the seats from 0 on. It calls function(the part's
        `Sum`, the chunk, *arguments), with every handle among those replaced by its value."""

    def items(self, places: list[tuple[Handle, int]]) -> list[Handle]:
        """For each handle of a list, its item at that index, so that the rest need not travel."""

    def results(self, handles: list[Handle]) -> list[Any]:
        """Wait for their values, and fetch them. Raises Lost or Stopped."""

    def recover(self, has_progressed: bool) -> None:
        """After a loss. Raises RunError if there have been too many with no progress between."""
