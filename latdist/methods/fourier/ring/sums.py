"""A chunk's partial sum in Q[Z/NZ]: N^(−k) Σ term(j) over the orbits of its representatives.

A point has k coordinates. For a unit g mod N, term(g·j) is term(j) with s replaced by s^g. A
representative whose first nonzero coordinate is d therefore contributes φ(N/d) times the mean of
its φ(N) images, and the sum's coefficient of s^i depends on gcd(i, N) alone. Such an element is
determined by one integer for each divisor q of N: its trace, the sum of the term's values at the
primitive q-th roots of unity.

    mean of the images = Σ_(q | N) trace_q · c_q(i) / (N φ(q)) · s^i,    c_q Ramanujan's sum

compiled.py computes the traces. It holds a group-ring element by its values at the roots
of unity modulo primes, where a product of blocks costs N multiplications, not N².
"""

from collections import Counter
from collections.abc import Callable
from functools import cache
from math import gcd

from gmpy2 import mpq

from latdist.methods.fourier.ring import reference
from latdist.methods.fourier.ring.part import RingPart
from latdist.partition import Chunk, Grid
from latdist.support.divisors import divisors, totient

Traces = Callable[[int, Chunk], dict[int, int]]
"""(segment of the orbits, chunk within it) → {q: trace_q of the sum of the chunk's terms}"""


class Sum:
    def __init__(self, part: RingPart) -> None:
        self._part = part
        self._traces: Traces = self._reference_traces
        if part.engine != "reference":
            from latdist.methods.fourier.ring.compiled import CompiledTraces

            self._traces = CompiledTraces(part)

    def __call__(self, chunk: Chunk) -> tuple[mpq, ...]:
        part, modulus = self._part, self._part.modulus
        traces: Counter[int] = Counter()
        for segment, within in part.orbits.segments.overlap(chunk):
            leading = part.orbits.heads[segment][1] or modulus
            for order, trace in self._traces(segment, within).items():
                traces[order] += totient(modulus // leading) * trace
        by_gcd = {
            d: sum(mpq(trace * ramanujan_sum(q, d), totient(q)) for q, trace in traces.items())
            / modulus ** (part.coordinates + 1)
            for d in divisors(modulus)
        }
        return tuple(by_gcd[gcd(i, modulus)] for i in range(modulus))

    def _reference_traces(self, segment: int, chunk: Chunk) -> dict[int, int]:
        """In plain Python, for jobs that take about as long as loading a kernel would."""
        part = self._part
        grid: Grid = part.orbits.grid(segment)
        summed = range(part.kept, len(part.system.y))
        traces = dict.fromkeys(divisors(part.modulus), 0)
        for index in range(*chunk):
            point = dict.fromkeys(summed, 0) | dict(zip(summed, grid.point_at(index)))
            term = reference.term(part.system, range(part.kept), point, part.modulus)
            for order in traces:
                traces[order] += sum(a * ramanujan_sum(order, i) for i, a in enumerate(term) if a)
        return traces


def ramanujan_sum(order: int, power: int) -> int:
    """Σ ω^power over the primitive roots of unity ω of this order."""
    return _ramanujan_sum(order, gcd(order, power))


@cache
def _ramanujan_sum(order: int, power: int) -> int:
    over_all_roots = order if power == order else 0
    return over_all_roots - sum(ramanujan_sum(smaller, power) for smaller in divisors(order)[:-1])
