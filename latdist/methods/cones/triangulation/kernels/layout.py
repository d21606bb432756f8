"""Where the triangulation's kernel finds what is not in the cones' `words`."""

MOST_LISTED = 1 << 30
"""The largest index whose parallelepiped can be listed: a sum of two products then fits a word."""
PRIME = (1 << 61) - 1
"""A split simplex is summed modulo this. Its index is smaller, and so are all its numbers."""
MOST_SIMPLICES = 1 << 30
"""In one slot of a volume, which adds up halves of 31 bits."""

# Commands beside the cones' WALK, WANDER and CLIMB: list one simplex; split one vertex's cone
LIST, SPLIT = 4, 5
SLOT_TAKEN = 6
"""An outcome: Python must empty the simplex's slot."""

# The header of `simplex`. A slot is a sorted list of classes of degree, the number of simplices
# that have them, and their tally: by degree, or for a volume the low and high halves of the
# indices.
IS_SERIES, LARGEST_LISTED, SLOTS, SLOT_WORDS, SLOT, LEAF_INDEX, DEPTH = range(7)
# Where its regions begin
CLASSES = 7  # each point's class: the rank of its degree
DEGREES = 8  # each class's degree
OWN = 9  # the class of each of the simplex's generators
EXCLUDED = 10  # 1 for each generator whose opposite facet is left out
GENERATORS = 11  # of the simplex's group, with as many rows again for its triangular form
COUNTERS = 12  # and the scratch of listing
BY_LENGTH = 13  # how many indices have had each bit length
TABLE = 14  # the slots
FRAMES = 15  # for splitting: a cones' frame, then its weights and its excluded facets
POINTS = 16  # of a leaf's parallelepiped
SERIES = 17  # Todd's coefficients, 1/k!, the sum so far, and two rows of scratch
FIELDS = 18
