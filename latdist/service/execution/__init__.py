"""Getting every index summed exactly once, in this process or on Dask."""
