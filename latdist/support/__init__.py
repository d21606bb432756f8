"""What every layer may use: numbers as text, files of our own, processes, and stopping a chunk."""
