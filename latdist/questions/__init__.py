"""What can be asked of a problem: its count, its dilations' counts, its volume, or its points.

A question asks the methods that declare an answer to it, and knows none by name.
"""
