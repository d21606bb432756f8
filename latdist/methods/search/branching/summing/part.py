"""Its part of a plan. Job folders store its fields, so they can never change."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from latdist.methods.search.branching.caching.carried import margins
from latdist.methods.search.branching.caching.cubes import LEAF
from latdist.methods.search.branching.caching.part import CachingPart
from latdist.plans import Goal, Invariants, PartSum

_HOW = {
    "distribution": "the form's values are the exponents of a polynomial",
    "optimum": "keep the objective's best value, and its count",
    "means": "go back through the search, for the sum of each variable",
    "projection": "take the kept variables first, and below them look for one point",
}


@dataclass(frozen=True, kw_only=True)
class SummingPart(CachingPart):
    """Its sum is a `Tally`: by the form's excess over its least value; or for means, the count
    under −1 and each column's sum under its number."""

    variant = "summing"

    @property
    def yields(self) -> Goal:
        return "numbers"

    def numbers(self, vector: PartSum) -> list[Any]:
        tally, kind = {key: ways for (key,), ways in vector[0].items() if ways}, self.aim.kind
        if not self.aim.is_tallied:
            keys = range(-1, len(self.system.columns)) if kind == "means" else [0]
            return [tally.get(key, 0) for key in keys]
        least = self.system.y[-1] - self.slack[-1]
        wanted = sorted(tally)[: 1 if kind == "optimum" else None]
        return [{least + key: tally[key] for key in wanted}]

    def invariants(self) -> Invariants:
        yield from super().invariants()
        (kind, kept), columns, last = self.aim, self.system.columns, len(self.slack) - 1
        yield kind == "distribution" or not self.is_signed, "a weight is negative"
        yield list(kept) == sorted(set(kept) & set(range(len(columns)))), "it keeps no such column"
        if self.aim.is_tallied:
            is_carried = self.carried[-1:] == (last,)
            yield (
                is_carried and set(margins(self.ranged, last)) == {self.slack[last]},
                "its form is missing",
            )
        if kind == "projection":
            is_plain = not self.carried and all(column.weight == 1 for column in columns)
            is_split_well = {column for column, _ in set(self.splits) - {LEAF}} <= set(kept)
            yield is_plain and is_split_well, "it would count a projected point twice"

    def explain(self) -> Iterator[str]:
        yield from super().explain()
        yield _HOW[self.aim.kind]
