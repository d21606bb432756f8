"""Problem → Plan: simplify exactly, price each way to count, and take the cheapest."""
