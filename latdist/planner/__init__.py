"""Problem → Plan: try the forms of a problem, and take the cheapest offer of any method."""
