"""All that the rest of latdist knows about a method."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType
from typing import Any, Literal

from latdist.partition import Chunk
from latdist.planner.choice import Choice, Deferred, Proposer
from latdist.planner.preferences import Preferences
from latdist.plans import Part, PartSum
from latdist.problems.systems.system import System

Kind = Literal[
    "count",
    "group_ring_sum",
    "hull_count",
    "series",
    "volume",
    "list",
    "sample",
    "distribution",
    "optimum",
    "means",
    "projection",
    "projected_list",
    "integral",
]
"""The kinds of question, each with the subject that a proposer gets and what its candidates build:

    count             a Form of one component         a Part
    group_ring_sum    a Form of the whole problem     a Part that shows its whole sum
    hull_count        an AffineHull with step 1       a Part
    series, volume    an AffineHull                   a Part
    list              a Ranged component              a Stream
    sample            Draws from such a component     an array of points
    distribution      Marked with a form              a Part that yields {value: weight}
    optimum           the same                        the same, for the least value alone
    means             Marked with nothing             a Part: the count, and each variable's sum
    projection        Marked with the kept variables  a Part that counts their values
    projected_list    the same                        a Stream with one point for each
    integral          an Integrand                    a Part that yields it
"""


def lazily(name: str) -> Callable[[Any, Choice], Deferred]:
    """The function `module:function`. It is imported when first called, so that a tiny job loads
    next to nothing."""
    module, _, function = name.partition(":")
    return lambda subject, choice: getattr(import_module(module), function)(subject, choice)


@dataclass(frozen=True, eq=False)
class Method:
    package: str
    """It is named after the method. Its `part.py` has the class of its parts, and its `sums.py` the
    class `Sum`, which sums a chunk. Neither is imported before it is needed."""
    answers: Mapping[Kind, Proposer]
    """A proposer for each kind of question that it can answer."""
    takes_any_signs: bool = False
    """Whether a system may have negative entries, and so be in any coordinates."""
    takes_weights: bool = True
    sums_rows: bool = False
    """Whether it sums rows over roots of unity, and so takes --stable-set and --modulus."""
    variants: tuple[str, ...] = ()
    """Subpackages with a `part.py` and a `sums.py` of their own."""

    @property
    def name(self) -> str:
        return self.package.rpartition(".")[2]

    def part(self, variant: str = "") -> type[Part]:
        """For `sparse`, `SparsePart`. For its variant `means`, `SparseMeansPart` or `MeansPart`."""
        if variant and variant not in self.variants:
            raise ValueError(f"the {self.name} method has no variant {variant!r}")
        module, own = self._module(variant, "part"), variant.title()
        return getattr(module, f"{self.name.title()}{own}Part", None) or getattr(
            module, f"{own}Part"
        )

    def _module(self, variant: str, name: str) -> ModuleType:
        return import_module(".".join(filter(None, (self.package, variant, name))))

    def takes(self, system: System) -> bool:
        return (self.takes_any_signs or system.is_nonnegative) and (
            self.takes_weights or all(column.weight == 1 for column in system.columns)
        )

    def summer(self, part: Part) -> Callable[[Chunk], PartSum]:
        return self._module(part.variant, "sums").Sum(part)


Methods = Mapping[str, Method]


def eligible(methods: Methods, kind: Kind, preferences: Preferences) -> list[Method]:
    """The methods that answer this kind of question, and that the preferences allow."""
    return [
        method
        for name, method in methods.items()
        if kind in method.answers
        and preferences.method in ("auto", name)
        and name not in preferences.excluded
    ]
