"""The functions that run on Dask workers. They travel by name, so each checks whose code it is."""

import hashlib
import json
import zlib
from functools import lru_cache
from typing import NamedTuple

from latdist import merge
from latdist.merge import PartialSum
from latdist.partition import Chunk
from latdist.plans import Plan
from latdist.serial import decode, encode
from latdist.version import build
from latdist.worker import Worker


class Signed(NamedTuple):
    """A partial sum, with the plan that it belongs to and the latdist that computed it."""

    signature: str
    partial: PartialSum


def pack(plan: Plan) -> bytes:
    return zlib.compress(json.dumps(encode(plan), separators=(",", ":")).encode())


def signature_of(packed_plan: bytes) -> str:
    return f"{build()} {hashlib.sha256(packed_plan).hexdigest()[:16]}"


@lru_cache(maxsize=4)
def _worker(packed_plan: bytes) -> tuple[str, Worker]:
    return signature_of(packed_plan), Worker(decode(Plan, json.loads(zlib.decompress(packed_plan))))


def _check(expected_build: str) -> None:
    if build() != expected_build:
        raise RuntimeError(f"this worker has latdist {build()}, not {expected_build}")


def sum_chunk(start: int, stop: int, *, expected_build: str, packed_plan: bytes) -> Signed:
    _check(expected_build)
    signature, worker = _worker(packed_plan)
    return Signed(signature, worker.partial_sum(Chunk(start, stop)))


def add_sums(*sums: Signed, expected_build: str) -> Signed:
    _check(expected_build)
    (signature,) = {each.signature for each in sums}
    return Signed(signature, merge.add(each.partial for each in sums))
