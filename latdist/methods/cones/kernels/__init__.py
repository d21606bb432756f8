"""The cones method's kernel: the walk over the bases, the splitting and the terms."""
