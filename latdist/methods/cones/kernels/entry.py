"""The kernel's commands. They share one entry point so that they are compiled once."""

from latdist.jit.vectors import Doubles, Words, inlined, is_set
from latdist.methods.cones.kernels import layout as at
from latdist.methods.cones.kernels.splitting import descend
from latdist.methods.cones.kernels.start import begin_cone
from latdist.methods.cones.kernels.terms import add_volume
from latdist.methods.cones.kernels.totals import end_cone
from latdist.methods.cones.kernels.walk import climb, is_at_stop, step, wander


@inlined
def _sum(words: Words, reals: Doubles, tableau: Words, alarm: Words, walks: bool) -> int:
    while True:
        if words[at.DEPTH] >= 0:
            is_volume = words[at.GOAL] == at.VOLUME
            outcome = add_volume(words, reals) if is_volume else descend(words, reals, alarm)
            outcome = outcome if outcome == at.PAUSED else end_cone(words, reals, outcome)
            if outcome != at.DONE or not walks:
                return outcome
        elif words[at.IS_NEW]:
            if is_at_stop(words):
                return at.AT_STOP
            words[at.IS_NEW], words[at.BUDGET] = 0, words[at.BUDGET] - 1
            reals[words[at.TALLY] + at.BASES] += 1
            if not begin_cone(words, reals, tableau):
                return at.CONE_FAILED
            words[at.DEPTH] = 0
        elif words[at.BUDGET] == 0:
            return at.DONE
        else:
            outcome = step(words, tableau)
            if outcome != at.DONE:
                return outcome
            words[at.IS_NEW] = 1
            if is_set(alarm):
                return at.PAUSED


def cones(
    command: int, words: Words, reals: Doubles, tableau: Words, out: Words, alarm: Words
) -> float:
    if command == at.WANDER:
        return wander(words, tableau, out)
    if command == at.CLIMB:
        return climb(words, tableau, out)
    return _sum(words, reals, tableau, alarm, command == at.WALK)
