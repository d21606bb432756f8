"""Count the integer points of polytopes exactly, on a laptop's cores or on a Dask cluster.

The names below are the whole public interface. The modules under this package are not part of it.
"""

from latdist.api import (
    count,
    distribution,
    ehrhart,
    integrate,
    means,
    plan,
    points,
    sample,
    submit,
    sum_over,
    volume,
)
from latdist.errors import Cancelled, InputError, LatdistError, RunError, UnboundedError
from latdist.problems.problem import Problem
from latdist.questions.dilations.function import Ehrhart
from latdist.readers.inputs import graphs, hull, matchings, permanent, polytope, read, tables
from latdist.service.job import Job
from latdist.version import __version__

__all__ = [
    "Cancelled",
    "Ehrhart",
    "InputError",
    "Job",
    "LatdistError",
    "Problem",
    "RunError",
    "UnboundedError",
    "__version__",
    "count",
    "distribution",
    "ehrhart",
    "graphs",
    "hull",
    "integrate",
    "matchings",
    "means",
    "permanent",
    "plan",
    "points",
    "polytope",
    "read",
    "sample",
    "submit",
    "sum_over",
    "tables",
    "volume",
]
