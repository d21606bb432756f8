"""The compiled passes over a table of monomials."""
