"""The points themselves: all of them in turn, or some at random."""
