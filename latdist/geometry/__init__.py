"""Exact linear algebra, linear programming, lattices and vertices. It knows nothing of plans."""
