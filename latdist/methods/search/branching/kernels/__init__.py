"""A depth-first walk of a tree of partial solutions."""
