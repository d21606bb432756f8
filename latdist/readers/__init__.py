"""Files and Python objects → Problem. Start at `inputs.py`, which has the public functions.

`polytopes/` and `models/` parse formats that have a grammar. `tables/` and `graphs/` mostly cut a
file into a Sheet of cells, choose among the shapes it may have (`shapes.py`), and tell the user
what they decided (`report.py`). docs/formats.md says what is accepted.
"""
