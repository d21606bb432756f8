"""Files → Problem or matrix: one module for each format, and one shared text decoder."""
