"""The Problem, the families that make one, and users' values made exact."""
