"""Backtracking: depth-first walks of the partial solutions, in next to no memory."""
