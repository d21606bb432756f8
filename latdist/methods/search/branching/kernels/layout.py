"""Where the tree's kernel finds its numbers. Python reads this too, so it imports nothing."""

DONE, FULL, PAUSED, GIVEN_UP = range(4)
WIDTH = 8
"""Inequalities that are evaluated together."""
MOST_SIZE = 1 << 52
"""A bound on each variable, and on the sum of the sizes of any inequality's terms."""
MOST_COUNT = 1 << 62
"""Here the kernel returns its count to Python, before a leaf's 2^52 points could overflow it."""

# The call
IS_COVER, DEPTH, CUT, PIECES, START, STOP, POINTS, SAMPLE, SEED = range(9)
LEAF_ROOM, LEAF_WORDS, LEAVES, WORK_LEFT = range(9, 13)
CALL_WORDS = 13

# A node on the path. Frame 0 stands above the root.
NEXT, CHILDREN, RESUME, PATH, FIRST, CHOSEN, ROW, LIVE_WORDS, VISITS = range(9)
FRAME_WORDS = 9

# A sample's estimates. Those of each depth follow.
TOTAL_WORK, TOTAL_POINTS, MOST_WORK = range(3)
WEIGHT, WANTED_WEIGHT, NODES = range(3)
TALLY_WORDS = 3
NODE_WORK = 40
"""What a node costs beyond its loops, in units of `rates.TREE_WORK`."""

# A cover: sizes, and where its lists begin
COLUMN_WORDS, ROW_WORDS, STARTS, ENTRIES, IS_SINGLE, IS_SIMPLE, MASKS, NEEDS, OPEN, LIVE = range(10)
COVER_WORDS = 10

# Project-and-lift: the number of variables, and then a level for each. ABOVE and BELOW count its
# groups of upper and lower bounds, and SUPPORT is where its TERMS earlier variables are listed.
VARIABLES = 0
CAP, NUMBERS, ABOVE, BELOW, SUPPORT, TERMS, FAVOURITE = range(7)
LEVEL_WORDS = 7
MIDDLE = -1
"""As a FAVOURITE: the middle of the interval. A listing takes a variable's values cyclically from
its favourite. A count has the favourite 0, and takes them in increasing order."""
