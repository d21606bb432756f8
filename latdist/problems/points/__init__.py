"""Points in arrays: their coordinates, streams of them, and random choices among them."""
