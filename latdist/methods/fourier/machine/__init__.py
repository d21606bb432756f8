"""The vector machine that several methods share: writing its programs, pricing and running them."""
