"""The limits on input, which docs/formats.md states. Past one, latdist refuses at once."""

MAX_FILE_BYTES = 256 * 2**20
MAX_SHEET_CELLS = 20_000_000
"""In the rectangle that a workbook's sheet spans, empty cells included."""
MAX_DIGITS = 10_000
"""In one number of the input. Answers have no such limit."""
MAX_VARIABLES = 2_000_000
MAX_ROWS = 2_000_000
MAX_SUBSTITUTED_ENTRIES = 10_000_000
"""In the rows from which a model's continuous variables are eliminated."""
MAX_ANSWER_BITS = 2**27
"""About 40 million digits, by the proven bound."""
MAX_LP_CELLS = 4_000_000
"""Rows times variables, where only linear programming can bound the variables."""
MAX_HULL_DIMENSION = 300
MAX_HULL_WORK = 100_000_000
"""In steps of the double description method: about ten seconds."""
MAX_DEGREE = 200
MAX_TERMS = 100_000
"""Of a polynomial, once it is multiplied out."""
MAX_RING_MODULUS = 2**22
MAX_DILATIONS = 20_000
"""And any other counts that one plan holds."""
MAX_SERIES_DEGREE = 2**20
"""Of the denominator, before it is reduced."""
MAX_SAMPLE_NUMBERS = 100_000_000
"""Points times variables."""
MAX_SECONDS = 1e100
"""A job's estimated time on one core."""
