"""Running chunks on Dask: the only code that imports it."""
