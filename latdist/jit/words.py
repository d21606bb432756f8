"""The sizes of machine words, on which Python and the kernels must agree."""

WORD_BITS = 64
WORD_LIMIT = 1 << 62
"""A word holds the sum of two numbers below this size."""
LIMB_BITS = 62
"""A long count is a list of limbs, the least significant first, each in a word."""
LIMB_MASK = (1 << LIMB_BITS) - 1
