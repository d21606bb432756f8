"""The errors latdist raises on purpose. Each message is one line, fit to show a user."""


class LatdistError(Exception):
    """Base of every error below."""


class InputError(LatdistError, ValueError):
    """The problem, an option or a job folder cannot be used as given."""


class UnboundedError(InputError):
    """The polyhedron is unbounded; the message names a variable that can grow."""


class RunError(LatdistError, RuntimeError):
    """The input was good but the run failed."""


class Cancelled(RunError):
    """The job was stopped before it finished."""
