"""The whole count."""

from latdist.methods.sweep.histogram.part import HistogramPart
from latdist.methods.sweep.histogram.stepper import HistogramStepper
from latdist.methods.sweep.run import SweepRun
from latdist.partition import Chunk


class Sum:
    def __init__(self, part: HistogramPart) -> None:
        self._part = part

    def __call__(self, _: Chunk) -> tuple[int]:
        part = self._part
        return (SweepRun(HistogramStepper(part.histogram, part.memory), part.milestones).total(),)
