"""One step of a sweep: all moves of a list of packed states, merged in a hash table."""
