"""The kernel that finds the facets of faces."""
