"""Job folders: their format, their records, and the commands that act on them."""
