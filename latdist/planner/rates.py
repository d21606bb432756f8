"""The seconds that each operation takes on one core. A cost is a sum of operations times rates.

A rate marked "more" comes on top of the last unmarked one above it. Their ratios decide between
candidates; a running job measures its own pace. `benchmarks/calibrate.py` measures the rates, and
rewrites the numbers and the line below.

Measured on: Intel(R) Xeon(R) Processor, Python 3.11.7.
"""

# Starting
KERNEL_LOAD = 0.1  # importing NumPy and LLVM, and loading a kernel from the cache
CLUSTER_START = 0.67  # importing Dask, and starting local workers
DASK_TASK = 1.6e-3  # one small task, from the coordinator through the scheduler to a worker

# Planning
ESTIMATE = 97e-6  # estimating one candidate for a small system
ESTIMATE_ENTRY = 5e-6  # more, for each entry and column
LP_CELL = 11e-6  # a row × variable of one exact linear programme
DILATION = 450e-6  # planning one dilation of a small polytope
DILATION_ENTRY = 87e-6  # more, for each entry and variable
VERTEX_STEP = 71e-9  # a step of the double description method
LATTICE = 800e-6  # integer coordinates on a small system's solutions
LATTICE_ENTRY = 170e-9  # more, for each entry that Hermite's form and LLL update
ORDER_ENTRY = 2.4e-6  # an entry, in a greedy order of the columns
STEPS_ENTRY = 2.8e-6  # an entry or column, in writing down a sweep's steps
BEAM_TURN = 30e-6  # closing one more row, in a beam search
BEAM_PAIR = 1.1e-9  # more, for each pair of neighbours in each partial order
BEAM_ROW = 12e-9  # more, for each row in each partial order
EIGEN_CUBE = 0.37e-9  # the eigenvectors of an n × n matrix, divided by n³
FRONT = 30e-6  # scoring the columns' order along one spectral direction
FRONT_ENTRY = 7.6e-9  # more, for each entry
FRONT_COLUMN = 30e-9  # more, for each column
CENSUS_LEVEL = 65e-6  # a level, in counting a histogram's states
CENSUS_CELL = 5.2e-9  # more, for each cell of that level's table
CUT_LEVEL = 680e-6  # a variable, in learning cuts
CUT_CELL = 0.56e-9  # more, for each multiplication of Newton's method
DESCENT = 21e-6  # one random path through the splitting of a small cone

# The vector machine: ring, modular and halving
LANE_CELL = 0.19e-9  # a multiply-add at one point, 32 points at a time
MACHINE_CALL = 61e-6  # Python, around a call of its kernel
PATCH = 150e-6  # finding the first points of a patch
PROGRAM_PASS = 28e-6  # writing one pass of a program
TABLE_CELL = 0.25e-9  # a cell of a pass over a cached table, one point at a time
TABLE_LINE = 2.1e-9  # starting a run of adjacent cells
TABLE_PASS = 15e-9  # starting a pass, or finding a coordinate's root of unity
REFERENCE_MOVE = 520e-9  # a state and value, in the plain algorithm
REFERENCE_COEFFICIENT = 44e-9  # more, for each of the group ring's coefficients

# halving, for one row
POLYNOMIAL_TERM = 82e-9  # a coefficient of a product by FLINT, and in Python's list
POLYNOMIAL_BIT = 0.15e-9  # more, for each of its bits
LONG_NUMBER = 60e-9  # a step of arithmetic in Python
LONG_NUMBER_BIT = 0.014e-9  # more, for each bit

# cones
PIVOT = 57e-9  # starting a pivot in the kernel
PIVOT_ENTRY = 0.88e-9  # more, for each entry of the tableau
VECTOR_PRODUCT = 2.1e-9  # a product modulo each of eight primes
CLASS_ENTRY = 1.4e-9  # a coordinate of one class of a cone's lattice
REDUCTION_CUBE = 8.7e-9  # lattice reduction in dimension d, divided by d³
EXACT_DICTIONARY = 24e-6  # a small dictionary in Python's integers
EXACT_ENTRY = 720e-9  # more, for each entry
EXACT_CONE = 13e-6  # a cone of a few dimensions in Python's integers
PRIME = 150e-6  # finding a prime, its root of unity and its tables
SERIES_TERM = 280e-9  # one coefficient of one period at one dilation
FRACTION_SUM = 390e-9  # adding a cone's volume, for each dimension and level of the tree of sums

# triangulation
LISTED_ENTRY = 0.69e-9  # a coordinate of one point of a parallelepiped
SPLIT_PRODUCT = 2.1e-9  # a product modulo one prime, in splitting a simplex
FACE_WORK = 0.52e-9  # the unit of work of the descent's kernel: about one word
FACE_LINE = 430e-9  # weighing and merging a facet of a face

# sparse
SWEEP_STEP = 42e-6  # Python, around a compiled step
STATE_TOUCH = 2.2e-9  # a state, for each row that the step touches
MOVE = 9.7e-9  # a state and value, into a hash table in the cache
MOVE_TOUCH = 1.9e-9  # more, for each row that the step touches
MOVE_WORD = 2e-9  # more, for each word of the state
UNCACHED_MOVE = 5.2e-9  # more, for each factor of ten by which the table outgrows the cache
SPILLED_MOVE = 53e-9  # more, if the states go through a file
RUNNING_WORD = 35e-9  # a word of an old or a new state, in a running sum
PLAIN_STEP = 1.9e-6  # a step in Python
PLAIN_STATE_TOUCH = 450e-9  # a state in Python, for each row that the step touches
PLAIN_MOVE_TOUCH = 230e-9  # a state and value in Python, for each such row
MEETING_STATE = 110e-9  # sorting or looking up a state, where two sweeps meet
PLAIN_MEETING_STATE = 1.5e-6  # the same in Python's integers

# histogram
LEVEL_STEP = 43e-6  # Python, around a step
LEVEL_STATE = 16e-9  # a state with a key of one word
LEVEL_FIELD = 0.96e-9  # more, for each level that it has
LEVEL_MOVE = 4e-9  # a pair of an old state and a new one
LEVEL_LIMB = 0.92e-9  # more, for each product of two limbs
VERTEX_SORT = 55e-9  # sorting a graph's state, once for each vertex
SPILLED_WORD = 3.7e-9  # writing a word to a file, and reading it back
SPILLED_SLAB = 17e-6  # more, for each slab of states

# branching
TREE_WORK = 0.62e-9  # the kernel's unit of work: about one vector or word of a node
SEARCH_WORK = 1.6e-9  # the same for the search with a cache: about one word of a loop
NETWORK = 350e-6  # setting up that search on a small system
NETWORK_ENTRY = 3.4e-6  # more, for each entry and column

# Listing and sampling
PLAIN_NODE = 1.5e-6  # a node of a descent in Python
FILLING_CELL = 180e-9  # a cell of a table that is filled line by line
CIRCUIT_BRANCH = 26e-6  # passing some ranks through a branch of a recorded search
ARRAY_CELL = 12e-9  # a number of a point, in a few passes of NumPy
