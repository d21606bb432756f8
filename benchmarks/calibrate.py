"""Measure the planner's rates on this machine, and rewrite `latdist/planner/rates.py`.

Each workload has an estimate, Σ operations × rate, and a measured time. The new rates minimise

    Σ_workloads log²(estimate / time)  +  STIFFNESS · Σ_rates log²(new / (old · speed))

where `speed` is one free factor for the whole machine. So rates that the workloads cannot tell
apart keep their proportions. It takes a few minutes, and wants an idle machine.
"""

import argparse
import platform
import re
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares
from threadpoolctl import threadpool_limits
from timing import print_table
from workloads import workloads

from latdist.planner import rates

STIFFNESS = 0.15
_NOISE_SECONDS = 0.002  # so that the shortest workloads count for less
_LEAST_RUNS, _MOST_RUNS, _PATIENCE_SECONDS = 2, 7, 0.5
_UNITS = ((1e-1, ""), (1e-3, "e-3"), (1e-6, "e-6"), (0, "e-9"))


class Itemised(float):
    """Seconds that remember how many they owe to each rate, through sums and multiples."""

    def __new__(cls, seconds: float, items: Mapping[str, float]) -> "Itemised":
        self = super().__new__(cls, seconds)
        self.items = Counter(items)
        return self

    def __add__(self, other: float) -> "Itemised":
        return Itemised(float(self) + float(other), self.items + getattr(other, "items", Counter()))

    def __mul__(self, factor: float) -> "Itemised":
        items = {name: seconds * float(factor) for name, seconds in self.items.items()}
        return Itemised(float(self) * float(factor), items)

    def __truediv__(self, other: float) -> float:
        return float(self) / float(other) if isinstance(other, Itemised) else self * (1 / other)

    __radd__, __rmul__ = __add__, __mul__
    __array_ufunc__ = None  # so that NumPy's scalars defer to these


def current_rates() -> dict[str, float]:
    return {name: rate for name, rate in vars(rates).items() if name.isupper()}


@contextmanager
def itemising() -> Iterator[None]:
    plain = current_rates()
    vars(rates).update({name: Itemised(rate, {name: rate}) for name, rate in plain.items()})
    try:
        yield
    finally:
        vars(rates).update(plain)


def item_table(estimates: Mapping[str, Itemised], names: Sequence[str]) -> np.ndarray:
    """The seconds that each estimate owes to each rate."""
    table = np.array([[each.items[name] for name in names] for each in estimates.values()])
    for (workload, estimate), row in zip(estimates.items(), table):
        if abs(row.sum() / estimate - 1) > 0.01:
            raise ValueError(f"the estimate of {workload} is not a sum of operations times rates")
    if unused := [name for name, column in zip(names, table.T) if not column.any()]:
        raise ValueError(f"no workload measures {', '.join(unused)}")
    return table


def fitted(table: np.ndarray, times: np.ndarray) -> np.ndarray:
    """The factor on each rate."""

    def residuals(logarithms: np.ndarray) -> np.ndarray:
        speed, own = logarithms[0], logarithms[1:]
        errors = np.log((table @ np.exp(own) + _NOISE_SECONDS) / (times + _NOISE_SECONDS))
        return np.r_[errors, STIFFNESS**0.5 * (own - speed)]

    return np.exp(least_squares(residuals, np.zeros(1 + table.shape[1])).x[1:])


def rewritten(source: str, new: Mapping[str, float], machine: str) -> str:
    def line(match: re.Match[str]) -> str:
        rate = float(f"{new[match[1]]:.2g}")
        exponent = next(exponent for least, exponent in _UNITS if rate >= least)
        return f"{match[1]} = {rate / float(f'1{exponent}'):.4g}{exponent}"

    source = re.sub(r"(?m)^([A-Z_]+) = \S+", line, source)
    return re.sub(r"Measured on: .*", lambda _: f"Measured on: {machine}.", source)


def least_seconds(run: Callable[[], object]) -> float:
    """A run that returns a float has timed itself."""
    times: list[float] = []
    while len(times) < _LEAST_RUNS or (len(times) < _MOST_RUNS and sum(times) < _PATIENCE_SECONDS):
        started, result = time.perf_counter(), run()
        times.append(result if type(result) is float else time.perf_counter() - started)
    return min(times)


def this_machine() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError, IndexError):
        processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    return f"{processor}, Python {platform.python_version()}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--dry-run", action="store_true", help="print the fit, and change nothing")
    is_dry = parser.parse_args().dry_run
    old = current_rates()
    with itemising():
        found = list(workloads())
    table = item_table({each.name: each.estimate for each in found}, list(old))
    with threadpool_limits(1):
        times = np.array([least_seconds(each.run) for each in found])
    factors = fitted(table, times)
    new = {name: rate * factor for (name, rate), factor in zip(old.items(), factors)}

    ratios = zip(found, times, table.sum(axis=1) / times, table @ factors / times)
    print_table(
        ["Workload", "Seconds", "Old estimate / time", "New"],
        [[each.name, f"{t:.3g}", f"{was:.2f}", f"{now:.2f}"] for each, t, was, now in ratios],
    )
    print()
    print_table(["Rate", "Old", "New"], [[n, f"{old[n]:.2g}", f"{new[n]:.2g}"] for n in old])
    if not is_dry:
        path = Path(rates.__file__)
        source = rewritten(path.read_text(encoding="utf-8"), new, this_machine())
        path.write_text(source, encoding="utf-8")


if __name__ == "__main__":
    main()
