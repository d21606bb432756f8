"""Running chunks on Dask: the only code that imports it."""


def names_a_scheduler() -> bool:
    """Whether Dask's configuration does."""
    import dask

    return bool(dask.config.get("scheduler-address", None))
