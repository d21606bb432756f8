"""Frontier dynamic programming, also known as the transfer-matrix method.

A sweep takes one step after another. Between two steps it holds a layer: the distinct states, each
with the number of ways to reach it. `sparse` has a step for each variable, and `histogram` one for
each level of a table's line. This folder has what both need to run.
"""
