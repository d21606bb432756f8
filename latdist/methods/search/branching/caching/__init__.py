"""Search with components and a cache, as model counters do it, for linear rows on integers:

    count(component) = Σ over the two halves of one variable's range  ∏ count(what is left's
    components)

After each branch, bounds are propagated and the rows that can no longer fail are dropped. Each
component's count is cached under its variables, their bounds and its rows' residues. A few long
rows may be *carried*: left out, with their sums as the exponents of a polynomial.

Cost: the distinct components. That is at most exponential in the treewidth, and often far less.

    aims.py         what else it can find, for `../summing`
    network.py      a system as the kernel's graph
    elimination.py  the order that the branching rules start from
    search.py       runs the kernel, and gives it memory
    trials.py       races the rules, for the planner
    carried.py      the rows that are carried, and the limits
    cubes.py        the top of the search, cut into a plan's indices
    circuit.py      the search as sums and products, for listing and sampling
"""
