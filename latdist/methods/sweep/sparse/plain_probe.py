"""The survey's `Probe` for the sweep in plain Python."""

import random
from itertools import islice
from math import inf

from latdist.methods.sweep.sparse import plain
from latdist.methods.sweep.sparse.steps import Step, Steps
from latdist.methods.sweep.sparse.survey import MOST_GROWTH, SOME_KEYS, Advance
from latdist.planner import rates


class PlainProbe:
    def __init__(self, steps: Steps, size: int) -> None:
        self.step_seconds = rates.PLAIN_STEP
        self.first, self._words, self._most = {0}, steps.words, MOST_GROWTH * size

    def advance(self, step: Step, states: set[int], gap: int) -> Advance:
        keys, done = [], 0
        for done, key in enumerate(states, 1):  # noqa: B007
            values = plain.values(step, key)
            values = values[:1] if step.is_blind else values[hash((key, gap)) % gap :: gap]
            keys += [plain.moved(step, key, value) for value in values[: self._most]]
            if len(keys) > self._most:
                break
        touches = (len(step.touches) + 1) * (1 + self._words / 20)
        seconds = (rates.PLAIN_STATE_TOUCH * done + rates.PLAIN_MOVE_TOUCH * len(keys)) * touches
        return Advance(set(keys), done, len(keys), seconds)

    def thinned(self, states: set[int], share: float, salt: int) -> set[int]:
        return set(
            random.Random(salt).sample(sorted(states), min(len(states), round(share * len(states))))
        )

    def some_keys(self, states: set[int]) -> list[int]:
        return list(islice(states, SOME_KEYS))

    def common(self, first: set[int], second: set[int]) -> int:
        return len(first & second)

    def crowding(self, states: float, sample: set[int], memory: int) -> tuple[float, float]:
        return 0.0, states / plain.batch_size(self._words, memory)

    def running_sums(self, old: float, new: float, sample: plain.States, memory: int) -> float:
        return inf
