"""The instruction set shared by the machine and the code that writes its programs.

Memory is an array of cells. A cell holds one residue for each lane, and a lane is one point.
An instruction is five words, (opcode, target, source, argument, extra), in a flat int64 array.
A box instruction is followed by `extra` ≥ 2 axes, innermost first, of three words each:
(extent, target stride, source stride). It visits its cells in that order, one after another.
"""

LANES = 32
HEADER_WORDS = 5
AXIS_WORDS = 3
DOT_TERMS = 48  # the most one DOT may add up; see `dot` in jit/residues.py

# Box instructions
ZERO = 0  # target = 0
COPY = 1  # target = source
ADD = 2  # target += source
ADD_TIMES = 3  # target += source · cell[argument]

# Single cells
CONSTANT = 4  # target = constants[argument]
ROOT = 5  # target = constants[source + coordinate[argument] · e mod N], where extra = N · 2^31 + e
TIES = 6  # target ·= 1 / ∏ m!, m the multiplicities among `extra` coordinates from `argument` on;
#           constants[source + i] is 1 / i
MULTIPLY = 7  # target = source · cell[argument]
POWER = 8  # target ·= source^argument, argument ≥ 1

# On `suffix`: the numbers exported for one suffix, of which the first is a factor of every term
EXPORT = 9  # suffix[argument + i] = cell[source − i] for i < extra; each lane writes its own suffix
SCALE = 10  # target = source · suffix[argument]
DOT = 11  # target = Σ cell[source + i] · suffix[argument + i] for i < extra

# Reserved cells
TERM = 0  # the factor of a term that depends on the suffix
PREFIX_FACTOR = 1  # the factor that does not
TOTAL = 2  # the running sum over the suffixes
SQUARE = 3  # scratch, for the machine itself
FIRST_FREE_CELL = 4

MODULUS_SHIFT = 31  # moduli and exponents stay below 2^31, so their products fit an int64
