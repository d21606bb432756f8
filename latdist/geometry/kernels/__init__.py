"""The kernel of the double description method."""
