"""What the kernel and its caller agree on. All state is in the caller's arrays, so it can pause.

`words` begins with the fields below. A region's field holds where it starts, in `words` or in
`reals`. A residue in `reals` is a row with one number for each prime.
"""

WIDTH = 8  # primes in a vector, or entries of the tableau
WORD_LIMIT = 1 << 62  # on the tableau's entries
CONE_LIMIT = 1 << 50  # on a cone's index and lattice, which must also be exact as doubles
MOST_DEPTH = 51  # each split at least halves the index
MOST_DIMENSION = 255
DIRECTION_BITS = 40  # so λ times a column of the lattice is below 2^98,
SPLIT_BITS = 49  # and both halves of that are exact as doubles

# Sizes
DIMENSION = 0
OTHERS = 1  # how many inequalities are outside a basis
LANES = 2  # primes, repeated to fill whole vectors
LIMBS = 3  # columns for a right-hand side, the least significant first
LIMB_BITS = 4
STRIDE = 5  # of the tableau's rows, filled up with 0 to whole vectors
LIMIT = 6  # at most WORD_LIMIT
LARGEST_LEAF = 7
ORDER = 8  # of the roots of unity

# State
INDEX = 9  # the tableau's denominator
SIZE = 10  # no entry of the tableau is larger
CURSOR = 11  # the least inequality that has yet to be tried as a way down
IS_NEW = 12  # whether the basis has yet to be visited
DEPTH = 13  # of the cone being split, or −1
BUDGET = 14  # bases to visit, or samples to take
IS_PROBE = 15  # whether to follow one random child and tally the work, in place of summing
SEED = 16

# Regions of `words`
BASIS = 17  # each column's inequality
OUTSIDE = 18  # each row's inequality
COLUMN = 19  # each inequality's column, or −1
STOP = 20  # 1 for the inequalities of the basis at which the walk ends
KEYS = 21  # a random number for each inequality
DIRECTION = 22  # λ
FRAMES = 23  # for each depth: the three words below, then a lattice of d rows, then the cut
CHARACTERS = 24
TABLE_AT = 25  # for each index: where its table is in `reals`, or −1 if it cannot be a leaf
HAS_TABLE = 26

# Regions of `reals`
PRIMES = 27  # p, 1/p, a root of unity, and 2^SPLIT_BITS
RECIPROCALS = 28  # 1/n for n ≤ d
TODD = 29  # −B_n / n!
RIGHT = 30  # b
WEIGHTS = 31  # for each depth: w and then w·c, times any common factor
FRACTIONS = 32  # numerator and denominator for the current basis, and for all before it
SCRATCH = 33
TALLY = 34
FIELDS = 35

# A frame
CONE_INDEX, SIGN, NEXT_CHILD, FRAME_HEAD = range(4)

# The tally. SHARE is how many cones the one being probed stands for.
BASES, SPLITS, LEAVES, CHARACTER_COUNT, POLE_WORK, SHARE, TALLIES = range(7)

# Commands
WALK, SPLIT, WANDER, CLIMB = range(4)

# Outcomes
DONE = 0  # the budget is spent, or the cone is summed
PAUSED = 1
AT_STOP = 2
EXHAUSTED = 3  # the walk has passed its last basis
OVERFLOW = 4  # the tableau is spoilt, but the basis and the cursor stand
CONE_FAILED = 5  # by overflow, or as some w is 0 mod p. Nothing of that cone has been added.
