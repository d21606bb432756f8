"""What a search is to find, if not a plain count."""

from typing import Literal, NamedTuple


class Aim(NamedTuple):
    kind: Literal["count", "distribution", "optimum", "means", "projection"] = "count"
    kept: tuple[int, ...] = ()
    """The columns of a projection."""

    @property
    def is_tallied(self) -> bool:
        """Whether the last row holds at every point, and is carried to measure a form."""
        return self.kind in ("distribution", "optimum")


COUNT = Aim()
