"""All that the rest of latdist knows about a method."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from importlib import import_module
from typing import NamedTuple

from latdist.geometry.vectors import Rows
from latdist.partition import Chunk
from latdist.planner.choice import Choice, Preferences
from latdist.plans import Goal, Part, PartSum
from latdist.problems.systems.presolve import Form
from latdist.problems.systems.system import System


class Turn(IntEnum):
    """What may be spent falls with the best price, so the cheap and likely come first."""

    PRICE = 0
    SEARCH = 1
    LONG_SHOT = 2


class Later(NamedTuple):
    """More offers, for after every method's first ones."""

    turn: Turn
    offer: Callable[[], None]


@dataclass(frozen=True)
class Method:
    """Its folder has `part.py`, `offers.py` and `sums.py`. The last two are imported when first
    used, so that a tiny job loads next to nothing."""

    part: type[Part]
    is_automatic: bool = True
    """Whether `auto` considers it, and `--verify`."""
    sums_rows: bool = False
    """Whether a stable set and a modulus mean anything to it."""
    is_one_sum: bool = False
    """Whether a problem must stay in one piece."""
    takes_any_signs: bool = False
    """Whether a system may have negative entries, and so be in any coordinates."""
    needs_one_form: bool = False
    """Whether all forms of a problem are the same to it, so that it is only shown the first."""
    needs_no_presolve: bool = False
    """Whether it is shown a large system of pairs as it stands, to spare simplifying that."""
    takes_weights: bool = True
    takes_all_dilations: bool = False
    """Whether one part of it can yield a whole series or a volume."""
    is_likeliest: Callable[[Form], bool] = lambda _: False
    """Whether to ask it before the others. Of two such, the table's later one goes first."""
    look: Callable[[System], float] = lambda _: 0.0
    """The seconds that its first offers take to make, unless it minds that itself."""

    @property
    def name(self) -> str:
        return self.part.method

    @property
    def _folder(self) -> str:
        return self.part.__module__.rpartition(".")[0]

    def offer(self, form: Form, preferences: Preferences, search: Choice) -> Later | None:
        """Offer its likeliest candidates."""
        return import_module(f"{self._folder}.candidates").offer(form, preferences, search)

    def offer_all_dilations(
        self, rows: Rows, goal: Goal, preferences: Preferences, search: Choice
    ) -> None:
        """For a polytope of full dimension."""
        offers = import_module(f"{self._folder}.candidates")
        offers.offer_all_dilations(rows, goal, preferences, search)

    def summer(self, part: Part) -> Callable[[Chunk], PartSum]:
        return import_module(f"{self._folder}.sums").Sum(part)
