"""Where the histogram kernel finds its numbers. Python reads this too, so it imports nothing."""

# A step. A mask for each word of a key follows, of the bits that the step leaves alone.
# IS_ONCE says that the entries are 0 or 1, so that a member moves at most once in a line.
WORDS, OLD_WIDTH, NEW_WIDTH, LEVEL, LEVELS, IS_ONCE, AMOUNT, MOST_LEFT = range(8)
LEFT_MASK, MEMBERS, MOST_MOVED, FACTOR_LIMBS = range(8, 12)
STEP_WORDS = 12

# The ladder has a rung for each level: its field, and its `TableLine.spare`
WORD, SHIFT, MASK, SPARE = range(4)
LEVEL_WORDS = 4
