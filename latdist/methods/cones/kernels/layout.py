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
MOST_CLASSES = 7  # the largest index that is not split
LARGEST_TABLE = 8  # the largest exponent with a table; for a volume, the largest denominator
ORDER = 9  # of the roots of unity

# State
INDEX = 10  # the tableau's denominator
SIZE = 11  # no entry of the tableau is larger
CURSOR = 12  # the least inequality that has yet to be tried as a way down
IS_NEW = 13  # whether the basis has yet to be visited
DEPTH = 14  # of the cone being split, or −1
BUDGET = 15  # bases to visit, or samples to take
IS_PROBE = 16  # whether to follow one random child and tally the work, in place of summing
SEED = 17
GOAL = 18

# Regions of `words`
BASIS = 19  # each column's inequality
OUTSIDE = 20  # each row's inequality
COLUMN = 21  # each inequality's column, or −1
SORTED = 22  # the columns, by their inequalities
FALLING = 23  # the rows whose slacks fall along an edge
STOP = 24  # 1 for the inequalities of the basis at which the walk ends
KEYS = 25  # a random number for each inequality
DIRECTION = 26  # λ
PRODUCTS = 27  # λ times each column, filled up to whole vectors
FRAMES = 28  # for each depth: a frame's four words, then a lattice of d rows, then the cut
CHARACTERS = 29  # the classes of the current leaf, d + 1 words each
TABLE_AT = 30  # for each exponent: where its table is in `reals`, or −1 if it has none
HAS_TABLE = 31  # for each exponent: whether its table has been filled in
PERIODS = 32  # how many apexes have had each denominator, up to LARGEST_TABLE
FIRST_SLOT = 33  # for each exponent: the slot of the wave ζ^(0·t), with the others after it
LENGTHS = 34  # for each slot and vector: how many coefficients it has

# Regions of `reals`
PRIMES = 35  # p, 1/p, a root of unity, and 2^SPLIT_BITS
RECIPROCALS = 36  # 1/n for n ≤ d
TODD = 37  # −B_n / n!, with B_n the Bernoulli numbers
RIGHT = 38  # b
WEIGHTS = 39  # for each depth: w, w·c and its slope in the dilation, up to a common factor
FRACTIONS = 40  # numerator and denominator for the current basis, and for all before it
SLOTS = 41  # for each slot and vector: a denominator, and d + 1 coefficients
TABLES = 42  # for each exponent: its roots of unity and their factors, as in `terms.py`
SCRATCH = 43
TALLY = 44  # a probe's counts of operations
FIELDS = 45

# A frame. The exponent of a leaf is the order of the roots of unity that its classes need.
CONE_INDEX, SIGN, NEXT_CHILD, EXPONENT, FRAME_HEAD = range(5)

# The tally. SHARE is how many cones the one being probed stands for.
BASES, SPLITS, LEAVES, CHARACTER_COUNT, POLE_WORK, SHARE = range(6)

# Goals
COUNT = 0
VOLUME = 1
WAVES = 2  # an unsplit cone, dilated by any t: polynomials in t, each times a root of unity^t
POLYNOMIAL = 3  # in slot 0: a cone whose apex moves by multiples of one integer vector
SIMPLICES = 4  # of a triangulation: the bases of a polyhedron, whose unbounded edges are skipped

# Commands: sum the cones of a run of bases; sum one cone; walk at random; trace a path to the root
WALK, SPLIT, WANDER, CLIMB = range(4)

# Outcomes
DONE = 0  # the budget is spent, or the cone is summed
PAUSED = 1
AT_STOP = 2
EXHAUSTED = 3  # the walk has passed its last basis
OVERFLOW = 4  # the tableau is spoilt, but the basis and the cursor stand
CONE_FAILED = 5  # by overflow, or as some w_i is 0 mod p. Nothing of that cone has been added.
