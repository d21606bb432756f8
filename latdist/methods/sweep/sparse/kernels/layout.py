"""Where the sweep's kernel finds its numbers. Python reads this too, so it imports nothing.

A state is a key of a few words followed by its count, in limbs with the least first.
"""

MOST_STATES = (1 << 30) - 1
"""In one table. Its index has twice as many slots, and a slot's number must fit 31 bits."""
MOST_STRIDE = 1 << 31
"""So that the product of two residues modulo a stride fits a word."""
BATCH = 32
"""Moves whose slots are fetched together. A table always has room for that many more."""

DONE, FULL, PAUSED = range(3)

# The call
WORDS, PARENT_LIMBS, LIMBS, FACTOR_LIMBS, PARENTS, PARENT, VALUE = range(7)
SIZE, CAPACITY, IS_INDEXED, EDGE_ROOM, EDGES, MOVES, BITS = range(7, 14)
GAP = 14
"""For a sample: only one in so many of a state's values moves."""
CALL_WORDS = 15

# A step: this header and its touches. The congruence is on the first of them.
CAP, TOUCHES, FACTOR, FLIP, RESIDUE, COMMON, STRIDE, INVERSE = range(8)
HEADER_WORDS = 8
ONE, TABULATED, LENGTH = range(3)
"""What a move multiplies the count by. With LENGTH, one move stands for all the values."""
WORD, SHIFT, MASK, A, OFFSET, TOP, CEILING = range(7)
TOUCH_WORDS = 7

# A move in the batch: its parent, value, number of values and hash, followed by its new key.
# An edge has the number of its new state, TO, in place of the hash.
FROM, BY, VALUES, HASH = range(4)
MOVE_WORDS = 4
TO = HASH
