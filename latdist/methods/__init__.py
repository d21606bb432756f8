"""One module for each method: (part, chunk) → its exact partial sum."""
