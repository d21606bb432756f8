"""Where the search's kernel finds its numbers. Python reads this too, so it imports nothing."""

MOST_NUMBER = 1 << 60
"""A bound on each variable, and on |y| + slack + Σ |a·x| for each row."""

DONE, PAUSED, CACHE_FULL, ARRAY_FULL, LONG_PRODUCT = range(5)
UNDECIDED = -1
"""As the TERM that a product has got to: Python may yet be asked to take it over."""

# The call. First come the network's constants: where its blocks begin, how many there are, the
# bits of a block's number, the number of vertices, and the weight of a neighbour in a score.
BLOCKS_AT, BLOCKS, BLOCK_BITS, VERTICES, DEGREE_WEIGHT = range(5)
BIAS, GUARDS = 5, 6
"""An exponent is too high for a carried row if (exponent + BIAS) & GUARDS is not 0."""
CREEP = 7
"""Once a propagation has put so many words on the trail, it leaves wide variables alone."""
TRAIL_LIMIT, STACK_LIMIT, CIRCUIT_LIMIT, VALUES_LIMIT = range(8, 12)
"""Below the first three, any one branch has room. The last is the end of the values."""
IS_RECORDED, ASSUMPTIONS, WORK_LIMIT = range(12, 15)
STEP, FRAME, TRAIL, PENDING, TERM, CIRCUIT, WORK, VALUES_NEEDED, ROOT = range(15, 24)
LOG, LOG_LIMIT, MOST_ENTRY, SLOTS, LOOKUP_WORK = range(24, 29)
OLD_SLOTS, FORGET_FROM, FORGET_TO, LONG_FACTOR = range(29, 33)
KEEPS_LEAST, LEAST_COUNTED = 33, 34
"""Whether a sum keeps only its lowest term. A variable whose POSITION is below the other is
projected away: only whether it has a value matters."""
CALL_WORDS = 35

# What STEP says comes next
REINDEX, BRANCH, CHILD, MULTIPLY, ADD, STORE = range(6)

# A vertex is a variable or a row. A variable has bounds. A row y − slack ≤ a·x ≤ y has the ROOM
# y − least(a·x), and the SPARE greatest(a·x) − (y − slack).
LOWER, UPPER = ROOM, SPARE = range(2)
NEAR, ENTRIES, IF_ZERO, IF_ONE, END = range(2, 7)
"""Where its lists begin: neighbours, as (block, mask); a variable's rows, as (row, a), or a row's
variables, as (variable, a, |a|·cap), longest first; and the literals 2·variable + value that each
of a binary variable's values implies."""
POSITION, KEY_BITS = 7, 8
FACTORS, FACTOR_WORDS = SLACK, REACH = 9, 10
"""A variable's table of factors, if it has one. A row's REACH is its longest |a|·cap."""
IS_ROW = 11
VERTEX_WORDS = 12

# A block is 64 vertices, as masks. A vertex is ALIVE if it is an unfixed variable or a row that can
# still fail, and KEYED if a key must hold its bounds or its room. The last three are for splitting.
ALIVE, KEYED, HAS_FACTORS, VARIABLES, UNSEEN, UNCLAIMED, QUEUED = range(7)
LINKS, LINKS_END = 7, 8
"""Its edges again, by the block that they lead to. A link is that block, the mask of the vertices
with neighbours there, and where those vertices' masks of neighbours are listed."""
BLOCK_WORDS = 9

# A frame is a component that is being counted. The children of its current branch follow it.
PARENT, COMPONENT, HALF, MARK, TOTAL, PRODUCT, NEXT, LAST, BEGAN = range(9)
IS_LEADING, FIRST_HALF = 9, 10
"""A frame leads if all above it are in their first HALF. It then starts with its larger one."""
FIRST_RECORD, RECORD, SLOT = range(11, 14)
FRAME_WORDS = 14

# A child is a component, with its (block, mask) pairs and then its key; or a factor, with a value.
LENGTH, CHOSEN, PAIRS, HASH, SIZE = range(5)
COMPONENT_WORDS = 5
FACTOR = -1
"""In place of the variable CHOSEN for branching."""
FACTOR_VALUE = 2

# A value is a polynomial: its terms, in rising order, each an exponent and so many limbs.
TERMS, LIMBS = range(2)
VALUE_WORDS = 2
EXPONENT, COEFFICIENT = VALUE_WORDS, VALUE_WORDS + 1
"""Of its first term."""
NUMBER_WORDS = 4
"""The length of a value with one term of one limb."""

# A slot of the index is 32 bits of a key's hash, and 1 + the place of its entry in the log.
PLACE_BITS = 31
MOST_PROBES = 32
"""An entry that finds no slot so near its own is forgotten. The index has so many spare slots."""

# The circuit. A branch is these two lengths, (variable, lower, upper) for each variable that it has
# settled, and its components' nodes. A node is its two branches, and its value.
SETTLED, COMPONENTS = range(2)
BRANCH_WORDS = NODE_WORDS = 2
NO_BRANCH = -1
"""For a half that has no point."""

# Work, in units of `rates.SEARCH_WORK`, beyond one for each word of a loop
BRANCH_WORK, LINK_WORK, TERM_WORK = 40, 8, 4
