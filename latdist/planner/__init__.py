"""Choose how to count, by estimated cost. The methods are passed in; none is known by name.

Start at `Router.route` in `routes.py`, which drives the first three steps:

    forms.py     rewrites the problem in several forms, and splits each into components
    choice.py    asks the methods for candidates for one component, and keeps the cheapest
    routes.py    keeps the form whose components cost least in total
    counts.py    builds the winning candidates, and only those, into a plan

Running costs are estimated from `rates.py`. Planning takes time too: `effort.py` estimates that,
and `budget.py` limits it. `method.py` is the interface that a method implements.

    form         a system A x = y, 0 ≤ x ≤ u and a factor; it stands for factor · its count
    component    a block of a form that shares no variable with the rest; their counts multiply
    candidate    one method's way to count a component, with its estimated time and memory
    incumbent    the cheapest candidate so far
    ceiling      the time to beat before there is an incumbent, such as an earlier form's
    route        a form with a candidate for each of its components
    look         asking a method for its first, quickly found candidates
    search       a method's longer hunt for a better candidate, after all the looks
    effort       the estimated seconds of a step of planning, such as a look or a search
    job          the run being planned; as an argument, its estimated seconds so far
"""
