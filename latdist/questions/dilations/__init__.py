"""Ehrhart quasi-polynomials: the count of t·P as a function of t."""
