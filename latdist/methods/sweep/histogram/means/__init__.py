"""The sums of a table's cells, from one pass forward through its histograms and one back.

Going back, each state has its ways on, and for one *marked* member at each level what that member
takes from each line in those ways. Of the C(h, t) ways to move t of the h members at its level,
C(h − 1, t − 1) move the marked one.

Cost: that of the count, times the levels, in Python's integers.
"""
