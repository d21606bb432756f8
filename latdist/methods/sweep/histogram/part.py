"""The histogram method's part of a plan. Job folders store its fields, so they can never change."""

from collections.abc import Iterator
from dataclasses import dataclass

from latdist.methods.parts import WholePart
from latdist.methods.sweep.costs import shared_speedup
from latdist.methods.sweep.histogram.steps import Histogram
from latdist.plans import Invariants
from latdist.support.wording import counted


@dataclass(frozen=True, kw_only=True)
class HistogramPart(WholePart):
    """It has one index, as chunks could not merge their states."""

    method = "histogram"
    is_elastic = has_variants = True
    most_threads = 8  # more would wait for memory

    histogram: Histogram
    milestones: tuple[int, ...]

    @property
    def size(self) -> int:
        return 1

    @property
    def can_be_shared(self) -> bool:
        return True

    def speedup(self, threads: int) -> float:
        return shared_speedup(self.seconds, self.histogram.most_steps, threads)

    def invariants(self) -> Invariants:
        yield from super().invariants()
        lines, members, _ = self.histogram
        for sums in (lines, members):
            is_sorted = list(sums) == sorted(sums, reverse=True)
            yield is_sorted and min(sums, default=1) > 0, "its sums are out of order"
        yield bool(members) and sum(lines) in (0, sum(members)), "its totals differ"
        yield self.histogram.is_within_limits, "its sums are too large"

    def explain(self) -> Iterator[str]:
        lines, members, _ = self.histogram
        if lines:
            yield f"fill in {counted(len(lines), 'line')} of a table in turn, largest first"
        else:
            yield f"join each of {len(members)} vertices to the others in turn, neediest first"
        others = f"the {len(members)} crossing lines" if lines else "the vertices"
        yield f"keep only how many of {others} still need each amount"
