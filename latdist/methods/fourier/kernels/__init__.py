"""The vector machine's compiled loops, and the Gray code of Glynn's formula."""
