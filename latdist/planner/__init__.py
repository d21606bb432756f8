"""The choice among methods. It knows none by name: they are handed to it.

A problem passes through once, forwards:

    forms.py     its equivalent systems, each in independent components
    choice.py    for each component, the methods' candidates, and the cheapest of them
    routes.py    the cheapest form, with a candidate for each of its components
    counts.py    the plan, in which only the winners are built

`rates.py` has what operations cost, and `budget.py` what planning itself may.
"""
