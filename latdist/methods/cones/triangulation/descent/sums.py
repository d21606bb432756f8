"""The volume. Where a level outgrows the memory, the faces found so far are finished first."""

import hashlib
import json
from contextlib import suppress
from functools import cached_property

import numpy as np
from gmpy2 import mpq

from latdist.methods.cones.triangulation.descent.faces import Faces, Level
from latdist.methods.cones.triangulation.descent.part import DescentPart
from latdist.partition import Chunk
from latdist.support import pacing
from latdist.support.journal import Journal


class Sum:
    def __init__(self, part: DescentPart) -> None:
        self._part = part

    def __call__(self, chunk: Chunk) -> tuple[mpq]:
        part, pacer = self._part, pacing.current()
        if part.found is not None:
            return (part.found,)
        faces = Faces(part.points, part.rows)
        total, stack = self._restored(pacer.journal) or (mpq(), [faces.top])
        while stack:
            if (level := stack.pop()).dimension:
                below, rest = faces.below(level, faces.most_faces(part.memory))
                stack += (each for each in (rest, below) if len(each.faces))
            else:
                total += faces.volume(level)
            size = sum(2 * each.faces.nbytes for each in stack)
            if (journal := pacer.journal) and stack and journal.is_due(size):
                text = json.dumps([_written(each) for each in stack]).encode()
                journal.save(self._name, str(total), [memoryview(text)].__iter__)
        return (total,)

    @cached_property
    def _name(self) -> str:
        numbers = (hex(a) for each in (*self._part.points, *self._part.rows) for a in each)
        return hashlib.sha256(" ".join(numbers).encode()).hexdigest()[:32]

    def _restored(self, journal: Journal | None) -> tuple[mpq, list[Level]] | None:
        if journal and journal.has_begun(self._name):
            with suppress(OSError), journal.reopened() as (total, file):
                return mpq(total), [
                    Level(
                        d,
                        np.array(faces, np.int64),
                        np.array([int(w, 16) for w in weights], object),
                    )
                    for d, faces, weights in json.load(file)
                ]
        return None


def _written(level: Level) -> tuple[int, list[list[int]], list[str]]:
    return level.dimension, level.faces.tolist(), list(map(hex, level.weights))
