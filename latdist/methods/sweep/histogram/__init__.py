"""Sweep histograms of what interchangeable rows still need, as Miller and Harrison do:

    ways(c_1, …, c_l − t, …) += C(c_l − c_(l+1), t) · ways(c),    c_l = #{rows that need at least l}

Cost: about the number of partitions that fit under the margins, for each line and level.

Best for: two-way tables with many small margins, and graphs with given degrees.
"""

from latdist.methods.sweep.histogram.part import HistogramPart
from latdist.planner.method import Method

METHOD = Method(HistogramPart, needs_no_presolve=True, takes_weights=False)
