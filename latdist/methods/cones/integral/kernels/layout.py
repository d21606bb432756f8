"""What the kernel and Python agree on. It imports nothing."""

LANES, LIMB_BITS = 16, 32
