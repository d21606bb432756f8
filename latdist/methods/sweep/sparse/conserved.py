"""Sums of fields that some steps change by a constant:

    Σ λ_i · need_i,    where λ·A_l = 0 for each of their columns l

Where every column meets every equation, these are the only invariants to share a sweep by. They
only guide the dealing, so a wrong one would cost merging and never change a count.
"""

import random
from collections.abc import Sequence

from latdist.geometry.linear import add_multiple, primitive
from latdist.jit.words import WORD_BITS
from latdist.methods.sweep.fields import Field
from latdist.methods.sweep.sparse.steps import Touch

_MOST_FIELDS = 24  # where more are touched, enough others are not


class ConservedSums:
    def __init__(self) -> None:
        self._fields: dict[Field, int] = {}
        self._bits = 0
        self._basis: list[dict[int, int]] = []
        """Each λ, by the number of a field."""

    def take_step(self, touches: Sequence[Touch]) -> None:
        touches = [touch for touch in touches if touch.field.mask]
        for touch in touches:
            if (field := touch.field) not in self._fields:
                # Bits that another row has just given back do not hold this row's first need.
                is_fresh = not self._bits & field.mask << field.place
                self._basis += [{len(self._fields): 1}] * is_fresh
                self._fields[field] = len(self._fields)
                self._bits |= field.mask << field.place
        if len(self._fields) > _MOST_FIELDS:
            self._basis = []
        for touch in touches:
            if touch.ceiling < touch.top:  # needs are cut off there, which is not linear
                self._annihilate({self._fields[touch.field]: 1})
        self._annihilate({self._fields[touch.field]: touch.a for touch in touches})

    def _annihilate(self, column: dict[int, int]) -> None:
        changes = [sum(a * form.get(k, 0) for k, a in column.items()) for form in self._basis]
        if not any(changes):
            return
        place = next(k for k, change in enumerate(changes) if change)
        pivot, scale = self._basis.pop(place), changes.pop(place)
        for k, change in enumerate(changes):
            if change:
                form = {key: scale * value for key, value in self._basis[k].items()}
                add_multiple(form, pivot, -change)
                self._basis[k] = primitive(form)

    def terms(self) -> list[tuple[int, ...]]:
        """One random combination of the basis, which tells states apart as well as all of it."""
        total: dict[int, int] = {}
        generator = random.Random(0)
        for form in self._basis:
            add_multiple(total, form, generator.getrandbits(WORD_BITS))
        fields = list(self._fields)
        return [(*fields[k].words, a % (1 << WORD_BITS)) for k, a in total.items()]
