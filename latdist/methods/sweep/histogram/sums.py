"""The whole count."""

from latdist.methods.sweep.histogram.part import HistogramPart
from latdist.methods.sweep.histogram.stepper import HistogramStepper
from latdist.methods.sweep.sharing import run_of
from latdist.partition import Chunk


class Sum:
    def __init__(self, part: HistogramPart) -> None:
        self._part = part

    def stepper(self, chunk: Chunk, is_backward: bool = False) -> HistogramStepper:
        return HistogramStepper(self._part.histogram, self._part.memory)

    def __call__(self, chunk: Chunk) -> tuple[int]:
        return (run_of(self.stepper(chunk), self._part.milestones).total(),)
