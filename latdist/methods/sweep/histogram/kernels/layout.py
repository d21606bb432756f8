"""Where the levels' kernel finds its numbers. Python reads this too, so it imports nothing."""

# A step. A mask for each word of a key follows, of the bits that the step leaves alone.
WORDS, OLD_WIDTH, NEW_WIDTH, LEVEL, LEVELS, IS_ONCE, AMOUNT, MOST_LEFT = range(8)
LEFT_MASK, MEMBERS, MOST_MOVED, FACTOR_LIMBS = range(8, 12)
STEP_WORDS = 12

# A level's field, and the most that it and the levels above may end with
WORD, SHIFT, MASK, SPARE = range(4)
LEVEL_WORDS = 4
