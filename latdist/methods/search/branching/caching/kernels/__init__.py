"""The kernel of the search with components and a cache."""
