"""Questions beyond a count. Each is the sum of some value over the points, with their weights:

    distribution    q^(f·x), a polynomial in q; an optimum is its lowest term
    means           (1, x_1, …, x_n)
    sum, integral   a polynomial
    projection      1 for each different value of some variables

A plan for one has *members*, which are ordinary plans, and a `Summary` that turns what they yield
into a *tally*: a number for each key. There are four kinds of member.

    native.py    one part, from a method that sums such a value itself
    digits.py    one weighted count, whose digits are a distribution
    lifts.py     counts, series or volumes of polytopes with more variables: monomials as counts
    cells.py     counts of ranges of values, refined round by round

The last two need only counts, so every question has a route. `planner.py` chooses among them, with
`forms.py` for distributions and optima, and `reading.py` gives the answer.
"""
