"""Problem → standard form A x = y, 0 ≤ x ≤ u, and what can be proved about one."""
